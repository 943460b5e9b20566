// The amount of a bet: the field, the slider and the usual sizes. What was typed is played as it is, or refused.

import { byId, element, enable, fill, onPress } from "./dom.js";
import { chips } from "./format.js";

// The keys are letters, because a digit always belongs to an amount.
const PRESETS = [
  ["Min", 0, "M"],
  ["⅓", 1 / 3, "T", "A third of the pot"],
  ["½", 1 / 2, "H", "Half the pot"],
  ["¾", 3 / 4, "Q", "Three quarters of the pot"],
  ["Pot", 1, "P"],
  ["All-in", Infinity, "A"],
];
const DEFAULT_FRACTION = 3 / 4;
const WHOLE_NUMBER = /^(0|[1-9]\d*|[1-9]\d{0,2}([, ]\d{3})+)$/;

const slider = byId("slider");
const field = byId("amount");
const presets = PRESETS.map(([label, , key, description]) =>
  element(
    "button.small",
    { type: "button", "aria-keyshortcuts": key, "aria-label": description ?? label },
    label,
    element("kbd", { "aria-hidden": "true" }, key),
  ),
);

let options = null;
// The field holds the player's text. It stays when the turn comes, or typing ahead would lose its first digits.
let isTyped = false;
// The next key goes on with that text. Otherwise it starts a new amount.
let isTyping = false;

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

/** The amount in the field as `to`, or else its `fault`. */
function read() {
  const text = field.value.trim();
  if (!WHOLE_NUMBER.test(text)) return { fault: text ? "Use digits only" : "Type an amount" };
  const to = Number(text.replace(/\D/g, ""));
  if (to < options.min_to) return { fault: "Too small" };
  return to > options.max_to ? { fault: "Too large" } : { to };
}

function stateRange(fault) {
  const [least, most] = [options.min_to, options.max_to].map(chips);
  const range = least === most ? `only ${least}` : `from ${least} to ${most}`;
  return fault ? `${fault}: bet ${range}` : `Bet ${range}`;
}

function draw({ moveSlider = true, fault = null } = {}) {
  const { to } = canSize() ? read() : {};
  const verb = to && to === options.all_in_to ? "All-in" : options?.call_to ? "Raise to" : "Bet";
  byId("raise").firstElementChild.textContent = canSize() ? `${verb} ${to ? chips(to) : "…"}` : "Raise";
  byId("range").textContent = canSize() ? stateRange(fault) : options ? "You cannot raise" : "";
  byId("range").className = fault ? "loss" : "muted";
  field.setAttribute("aria-invalid", String(canSize() && !to));
  const matches = to ? PRESETS.map(([, fraction]) => potSized(fraction) === to) : [];
  const pressed = matches.at(-1) ? PRESETS.length - 1 : matches.indexOf(true);
  presets.forEach((button, index) => button.setAttribute("aria-pressed", String(index === pressed)));
  if (!to) return;
  if (moveSlider) slider.value = span() ? (100 * Math.log(to / options.min_to)) / span() : 100;
  slider.setAttribute("aria-valuetext", `${chips(to)} chips`);
}

function setAmount(to, how) {
  isTyped = isTyping = false;
  field.value = to;
  draw(how);
}

/** Drop what was typed, and suggest the usual size. */
export function resetAmount() {
  setAmount(canSize() ? potSized(DEFAULT_FRACTION) : "");
}

export function offerAmounts(newOptions) {
  options = newOptions;
  for (const control of [byId("raise"), slider, ...presets]) enable(control, canSize());
  if (isTyped) draw();
  else resetAmount();
}

/** The amount to play. If the field holds no legal one, this says why and gives null. */
export function confirmAmount() {
  const { to, fault } = read();
  if (!fault) return to;
  draw({ fault });
  isTyping = false;
  field.focus();
  field.select();
  return null;
}

/** Whether a key is part of an amount, and so no shortcut. A digit is, wherever the focus lies. */
export function takesKey({ key, target }) {
  if (/^[\d.,]$/.test(key) && field.offsetParent) field.focus();
  else if (target !== field) return false;
  return !(key.toLowerCase() === "r" && WHOLE_NUMBER.test(field.value));
}

export function connectAmount() {
  fill(byId("presets"), presets);
  presets.forEach((button, index) =>
    onPress(button, () => {
      setAmount(potSized(PRESETS[index][1]));
      // After a size's key, Enter must bet it, and not press the button that had the focus.
      if (document.activeElement !== button) byId("raise").focus({ preventScroll: true });
    }),
  );
  slider.addEventListener("input", () => canSize() && setAmount(sliderAmount(), { moveSlider: false }));
  field.addEventListener("focus", () => field.select());
  field.addEventListener("blur", () => (isTyping = false));
  field.addEventListener("beforeinput", ({ inputType }) => {
    if (!isTyping && inputType.startsWith("insert")) field.select();
  });
  field.addEventListener("input", () => {
    isTyped = isTyping = true;
    draw();
  });
  field.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    byId("betting").focus({ preventScroll: true });
    resetAmount();
  });
}
