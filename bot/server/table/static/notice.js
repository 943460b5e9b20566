// The card that takes the place of the view while the page waits for the server or for the user.

import { byId } from "./dom.js";

let focusBefore = null;
// An open question stays up until it is answered, because a request is waiting for it.
let answer = null;

function show(title, text, { button, withKey = false } = {}) {
  if (byId("notice").hidden) focusBefore = document.activeElement;
  byId("notice-title").textContent = title;
  byId("notice-text").textContent = text;
  byId("notice-spinner").hidden = Boolean(button);
  byId("notice-button").hidden = !button;
  byId("notice-button").textContent = button ?? "";
  byId("key-field").hidden = !withKey;
  byId("notice").hidden = false;
}

export function showWaiting(title, text) {
  if (!answer) show(title, text);
}

export function hideNotice() {
  if (answer || byId("notice").hidden) return;
  byId("notice").hidden = true;
  focusBefore?.focus({ preventScroll: true });
}

/** Wait until the user presses the button, and give the key that they typed, if one was asked for. */
export function ask(title, text, button, { withKey = false } = {}) {
  show(title, text, { button, withKey });
  byId(withKey ? "key" : "notice-button").focus();
  if (withKey) byId("key").select();
  // Requests that fail together share one question.
  answer ??= new Promise((resolve) => {
    byId("notice").onsubmit = (event) => {
      event.preventDefault();
      answer = null;
      hideNotice();
      resolve(byId("key").value.trim());
    };
  });
  return answer;
}
