// The buttons, the slider and the amount that the player acts with.

import { byId, element, enable, fill, onPress } from "./dom.js";
import { chips } from "./format.js";

const PRESETS = [
  ["Min", 0],
  ["⅓", 1 / 3, "A third of the pot"],
  ["½", 1 / 2, "Half the pot"],
  ["¾", 3 / 4, "Three quarters of the pot"],
  ["Pot", 1],
  ["All-in", Infinity],
];
const DEFAULT_FRACTION = 3 / 4;

const slider = byId("slider");
const amount = byId("amount");
const presets = PRESETS.map(([label, , description], index) =>
  element(
    "button.small",
    { type: "button", "aria-keyshortcuts": index + 1, "aria-label": description ?? label },
    label,
    element("kbd", { "aria-hidden": "true" }, String(index + 1)),
  ),
);

let options = null;

const canSize = () => options?.min_to != null;
const clamp = (to) => Math.min(Math.max(Math.round(to), options.min_to), options.max_to);
const potSized = (fraction) => clamp(options.call_to + fraction * options.pot_after_call);

// The slider is logarithmic, since most bets are small beside the stack.
const span = () => Math.log(options.max_to / options.min_to);

function sliderAmount() {
  const share = slider.valueAsNumber / 100;
  if (share === 0 || share === 1) return share ? options.max_to : options.min_to;
  return clamp(Number((options.min_to * Math.exp(share * span())).toPrecision(3)));
}

function label(id, text) {
  byId(id).firstElementChild.textContent = text;
}

// An amount out of range is not lost silently: the button shows what would be bet, and that is sent.
const chosen = () => clamp(amount.valueAsNumber || 0);

function showAmount({ moveSlider = true } = {}) {
  const to = chosen();
  const verb = options.all_in_to === to ? "All-in" : options.call_to ? "Raise to" : "Bet";
  label("raise", `${verb} ${chips(to)}`);
  if (moveSlider) slider.value = span() ? (100 * Math.log(to / options.min_to)) / span() : 100;
  slider.setAttribute("aria-valuetext", `${chips(to)} chips`);
  const preset = PRESETS.findIndex(([, fraction]) => potSized(fraction) === to);
  const pressed = to === options.max_to ? PRESETS.length - 1 : preset;
  presets.forEach((button, index) => button.setAttribute("aria-pressed", String(index === pressed)));
}

function setAmount(to, how) {
  amount.value = to;
  showAmount(how);
}

/** Offer the table's `options`, or nothing for null. */
export function offer(newOptions) {
  options = newOptions;
  enable(byId("fold"), options?.to_call > 0);
  enable(byId("call"), options !== null);
  for (const control of [byId("raise"), slider, amount, ...presets]) enable(control, canSize());
  amount.readOnly = !canSize();
  label("call", options?.to_call ? `Call ${chips(options.to_call)}` : "Check");
  if (canSize()) {
    Object.assign(amount, { min: options.min_to, max: options.max_to });
    setAmount(potSized(DEFAULT_FRACTION));
  } else {
    label("raise", "Raise");
    amount.value = "";
    for (const button of presets) button.setAttribute("aria-pressed", "false");
  }
}

export function connectControls(act) {
  fill(byId("presets"), presets);
  presets.forEach((button, index) => onPress(button, () => setAmount(potSized(PRESETS[index][1]))));
  slider.addEventListener("input", () => canSize() && setAmount(sliderAmount(), { moveSlider: false }));
  amount.addEventListener("input", () => canSize() && showAmount());
  amount.addEventListener("change", () => canSize() && setAmount(chosen()));
  onPress(byId("fold"), () => act({ action: "fold" }));
  onPress(byId("call"), () => act({ action: options.to_call ? "call" : "check" }));
  // Enter in the amount clicks this button too, as the form's submit button.
  onPress(byId("raise"), () => act({ action: "raise", to: chosen() }));
}
