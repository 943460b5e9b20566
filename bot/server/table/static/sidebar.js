// The score, what the bot has noticed, the moves of this hand, and the finished hands.

import { smallCards } from "./cards.js";
import { byId, element, fill } from "./dom.js";
import { chips, signed, tone } from "./format.js";
import { drawStreets } from "./streets.js";

function drawScore({ score }) {
  byId("score").textContent = signed(score.chips);
  byId("score").className = tone(score.chips);
  const hands = `${chips(score.hands)} ${score.hands === 1 ? "hand" : "hands"}`;
  byId("rate").textContent =
    score.ci95 === null
      ? `${hands} played`
      : `${signed(score.mbb)} ± ${chips(score.ci95)} mbb a hand (95%), ${hands}`;
}

function drawNotes({ notes }) {
  byId("noticed").hidden = notes === null;
  const text = notes?.length
    ? `You play like someone who ${new Intl.ListFormat("en").format(notes)}.`
    : "Nothing yet. It studies each hand, and sees your cards only at a showdown.";
  // Left alone while it holds, or a screen reader would repeat it at every move.
  if (byId("notes").textContent !== text) byId("notes").textContent = text;
  byId("notes").className = notes?.length ? "" : "muted";
}

function drawMoves({ hand_number, moves, position }) {
  byId("hand-title").textContent = `Hand ${hand_number}`;
  const entries = moves.map(({ street, seat, label }) => [
    street,
    element("span.move", {}, element("span.muted", {}, position.players[seat].name), " ", label),
  ]);
  drawStreets(byId("moves"), entries.length ? entries : [["preflop", element("span.move.muted", {}, "Blinds posted")]]);
  byId("moves").scrollTop = byId("moves").scrollHeight;
}

function pastHand({ hand_number, hole, won }, tableId) {
  return element(
    "li",
    {},
    element(
      "a",
      { href: `#review/${hand_number}/${tableId}` },
      element("span.muted", {}, `#${hand_number}`),
      smallCards(hole),
      element(`b.${tone(won)}`, {}, signed(won)),
      element("span.open", {}, "Review"),
    ),
  );
}

function drawPast({ id, history }) {
  byId("no-past").hidden = history.length > 0;
  byId("downloads").hidden = history.length === 0;
  // Only new hands are added, so that the list keeps its focus and its scroll position.
  const list = byId("past");
  if (list.dataset.table !== id) fill(list);
  list.dataset.table = id;
  list.prepend(...history.slice(list.children.length).map((hand) => pastHand(hand, id)).reverse());
}

export function drawSidebar(table) {
  drawScore(table);
  drawNotes(table);
  drawMoves(table);
  drawPast(table);
}
