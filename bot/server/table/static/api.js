// Requests to the server. A starting bot, a missing key, a slow answer and a lost connection are all settled here.

import { byId, pause } from "./dom.js";
import { capitalized } from "./format.js";
import { ask, hideNotice, showWaiting } from "./notice.js";
import { thisTab } from "./storage.js";

const RETRY_MS = 1000;
const SLOW_MS = 2500;
const GIVE_UP_MS = 60_000;

const slowRequests = new Set();

export class Refusal extends Error {
  /** `isRepeat`: the request was sent before, and may have been carried out then. */
  constructor(status, message, isRepeat = false) {
    super(message);
    Object.assign(this, { status, isRepeat });
  }
}

function start(method, path, options) {
  const headers = { "Content-Type": "application/json" };
  if (thisTab.recall("key")) headers.Authorization = `Bearer ${thisTab.recall("key")}`;
  // Relative, so that the page works behind a proxy that adds a prefix.
  return fetch(`v1/${path}`, { method, headers, cache: "no-store", ...options });
}

function markSlow(sent, isSlow) {
  slowRequests[isSlow ? "add" : "delete"](sent);
  byId("waiting").hidden = slowRequests.size === 0;
}

/** The whole answer, or null if none comes. */
async function send(method, path, body) {
  const sent = new AbortController();
  const timers = [setTimeout(() => markSlow(sent, true), SLOW_MS), setTimeout(() => sent.abort(), GIVE_UP_MS)];
  try {
    const response = await start(method, path, { body: JSON.stringify(body), signal: sent.signal });
    return { ok: response.ok, status: response.status, text: await response.text() };
  } catch {
    return null;
  } finally {
    timers.forEach((timer) => clearTimeout(timer));
    markSlow(sent, false);
  }
}

function cause({ status, text }) {
  try {
    const { detail } = JSON.parse(text);
    if (typeof detail === "string") return detail;
  } catch {
    // A proxy answers in its own way.
  }
  return `the server answered with status ${status}`;
}

async function askForKey() {
  const text = thisTab.recall("key") ? "That key was refused. Try another." : "Enter the key that it was started with.";
  const key = await ask("This server needs an API key", text, "Continue", { withKey: true });
  // fetch throws on a header that is not Latin-1, which would pass for a lost connection.
  thisTab.remember("key", key.replace(/[^ -\xff]/g, "?"));
}

function explainWait(reason) {
  const [title, text] = reason.startsWith("not ready")
    ? ["The bot is warming up", "Its first start compiles the solver, which can take a minute or two."]
    : ["The bot cannot play just now", `${capitalized(reason)}.`];
  showWaiting(title, `${text} This page goes on by itself.`);
}

/** The text of the answer. Throws a Refusal for anything that waiting or a key cannot mend. */
export async function request(method, path, body) {
  let waited = false;
  let isRepeat = false;
  for (;;) {
    const response = await send(method, path, body);
    if (!response) {
      isRepeat = true;
      await ask("The server does not answer", "Check that it is still running.", "Try again");
    } else if (response.status === 401) {
      await askForKey();
    } else if (response.status === 503) {
      waited = true;
      explainWait(cause(response));
      await pause(RETRY_MS);
    } else {
      if (waited) hideNotice();
      if (response.ok) return response.text;
      throw new Refusal(response.status, cause(response), isRepeat);
    }
  }
}

export const json = async (method, path, body) => JSON.parse(await request(method, path, body));

/** A last word from a page that is closing. Nobody waits for the answer. */
export const postOnLeaving = (path) => start("POST", path, { keepalive: true }).catch(() => null);
