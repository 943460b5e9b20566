// The course of play: keeps the page in step with the server's table, and calls on the bot in its turn.

import { Refusal, json, request } from "./api.js";
import { connectControls, offer } from "./controls.js";
import { byId, element, enable, onPress, pause } from "./dom.js";
import { drawFelt } from "./felt.js";
import { capitalized, chips, otherSeat } from "./format.js";
import { chosenGame, offerGames } from "./games.js";
import { ask } from "./notice.js";
import { drawSidebar } from "./sidebar.js";
import { recall, remember } from "./storage.js";

// An instant answer is hard to follow.
const SHORTEST_THOUGHT_MS = 450;

let table = null;
let queue = Promise.resolve();

export const tablePath = () => `tables/${recall("table")}`;

function outcome(you, bot) {
  if (you.won === 0) return `Split pot: ${you.shows} each.`;
  if (bot.folded) return `The bot folds. You win ${chips(you.won)}.`;
  if (you.folded) return `You fold and lose ${chips(bot.won)}.`;
  const [who, winner, loser] = you.won > 0 ? ["You win", you, bot] : ["The bot wins", bot, you];
  const verb = winner.shows === loser.shows ? "against" : "beats";
  return `${who} ${chips(winner.won)}: ${winner.shows} ${verb} ${loser.shows}.`;
}

function status({ position, seat, moves, hands_left }) {
  const [you, bot] = [position.players[seat], position.players[otherSeat(seat)]];
  if (position.to_act === null) return outcome(you, bot) + (hands_left ? "" : " That was this table's last hand.");
  if (position.to_act !== seat) return "The bot is thinking…";
  const last = moves.at(-1);
  const street = last && last.street !== position.street ? ` on the ${position.street}` : "";
  return `${last && last.seat !== seat ? `Bot: ${last.label}. ` : ""}Your move${street}.`;
}

function draw() {
  const over = table.position.to_act === null;
  const focusMoves = byId(over ? "betting" : "between").contains(document.activeElement);
  drawFelt(byId("felt"), table.position, table.seat);
  drawSidebar(table);
  offer(table.options);
  byId("status").textContent = status(table);
  byId("sizing").hidden = table.betting === "limit";
  byId("betting").hidden = over;
  byId("between").hidden = !over;
  enable(byId("deal"), table.hands_left > 0);
  if (focusMoves) byId(over ? "deal" : "call").focus({ preventScroll: true });
}

async function open() {
  const opened = await json("POST", "tables", recall("game") ?? {});
  remember("table", opened.id);
  return opened;
}

const load = () => (recall("table") ? json("GET", tablePath()) : open());

const post = (step, body) => json("POST", `${tablePath()}/${step}`, { turn: table.turn, ...body });

async function letBotAct() {
  const [after] = await Promise.all([post("bot-move"), pause(SHORTEST_THOUGHT_MS)]);
  return after;
}

async function recover(refusal) {
  if (refusal.status === 409) {
    // The table has moved on, or the bot is still thinking from before a reload.
    await pause(SHORTEST_THOUGHT_MS);
  } else if (refusal.status === 404 && recall("table")) {
    await ask("This table has closed", "It stood idle for too long, or the server was restarted.", "New table");
    remember("table", null);
  } else {
    await ask("That did not work", `${capitalized(refusal.message)}.`, "Try again");
  }
}

async function runToPlayer(firstStep) {
  for (let step = firstStep; step; ) {
    try {
      table = await step();
      draw();
      step = table.position.to_act === otherSeat(table.seat) ? letBotAct : null;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await recover(error);
      step = load;
    }
  }
}

/** Take a step, then the bot's, until it is the player's turn. Steps never overlap. */
function run(step) {
  offer(null);
  enable(byId("deal"), false);
  queue = queue.then(() => runToPlayer(step)).catch(reportError);
  return queue;
}

async function changeGame() {
  await request("DELETE", tablePath());
  remember("table", null);
  remember("game", { ...chosenGame(byId("game")).table, adaptive: byId("style").value === "adaptive" });
  return open();
}

async function download(file) {
  try {
    const content = await (await request("GET", `${tablePath()}/${file}`)).blob();
    const link = element("a", { href: URL.createObjectURL(content), download: file });
    link.click();
    URL.revokeObjectURL(link.href);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    run(load);
  }
}

export function connectPlay() {
  connectControls((move) => run(() => post("move", move)));
  onPress(byId("deal"), () => run(() => post("deal")));
  onPress(byId("review-last"), () => location.assign(`#review/${table.hand_number}`));
  for (const button of byId("downloads").querySelectorAll("button")) {
    onPress(button, () => download(button.dataset.file));
  }
  offerGames(byId("game"));
  if (recall("game")?.adaptive) byId("style").value = "adaptive";
  onPress(byId("change-game"), () => byId("game-dialog").showModal());
  onPress(byId("stay"), () => byId("game-dialog").close());
  byId("game-form").addEventListener("submit", () => run(changeGame));
}

export function showPlay() {
  run(load);
}
