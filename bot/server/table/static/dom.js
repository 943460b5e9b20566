// Building elements. Strings only ever become text nodes, so names and pasted text stay text.

export const byId = (id) => document.getElementById(id);

/** An element from a tag with classes, such as "span.tag". Null and false children are left out. */
export function element(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  fill(node, ...children);
  return node;
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat().filter((child) => child != null && child !== false));
}

// A control with the real `disabled` attribute would drop the keyboard's focus at every turn.
export function enable(control, enabled) {
  control.setAttribute("aria-disabled", String(!enabled));
}

/** Call `handler` on a click of an enabled control. A double click counts once, unless `repeatable`. */
export function onPress(control, handler, { repeatable = false } = {}) {
  control.addEventListener("click", (event) => {
    event.preventDefault();
    if ((repeatable || event.detail !== 2) && control.getAttribute("aria-disabled") !== "true") handler();
  });
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
