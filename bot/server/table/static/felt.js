// Draws one position of a hand: both seats, their bets, the pot and the board.

import { card } from "./cards.js";
import { element, fill } from "./dom.js";
import { SEAT_NAMES, capitalized, chips, otherSeat, signed } from "./format.js";

function seat(position, name, side) {
  const player = position.players[name];
  const acting = position.to_act === name;
  const stack = player.stack === 0 && player.won === null ? "All-in" : player.stack !== null && chips(player.stack);
  const note = player.shows ? capitalized(player.shows) : player.last_move;
  return element(
    `div.seat.${side}${acting ? ".acting" : ""}${player.folded ? ".folded" : ""}`,
    { role: "group", "aria-label": SEAT_NAMES[name] },
    element("div.hole", {}, (player.hole ?? [null, null]).map(card)),
    element("div.plate", {}, element("bdi.name", {}, player.name), element("b.stack", {}, stack || SEAT_NAMES[name])),
    name === "sb" && element("span.dealer", { role: "img", "aria-label": "dealer button" }, "D"),
    note && !acting ? element("span.note", {}, note) : null,
  );
}

function wager({ bet, won }, side) {
  if (won !== null) return element(`div.wager.${side}`, {}, won > 0 && element("b.won.gain", {}, signed(won)));
  return element(`div.wager.${side}`, {}, bet > 0 && element("span.bet", {}, chips(bet)));
}

function board(names, alreadyShown) {
  const slots = [0, 1, 2, 3, 4].map((index) => {
    if (!names[index]) return element("span.card.slot");
    const dealt = card(names[index]);
    dealt.classList.toggle("fresh", !alreadyShown.includes(names[index]));
    return dealt;
  });
  return element("div.board", { role: "group", "aria-label": "Board" }, slots);
}

/** `near` is the seat at the bottom. */
export function drawFelt(felt, position, near) {
  const far = otherSeat(near);
  fill(
    felt,
    seat(position, far, "far"),
    wager(position.players[far], "far"),
    element("div.pot", {}, "Pot ", element("b", {}, chips(position.pot))),
    board(position.board, felt.dataset.board ?? ""),
    wager(position.players[near], "near"),
    seat(position, near, "near"),
  );
  felt.dataset.board = position.board.join(" ");
}
