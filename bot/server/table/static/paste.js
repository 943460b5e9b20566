// The form for a pasted hand.

import { byId, element, onPress } from "./dom.js";
import { chosenGame, offerGames, selectGame } from "./games.js";
import { thisTab } from "./storage.js";

const EXAMPLE = "STATE:7:r250c/cr430c/cr1200c/cc:9h8h|AsQd/Qh7c6d/2s/Kc:-1200|1200:guest|bot";

// All of the form or none of it: the same text is another hand in another game.
function restore({ text = "", seat = "", game, hand = "" }) {
  byId("paste-text").value = text;
  byId("paste-seat").value = seat;
  selectGame(byId("paste-game"), (offered) => JSON.stringify(offered.game) === JSON.stringify(game));
  byId("paste-number").value = hand;
}

/** Show why the hand was refused, and mark the line that is blamed. */
export function refusePaste(message) {
  byId("paste-error").textContent = message;
  const number = Number(message.match(/^line (\d+)/i)?.[1]);
  const lines = byId("paste-text").value.split("\n");
  if (!lines[number - 1]) return;
  const end = lines.slice(0, number).join("\n").length;
  byId("paste-text").setSelectionRange(end - lines[number - 1].length, end);
}

export function connectPaste() {
  offerGames(byId("paste-game"));
  byId("paste-game").prepend(element("option", {}, "As the text says"));
  restore(thisTab.recall("pasted") ?? {});
  onPress(byId("paste-example"), () => restore({ text: EXAMPLE }));
  byId("paste").addEventListener("submit", (event) => {
    event.preventDefault();
    byId("paste-error").textContent = "";
    thisTab.remember("pasted", {
      text: byId("paste-text").value,
      seat: byId("paste-seat").value || undefined,
      game: chosenGame(byId("paste-game"))?.game,
      hand: byId("paste-number").value || undefined,
    });
    location.assign("#review/pasted");
  });
}
