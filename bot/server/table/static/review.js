// Steps through a reviewed hand.

import { Refusal, json } from "./api.js";
import { drawDecision } from "./decision.js";
import { byId, element, enable, fill, onPress } from "./dom.js";
import { drawFelt } from "./felt.js";
import { capitalized, chips, otherSeat } from "./format.js";
import { ask, hideNotice, showWaiting } from "./notice.js";
import { refusePaste } from "./paste.js";
import { allTabs, thisTab } from "./storage.js";
import { drawStreets } from "./streets.js";

let review = null;
let current = 0;
let buttons = [];

function describe({ position, move }) {
  if (position.to_act === null) return [null, "Result"];
  return [position.players[position.to_act].name, move?.label ?? "To act"];
}

function explainWithoutDecision({ position }) {
  if (position.to_act === review.seat) return "This hand has more decisions than one review covers.";
  if (position.to_act !== null) return "The ranges are shown at the bot's own decisions, which are marked ◆.";
  const players = Object.values(position.players);
  const winner = players.find(({ won }) => won > 0);
  if (winner) return `${winner.name} ${winner.name === "You" ? "win" : "wins"} ${chips(winner.won)}.`;
  return players[0].won === 0 ? "The pot is split." : "The hand is over, but the text does not say who won.";
}

function goTo(index) {
  current = index;
  const step = review.steps[index];
  drawFelt(byId("review-felt"), step.position, otherSeat(review.seat));
  buttons.forEach((button, own) => button.setAttribute("aria-current", own === index ? "step" : "false"));
  enable(byId("previous"), index > 0);
  enable(byId("next"), index < review.steps.length - 1);
  const [name, label] = describe(step);
  fill(
    byId("step-title"),
    name !== null && [`${capitalized(step.position.street)} · `, element("bdi", {}, name), ": "],
    label,
  );
  if (step.decision) drawDecision(byId("decision"), step, review.seat);
  else fill(byId("decision"), element("p.muted", {}, explainWithoutDecision(step)));
}

function stepButton(step, index) {
  const [name, label] = describe(step);
  const button = element(
    "button.move",
    {},
    step.decision && element("span.mark", { role: "img", "aria-label": "decision of the bot" }, "◆ "),
    name !== null && [element("bdi.muted", {}, name), " "],
    label,
  );
  onPress(button, () => goTo(index));
  return button;
}

function draw(pasted) {
  const among = review.hands_pasted > 1 ? `, one of ${review.hands_pasted}` : "";
  const scale = review.scale > 1 ? `, with amounts times ${review.scale}` : "";
  byId("review-title").textContent = `Review of hand ${review.hand_number}${among}${scale}`;
  byId("review-game").textContent = review.game_assumed
    ? `The text does not state its game, so this was assumed: ${review.game_name}. If it was another, go back and choose it.`
    : review.game_name;
  byId("review-game").className = review.game_assumed ? "caveat" : "muted";
  const { 0: cause, length } = review.left_out;
  const which = length > 1 ? `${length} hands of the text were left out, the first` : "A hand of the text was left out,";
  byId("left-out").textContent = cause ? `${which} at ${cause}.` : "";
  byId("left-out").hidden = !cause;
  byId("review-back").textContent = pasted ? "Paste another" : "Back to the table";
  byId("review-back").href = pasted ? "#paste" : "#play";
  buttons = review.steps.map(stepButton);
  drawStreets(byId("steps"), review.steps.map(({ position }, index) => [position.street, buttons[index]]));
  goTo(Math.max(review.steps.findIndex(({ decision }) => decision), 0));
}

export function connectReview() {
  onPress(byId("previous"), () => goTo(current - 1), { repeatable: true });
  onPress(byId("next"), () => goTo(current + 1), { repeatable: true });
}

function fetchPlayed(hand, tableId) {
  if (!tableId) throw new Refusal(404, "this browser has no table");
  return json("GET", `tables/${encodeURIComponent(tableId)}/hands/${Number(hand)}/review`);
}

/** `hand` is the number of a hand at the table, or "pasted". */
export async function showReview(hand, tableId = allTabs.recall("table")) {
  const pasted = hand === "pasted";
  const address = location.hash;
  showWaiting("Reviewing the hand", "The bot is going through its decisions.");
  try {
    const answer = await (pasted
      ? json("POST", "review", thisTab.recall("pasted") ?? { text: "" })
      : fetchPlayed(hand, tableId));
    if (location.hash !== address) return;
    review = answer;
    draw(pasted);
    hideNotice();
    byId("review").hidden = false;
    byId("review-title").focus({ preventScroll: true });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (location.hash !== address) return;
    const message = `${capitalized(error.message)}.`;
    if (pasted) refusePaste(message);
    else await ask("This hand cannot be reviewed", message, "Back to the table");
    location.replace(pasted ? "#paste" : "#play");
  }
}
