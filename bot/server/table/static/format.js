// Numbers and names as the page writes them.

export const SEAT_NAMES = { sb: "Button", bb: "Big blind" };

export const otherSeat = (seat) => (seat === "sb" ? "bb" : "sb");

export const chips = (amount) => Math.round(amount).toLocaleString("en-US");

export const signed = (amount) => ["−", "", "+"][Math.sign(Math.round(amount)) + 1] + chips(Math.abs(amount));

export const tone = (amount) => ["loss", "even", "gain"][Math.sign(amount) + 1];

export const capitalized = (text) => text[0].toUpperCase() + text.slice(1);

export function percent(share) {
  if (share > 0 && share < 0.005) return "<1%";
  return `${Math.round(100 * share)}%`;
}
