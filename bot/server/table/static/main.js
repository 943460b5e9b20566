// Shows the view that the address names, and routes the keyboard to it.

import { takesKey } from "./amount.js";
import { byId } from "./dom.js";
import { hideNotice } from "./notice.js";
import { connectPaste } from "./paste.js";
import { connectPlay, showPlay } from "./play.js";
import { connectReview, showReview } from "./review.js";

function route() {
  const [name, hand, table] = location.hash.slice(1).split("/");
  const view = name === "paste" || name === "review" ? name : "play";
  hideNotice();
  // The review shows itself once it has arrived.
  for (const node of document.querySelectorAll(".view")) node.hidden = node.id !== view || view === "review";
  byId("play-link").setAttribute("aria-current", view === "play" ? "page" : "false");
  byId("paste-link").setAttribute("aria-current", view === "play" ? "false" : "page");
  if (view === "play") showPlay();
  if (view === "paste") byId("paste-text").focus();
  if (view === "review") showReview(hand, table);
}

// A control declares its key in aria-keyshortcuts, and the key works while the control can be seen.
function pressShortcut(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
  if (byId("game-dialog").open) return;
  // A held key must not play hand after hand.
  if (event.repeat && !/^(Arrow|\d)/.test(event.key)) {
    if (event.key === "Enter") event.preventDefault();
    return;
  }
  if (takesKey(event)) return;
  for (const control of document.querySelectorAll("[aria-keyshortcuts]")) {
    if (control.offsetParent && control.getAttribute("aria-keyshortcuts").toLowerCase() === event.key.toLowerCase()) {
      event.preventDefault();
      control.click();
      return;
    }
  }
}

connectPlay();
connectPaste();
connectReview();
addEventListener("keydown", pressShortcut);
addEventListener("hashchange", route);
route();
