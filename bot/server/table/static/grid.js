// The 13x13 grids of both ranges, and the figures of the chosen cell.

import { smallCards } from "./cards.js";
import { element, fill } from "./dom.js";
import { percent } from "./format.js";

const SIDE = 13;
const SHADES = 11;
const HATCHES = 6;
const NAMED_ACTIONS = 3;
// A hand that the bot would have played otherwise keeps a trace of weight, which is below this.
const TRACE = 0.002;
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

/** Classes for each action, which give it a colour and a pattern. Larger raises are darker. */
export function actionStyles(actions) {
  const raises = actions.filter(({ action }) => action === "raise");
  const stride = Math.min(4, (SHADES - 1) / (raises.length - 1));
  return actions.map((entry) => {
    if (entry.action !== "raise") return entry.action === "fold" ? "do-fold" : "do-call";
    const order = raises.indexOf(entry);
    return `hatch-${order % HATCHES}.shade-${Math.round(stride * order)}`;
  });
}

export const isOutOfRange = ({ weight }) => weight < TRACE;

export function mixBar(shares, styles) {
  const parts = shares.map((share, index) => {
    if (!share) return null;
    const part = element(`i.${styles[index]}`);
    part.style.width = `${100 * share}%`;
    return part;
  });
  return element("span.mix", {}, parts);
}

function cell(name, description, weight, bar) {
  // A square root and a floor, because late in a hand a few cells hold most of the weight.
  bar.style.height = weight ? `${Math.max(100 * Math.sqrt(weight), 10)}%` : "0";
  return element(
    `div.cell${weight ? "" : ".absent"}`,
    { role: "gridcell", tabindex: -1, "aria-label": `${name}: ${description}` },
    bar,
    element("span", {}, name),
  );
}

function grid(title, hint, cells, select) {
  const rows = Array.from({ length: SIDE }, (_, row) =>
    element("div", { role: "row" }, cells.slice(SIDE * row, SIDE * (row + 1))),
  );
  cells.forEach((node, index) => {
    node.addEventListener("focus", () => select(index));
    node.addEventListener("keydown", (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      const [row, column] = [Math.floor(index / SIDE), index % SIDE].map((place, axis) =>
        Math.min(Math.max(place + ARROWS[event.key][axis], 0), SIDE - 1),
      );
      cells[SIDE * row + column].focus();
    });
  });
  return element(
    "div",
    {},
    element("h3", {}, title),
    element("div.grid", { role: "grid", "aria-label": title }, rows),
    element("p.muted.hint", {}, hint),
  );
}

function likeliestActions(policy, actions) {
  return actions
    .map(({ label }, index) => ({ label, share: policy[index] }))
    .filter(({ share }) => share >= 0.005)
    .sort((first, second) => second.share - first.share)
    .slice(0, NAMED_ACTIONS)
    .map(({ label, share }) => `${label}: ${percent(share)}`);
}

function details({ name, hands }, actions, styles) {
  const headings = [name, "Bot's play", "Its range", "Opponent"];
  const play = (hand) => [
    mixBar(hand.policy, styles),
    ...likeliestActions(hand.policy, actions).map((text) => element("span.likely", {}, text)),
    isOutOfRange(hand) && element("span.likely.muted", {}, "(seldom gets here)"),
  ];
  const rows = hands.map((hand) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, smallCards(hand.cards)),
      [play(hand), percent(hand.weight), percent(hand.opponent_weight)].map((content) => element("td", {}, content)),
    ),
  );
  return [
    element("thead", {}, element("tr", {}, headings.map((text) => element("th", { scope: "col" }, text)))),
    element("tbody", {}, rows.length ? rows : element("tr", {}, element("td", { colspan: 4 }, "The board blocks it."))),
  ];
}

export function rangeGrids({ grid: classes, actions, hole_class }, styles) {
  const heaviest = (key) => Math.max(...classes.map((entry) => entry[key])) || 1;
  const [ownScale, theirScale] = [heaviest("weight"), heaviest("opponent_weight")];
  const own = classes.map(({ name, weight, policy }) => {
    const description = likeliestActions(policy, actions).join(", ") || "not in the range";
    return cell(name, description, weight / ownScale, mixBar(policy, styles));
  });
  const theirs = classes.map(({ name, opponent_weight: weight }) =>
    cell(name, `weight ${percent(weight)}`, weight / theirScale, mixBar([1], ["in-range"])),
  );
  const table = element("table.details");

  function select(chosen) {
    for (const cells of [own, theirs]) {
      cells.forEach((node, index) => {
        node.tabIndex = index === chosen ? 0 : -1;
        node.setAttribute("aria-selected", String(index === chosen));
      });
    }
    fill(table, details(classes[chosen], actions, styles));
  }

  select(classes.findIndex(({ name }) => name === hole_class));
  return element(
    "div.grids",
    {},
    grid("The bot's range", "Width is how often it takes each action. Choose a cell for its figures.", own, select),
    grid("The range it gives its opponent", "In both grids, a likelier hand is filled higher.", theirs, select),
    element("div.figures", { tabindex: 0, role: "group", "aria-label": "The chosen cell" }, table),
  );
}
