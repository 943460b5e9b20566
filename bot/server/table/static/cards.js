// Playing cards. Each suit has its own shape as well as its own colour.

import { element } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";
const RANKS = { T: "ten", J: "jack", Q: "queen", K: "king", A: "ace" };
const SUITS = { c: "clubs", d: "diamonds", h: "hearts", s: "spades" };
const SHAPES = {
  c: "M12 1a5 5 0 0 0-4.3 7.6 5.2 5.2 0 1 0 3.2 8C10.6 19.7 9.6 21.5 8 23h8c-1.6-1.5-2.6-3.3-2.9-6.4a5.2 5.2 0 1 0 3.2-8A5 5 0 0 0 12 1z",
  d: "M12 0q4 7 9.5 12Q16 17 12 24q-4-7-9.5-12Q8 7 12 0z",
  h: "M12 22.5C9 17.5 1.5 13.5 1.5 7.7 1.5 1.5 10 .5 12 6.7 14 .5 22.5 1.5 22.5 7.7c0 5.8-7.5 9.8-10.5 14.8z",
  s: "M12 1C9 5.5 2 9 2 14a5 5 0 0 0 8.8 3.2C10.5 20 9.5 21.5 8 23h8c-1.5-1.5-2.5-3-2.8-5.8A5 5 0 0 0 22 14C22 9 15 5.5 12 1z",
};

// Drawn, because phones turn the suit characters into emoji.
function suitShape(suit) {
  const shape = document.createElementNS(SVG, "svg");
  shape.setAttribute("viewBox", "0 0 24 24");
  shape.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", SHAPES[suit]);
  return shape;
}

/** A card such as "As", or the back of one for null. */
export function card(name) {
  if (!name) return element("span.card.back", { role: "img", "aria-label": "hidden card" });
  const [rank, suit] = name;
  return element(
    `span.card.${SUITS[suit]}`,
    { role: "img", "aria-label": `${RANKS[rank] ?? rank} of ${SUITS[suit]}` },
    element("b", {}, rank === "T" ? "10" : rank),
    suitShape(suit),
  );
}

export const smallCards = (names) => element("span.small-cards", {}, names.map(card));
