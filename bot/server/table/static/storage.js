// What outlives a reload. The table outlives its tab too, but the API key and a pasted hand do not.

function store(area) {
  // A browser that blocks storage can still play, until a reload.
  const unsaved = new Map();
  return {
    recall(name) {
      try {
        return unsaved.has(name) ? unsaved.get(name) : JSON.parse(window[area].getItem(`holdem.1.${name}`));
      } catch {
        return null;
      }
    },
    remember(name, value) {
      try {
        window[area].setItem(`holdem.1.${name}`, JSON.stringify(value));
        unsaved.delete(name);
      } catch {
        unsaved.set(name, value);
      }
    },
  };
}

export const thisTab = store("sessionStorage");
export const allTabs = store("localStorage");
