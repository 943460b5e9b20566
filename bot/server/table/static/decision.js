// Why the bot acted: what decided, its odds for each action, both ranges, and how it read odd bets.

import { smallCards } from "./cards.js";
import { element, fill } from "./dom.js";
import { capitalized, chips, percent } from "./format.js";
import { actionStyles, isOutOfRange, mixBar, rangeGrids } from "./grid.js";

const SOURCES = { blueprint: "Blueprint", endgame: "Live solve", fallback: "Fallback" };

// In percent of the pot. A solve that is further than this from an equilibrium has barely begun.
const ROUGH_SOLVE = 5;

/** Why the odds are less than a solved answer, if they are. */
function whyRough({ source, degraded, exploitability_pct }) {
  if (source === "fallback") return "The solve failed.";
  if (degraded) return "There was no time to solve this decision.";
  return exploitability_pct > ROUGH_SOLVE ? "The solve was stopped long before it was accurate." : null;
}

function facts(decision, { board }) {
  const { source, method, iterations, exploitability_pct, degraded } = decision;
  return element(
    "p.facts",
    {},
    element("b.tag", {}, SOURCES[source]),
    whyRough(decision) && element("b.tag.loss", {}, "Rough"),
    method !== source && element("span", {}, capitalized(method)),
    source === "blueprint" && !degraded && board.length > 3 && element("span", {}, "Solving is off"),
    iterations !== null && element("span", {}, `${chips(iterations)} iterations`),
    exploitability_pct !== null && element("span", {}, `exploitable for ${exploitability_pct.toFixed(2)}% of the pot`),
  );
}

function asPlayed({ source, policy }) {
  const odds = policy.map(({ label, probability }) => `${label} ${percent(probability)}`).join(", ");
  return `This was worked out again, and came out differently. At the table (${SOURCES[source]}): ${odds}.`;
}

function caveats(decision, hole) {
  const { hands } = decision.grid.find(({ name }) => name === decision.hole_class);
  const held = hands.find(({ cards }) => cards.every((card) => hole.includes(card)));
  const texts = [
    whyRough(decision) && `${whyRough(decision)} Take these odds as a rough guide.`,
    isOutOfRange(held) &&
      "The bot seldom gets here with these cards: it would have played them otherwise. These are its odds if it did.",
    decision.as_played && asPlayed(decision.as_played),
  ];
  return texts.filter(Boolean).map((text) => element("p.caveat", {}, text));
}

const playedTag = () => element("span.tag", {}, "played");

/** The row of a move that is none of the bot's actions. */
function otherMove({ action, label }) {
  const remark = `Not ${action === "raise" ? "a size" : "a move"} that the bot considers here`;
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, element("i.swatch"), label, playedTag()),
    element("td.muted", { colspan: 2 }, remark),
  );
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
        action.label === move?.label && playedTag(),
      ),
      share(action.probability, styles[index]),
      share(action.range_probability, styles[index]),
    ),
  );
  if (move && !actions.some(({ label }) => label === move.label)) {
    const order = ({ action, to }) => to ?? (action === "fold" ? -1 : 0);
    rows.splice(actions.filter((action) => order(action) < order(move)).length, 0, otherMove(move));
  }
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
  container.classList.toggle("rough", whyRough(decision) !== null);
  fill(
    container,
    facts(decision, position),
    caveats(decision, hole),
    actionTable(decision, move, hole, styles),
    decision.translations.length > 0 && [
      element("h3", {}, "Bets outside the bot's tree"),
      element("ul.translations", {}, decision.translations.map(translation)),
    ],
    rangeGrids(decision, styles),
  );
}
