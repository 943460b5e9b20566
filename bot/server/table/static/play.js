// The course of play: keeps the page in step with the server's table, and calls on the bot in its turn.

import { resetAmount } from "./amount.js";
import { Refusal, json, postOnLeaving, request } from "./api.js";
import { connectControls, offer, showButtons } from "./controls.js";
import { byId, element, enable, onPress, pause } from "./dom.js";
import { drawFelt } from "./felt.js";
import { capitalized, chips, otherSeat } from "./format.js";
import { chosenGame, offerGames, selectGame } from "./games.js";
import { ask } from "./notice.js";
import { drawSidebar } from "./sidebar.js";
import { allTabs } from "./storage.js";

// An instant answer is hard to follow.
const SHORTEST_THOUGHT_MS = 450;

let table = null;
// Held apart from the stored id, so that a move never goes to a table that another tab has opened since.
let tableId = null;
let queue = Promise.resolve();

const tablePath = () => `tables/${tableId}`;
const warn = (text) => (byId("warning").textContent = text);

function outcome(you, bot) {
  if (you.won === 0) return `Split pot: both have ${you.hand_name}.`;
  if (bot.folded) return `The bot folds. You win ${chips(you.won)}.`;
  if (you.folded) return `You fold and lose ${chips(bot.won)}.`;
  const [who, winner, loser] = you.won > 0 ? ["You win", you, bot] : ["The bot wins", bot, you];
  return `${who} ${chips(winner.won)} with ${winner.hand_name}, against ${loser.hand_name}.`;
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
  drawFelt(byId("felt"), table.position, table.seat);
  drawSidebar(table);
  offer(table.options);
  showButtons({ isOver: table.position.to_act === null });
  byId("game-name").textContent = table.game_name;
  byId("status").textContent = status(table);
  byId("sizing").hidden = table.betting === "limit";
  enable(byId("deal"), table.hands_left > 0);
}

async function open() {
  const opened = await json("POST", "tables", allTabs.recall("game") ?? {});
  tableId = opened.id;
  allTabs.remember("table", tableId);
  return opened;
}

function load() {
  tableId ??= allTabs.recall("table");
  return tableId ? json("GET", tablePath()) : open();
}

function forgetTable() {
  if (allTabs.recall("table") === tableId) allTabs.remember("table", null);
  tableId = null;
  resetAmount();
}

const post = (step, body) => json("POST", `${tablePath()}/${step}`, { turn: table.turn, ...body });

/** A step that the player asked for. Unlike the bot's, it must not be dropped without a word. */
function take(step, body) {
  warn("");
  run(() =>
    post(step, body).catch((error) => {
      if (error.status === 409 && !error.isRepeat) warn("That was not played: the table had moved on in another tab.");
      throw error;
    }),
  );
}

async function letBotAct() {
  const [after] = await Promise.all([post("bot-move"), pause(SHORTEST_THOUGHT_MS)]);
  return after;
}

async function recover(refusal) {
  if (refusal.status === 409) {
    // The table has moved on, or the bot is still thinking from before a reload.
    await pause(SHORTEST_THOUGHT_MS);
  } else if (refusal.status === 404 && tableId) {
    forgetTable();
    const button = allTabs.recall("table") ? "Go to the new table" : "New table";
    if (table) await ask("This table has closed", `${capitalized(refusal.message)}.`, button);
    else warn(`This is a new table, because ${refusal.message.replace("the table", "your last one")}.`);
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

function askForGame() {
  const { betting, big_blinds, adaptive } = allTabs.recall("game") ?? {};
  selectGame(byId("game"), (game) => game.table.betting === betting && game.table.big_blinds === big_blinds);
  byId("style").value = adaptive ? "adaptive" : "";
  byId("game-dialog").showModal();
}

async function changeGame() {
  warn("");
  await request("DELETE", tablePath());
  forgetTable();
  allTabs.remember("game", { ...chosenGame(byId("game")).table, adaptive: byId("style").value === "adaptive" });
  return open();
}

async function download(file) {
  try {
    const content = new Blob([await request("GET", `${tablePath()}/${file}`)]);
    const link = element("a", { href: URL.createObjectURL(content), download: file });
    link.click();
    URL.revokeObjectURL(link.href);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    run(load);
  }
}

export function connectPlay() {
  connectControls((move) => take("move", move));
  onPress(byId("deal"), () => {
    // At once, so that an amount typed ahead has a field to go to.
    showButtons({ isOver: false });
    take("deal");
  });
  onPress(byId("review-last"), () => location.assign(`#review/${table.hand_number}/${table.id}`));
  for (const button of byId("downloads").querySelectorAll("button")) {
    onPress(button, () => download(button.dataset.file));
  }
  offerGames(byId("game"));
  onPress(byId("change-game"), askForGame);
  onPress(byId("stay"), () => byId("game-dialog").close());
  byId("game-form").addEventListener("submit", () => run(changeGame));
  addEventListener("pagehide", () => tableId && postOnLeaving(`${tablePath()}/away`));
  addEventListener("pageshow", ({ persisted }) => persisted && tableId && run(load));
}

export function showPlay() {
  run(load);
}
