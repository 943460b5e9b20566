// A hand's moves, one row for each street.

import { element, fill } from "./dom.js";
import { capitalized } from "./format.js";

/** `entries` are pairs of a street's name and an element. */
export function drawStreets(container, entries) {
  const streets = [...new Set(entries.map(([street]) => street))];
  fill(
    container,
    streets.flatMap((street) => [
      element("h3", {}, capitalized(street)),
      element("ol", {}, entries.filter(([own]) => own === street).map(([, node]) => element("li", {}, node))),
    ]),
  );
}
