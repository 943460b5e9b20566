// Requests to the server. A starting bot, a missing key and a lost connection are all settled here.

import { pause } from "./dom.js";
import { capitalized } from "./format.js";
import { ask, hideNotice, showWaiting } from "./notice.js";
import { recall, remember } from "./storage.js";

const RETRY_MS = 1000;

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

function send(method, path, body) {
  const headers = { "Content-Type": "application/json" };
  if (recall("key")) headers.Authorization = `Bearer ${recall("key")}`;
  // Relative, so that the page works behind a proxy that adds a prefix.
  return fetch(`v1/${path}`, { method, headers, body: JSON.stringify(body), cache: "no-store" });
}

async function cause(response) {
  const { detail } = await response.json().catch(() => ({}));
  return typeof detail === "string" ? detail : `the server answered with status ${response.status}`;
}

async function askForKey() {
  const text = recall("key") ? "That key was refused. Try another." : "Enter the key that it was started with.";
  const key = await ask("This server needs an API key", text, "Continue", { withKey: true });
  // fetch throws on a header that is not Latin-1, which would pass for a lost connection.
  remember("key", key.replace(/[^ -\xff]/g, "?"));
}

function explainWait(reason) {
  const [title, text] = reason.startsWith("not ready")
    ? ["The bot is warming up", "Its first start compiles the solver, which can take a minute or two."]
    : ["The bot cannot play just now", `${capitalized(reason)}.`];
  showWaiting(title, `${text} This page goes on by itself.`);
}

/** The successful response. Throws a Refusal for anything that waiting or a key cannot mend. */
export async function request(method, path, body) {
  let waited = false;
  for (;;) {
    const response = await send(method, path, body).catch(() => null);
    if (!response) {
      await ask("The server does not answer", "Check that it is still running.", "Try again");
    } else if (response.status === 401) {
      await askForKey();
    } else if (response.status === 503) {
      waited = true;
      explainWait(await cause(response));
      await pause(RETRY_MS);
    } else {
      if (waited) hideNotice();
      if (response.ok) return response;
      throw new Refusal(response.status, await cause(response));
    }
  }
}

export const json = async (method, path, body) => (await request(method, path, body)).json();
