// What outlives a reload: the table's id, the API key and the pasted hand. Each tab has its own.

const memory = new Map();

export function recall(name) {
  try {
    return memory.get(name) ?? JSON.parse(sessionStorage.getItem(`holdem.1.${name}`));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  memory.set(name, value);
  try {
    sessionStorage.setItem(`holdem.1.${name}`, JSON.stringify(value));
  } catch {
    // A browser that blocks storage can still play, until a reload.
  }
}
