// The games on offer, each as a new table and a review ask for it.

import { element, fill } from "./dom.js";

function noLimit(bigBlinds) {
  const stack = 100 * bigBlinds;
  return {
    name: `No-limit, ${bigBlinds} big blinds`,
    table: { big_blinds: bigBlinds },
    game: { stacks: { sb: stack, bb: stack } },
  };
}

const LIMIT = { name: "Limit 5/10", table: { betting: "limit" }, game: { betting: "limit" } };
const GAMES = [...[200, 100, 50, 20].map(noLimit), LIMIT];

export function offerGames(select) {
  fill(select, GAMES.map(({ name }, index) => element("option", { "data-game": index }, name)));
}

/** Select the first game that `matches`, if any does. */
export function selectGame(select, matches) {
  const option = [...select.options].find(({ dataset }) => dataset.game && matches(GAMES[dataset.game]));
  select.selectedIndex = option?.index ?? 0;
}

export const chosenGame = (select) => GAMES[select.selectedOptions[0].dataset.game];
