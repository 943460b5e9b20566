// Why the bot acted: what decided, its odds for each action, both ranges, and how it read odd bets.

import { smallCards } from "./cards.js";
import { element, fill } from "./dom.js";
import { capitalized, chips, percent } from "./format.js";
import { actionStyles, mixBar, rangeGrids } from "./grid.js";

const SOURCES = { blueprint: "Blueprint", endgame: "Live solve", fallback: "Fallback" };

function facts({ source, method, iterations, exploitability_pct, degraded }, { board }) {
  return element(
    "p.facts",
    {},
    element("b.tag", {}, SOURCES[source]),
    method !== source && element("span", {}, capitalized(method)),
    source === "blueprint" && (degraded || board.length > 3) && element("span", {}, degraded ? "No solve: time was short" : "Solving is off"),
    iterations !== null && element("span", {}, `${chips(iterations)} iterations`),
    exploitability_pct !== null && element("span", {}, `exploitable for ${exploitability_pct.toFixed(2)}% of the pot`),
  );
}

function caveat({ as_played }) {
  if (!as_played) return null;
  const odds = as_played.policy.map(({ label, probability }) => `${label} ${percent(probability)}`).join(", ");
  const text = `This was worked out again, and came out differently. At the table (${SOURCES[as_played.source]}): ${odds}.`;
  return element("p.caveat", {}, text);
}

function actionTable({ actions }, move, hole, styles) {
  const share = (value, style) =>
    element("td", {}, element("div.share", {}, element("span", {}, percent(value)), mixBar([value], [style])));
  const rows = actions.map((action, index) =>
    element(
      "tr",
      {},
      element(
        "th",
        { scope: "row" },
        element(`i.swatch.${styles[index]}`),
        action.label,
        action.label === move?.label && element("span.tag", {}, "played"),
      ),
      share(action.probability, styles[index]),
      share(action.range_probability, styles[index]),
    ),
  );
  const headings = ["Action", ["With ", smallCards(hole)], "Whole range"];
  return element(
    "table.odds",
    {},
    element("thead", {}, element("tr", {}, headings.map((text) => element("th", { scope: "col" }, text)))),
    element("tbody", {}, rows),
  );
}

const size = (fraction) => `${percent(fraction)} of the pot`;

function translation({ street, size: real, lower, upper, lower_probability, chosen }) {
  const isDrawn = lower_probability > 0 && lower_probability < 1;
  const chance = isDrawn ? ` (drawn ${percent(lower_probability)} of the time)` : "";
  const odds = `It lay between ${size(lower)}${chance} and ${size(upper)}.`;
  return element(
    "li",
    {},
    `${capitalized(street)}: a bet of ${size(real)} was read as `,
    element("b", {}, size(chosen)),
    ". ",
    element("span.muted", {}, lower === upper ? "That is the nearest size that the bot knows." : odds),
  );
}

export function drawDecision(container, { position, move, decision }, seat) {
  const styles = actionStyles(decision.actions);
  const { hole } = position.players[seat];
  fill(
    container,
    facts(decision, position),
    caveat(decision),
    actionTable(decision, move, hole, styles),
    decision.translations.length > 0 && [
      element("h3", {}, "Bets outside the bot's tree"),
      element("ul.translations", {}, decision.translations.map(translation)),
    ],
    rangeGrids(decision, styles),
  );
}
