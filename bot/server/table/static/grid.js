// The 13x13 grids of both ranges, and the figures of the chosen cell.

import { smallCards } from "./cards.js";
import { element, fill } from "./dom.js";
import { percent } from "./format.js";

const SIDE = 13;
const RAISE_STYLES = 6;
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

/** A class for each action, with its own colour and its own pattern. Larger raises are darker. */
export function actionStyles(actions) {
  const raises = actions.filter(({ action }) => action === "raise");
  const stride = Math.max(1, Math.min(2, Math.floor((RAISE_STYLES - 1) / (raises.length - 1))));
  return actions.map((entry) => {
    if (entry.action === "raise") return `do-raise-${(stride * raises.indexOf(entry)) % RAISE_STYLES}`;
    return entry.action === "fold" ? "do-fold" : "do-call";
  });
}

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
  // A floor, so that the rare hands of a range can still be read.
  bar.style.height = weight ? `${Math.max(100 * weight, 12)}%` : "0";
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

function mixText(policy, actions) {
  const parts = actions.map(({ label }, index) => policy[index] >= 0.005 && `${label} ${percent(policy[index])}`);
  return parts.filter(Boolean).join(" · ");
}

function details({ name, hands }, actions) {
  const headings = [name, "Bot's play", "Bot's range", "Opponent's"];
  const rows = hands.map(({ cards, weight, opponent_weight, policy }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, smallCards(cards)),
      [weight ? mixText(policy, actions) : "Never gets here", percent(weight), percent(opponent_weight)].map((text) =>
        element("td", {}, text),
      ),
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
  const own = classes.map(({ name, weight, policy }) =>
    cell(name, weight ? mixText(policy, actions) : "not in the range", weight / ownScale, mixBar(policy, styles)),
  );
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
    fill(table, details(classes[chosen], actions));
  }

  select(classes.findIndex(({ name }) => name === hole_class));
  return element(
    "div.grids",
    {},
    grid("The bot's range", "Width is how often it takes each action. Choose a cell for its figures.", own, select),
    grid("The range it gives its opponent", "In both grids, height is how likely the hand is.", theirs, select),
    table,
  );
}
