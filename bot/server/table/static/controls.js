// The buttons that the player acts with.

import { confirmAmount, connectAmount, offerAmounts, resetAmount } from "./amount.js";
import { byId, enable, onPress } from "./dom.js";
import { chips } from "./format.js";

let options = null;

/** Offer the table's `options`, or nothing for null. */
export function offer(newOptions) {
  options = newOptions;
  enable(byId("fold"), options?.to_call > 0);
  enable(byId("call"), options !== null);
  byId("call").firstElementChild.textContent = options?.to_call ? `Call ${chips(options.to_call)}` : "Check";
  offerAmounts(options);
}

/** Show the buttons for a hand, or those for between two hands. */
export function showButtons({ isOver }) {
  const hadFocus = byId(isOver ? "betting" : "between").contains(document.activeElement);
  byId("betting").hidden = isOver;
  byId("between").hidden = !isOver;
  if (isOver) resetAmount();
  // The form, and none of its buttons, so that one Enter too many plays nothing.
  if (hadFocus) byId(isOver ? "deal" : "betting").focus({ preventScroll: true });
}

export function connectControls(send) {
  function act(move) {
    if (document.activeElement === byId("amount")) byId("betting").focus({ preventScroll: true });
    resetAmount();
    send(move);
  }

  connectAmount();
  onPress(byId("fold"), () => act({ action: "fold" }));
  onPress(byId("call"), () => act({ action: options.to_call ? "call" : "check" }));
  // Enter in the amount clicks this button too, as the form's submit button.
  onPress(byId("raise"), () => {
    const to = confirmAmount();
    if (to !== null) act({ action: "raise", to });
  });
}
