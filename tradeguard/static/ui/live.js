// The page's one websocket. Every page hears the status; those that ask also hear their groups and events.
import { accountsAfter } from "./account-frames.js";
import { ApiError } from "./api.js";
import { createStore, settingsChanged, useStore } from "./hooks.js";
import { useLayoutEffect } from "./preact.js";

// The server speaks at least every 500 ms, so two seconds of silence is a lost feed, whatever the socket says.
const SILENCE_MS = 2000;
const GIVE_UP_MS = 6000;
const RETRY_MS = 700;
const LOGGED_OUT = 4401;

/** `feed` is connecting, live or lost, and `why` says why it is lost. `groups` and `accounts` map a name to its view. */
export const live = createStore({
  feed: "connecting", why: "", loggedOut: false, heardAt: null,
  at: null, date: null, risk_enabled: true, matching: "", fault: null, venues_down: [], recovering: [], watching: null, groups: null, detail: null, accounts: null, accountFrames: 0, account_blocks: null,
});

const wanted = { groups: false, ptlg: null, accounts: false };
const listeners = new Set();
const receipts = new Map();
let socket, silence, stuck, asking, turnedAway;

function lose(why) {
  if (live.get().feed !== "lost" || live.get().why !== why) live.set({ feed: "lost", why });
}

function expectMore() {
  clearTimeout(silence);
  clearTimeout(stuck);
  silence = setTimeout(() => lose("The server is not answering."), SILENCE_MS);
  stuck = setTimeout(reconnect, GIVE_UP_MS);
}

function receive(message) {
  turnedAway = false;
  if (message.type === "detail") return live.set({ detail: message.detail });
  if (message.type === "accounts") return live.set({ accounts: accountsAfter(message), accountFrames: live.get().accountFrames + 1 });
  if (message.type === "receipt") return receipts.get(message.request_id)?.(message);
  expectMore();
  if (message.type === "lost") return lose(message.why);
  const { at, date, risk_enabled, matching, fault, venues_down, recovering, watching, account_blocks } = message;
  const changes = { feed: "live", why: "", heardAt: Date.now(), at, date, risk_enabled, matching, fault, venues_down, recovering, watching, account_blocks };
  const known = live.get().groups;
  if (message.type === "snapshot") {
    if (message.groups) changes.groups = new Map(message.groups.map((view) => [view.ptlg, view]));
  } else if (known && (message.groups || message.removed)) {
    changes.groups = new Map(known);
    for (const name of message.removed ?? []) changes.groups.delete(name);
    for (const fields of message.groups ?? []) changes.groups.set(fields.ptlg, { ...known.get(fields.ptlg), ...fields });
  }
  // A snapshot stands in for updates that this page has missed.
  const resumed = message.type === "snapshot" && (known || live.get().feed === "lost");
  const rolled = live.get().date && date !== live.get().date;
  const events = (message.events ?? []).filter(({ event }) => event !== "settings");
  live.set(changes);
  if (resumed || rolled || events.length < message.events?.length) settingsChanged.set({});
  if (message.type === "snapshot") events.push({ event: "alert" }); // the news of one may have been missed
  for (const event of events) listeners.forEach((listener) => listener(event));
}

function reconnect() {
  socket.onmessage = socket.onclose = socket.onopen = null;
  socket.close();
  clearTimeout(stuck);
  stuck = setTimeout(connect, RETRY_MS * (1 + Math.random()));
}

function connect() {
  socket = new WebSocket(`${location.protocol === "https:" ? "wss" : "ws"}://${location.host}/ws/live/`);
  stuck = setTimeout(reconnect, GIVE_UP_MS);
  socket.onopen = sendWanted;
  socket.onmessage = ({ data }) => receive(JSON.parse(data));
  socket.onclose = ({ code }) => {
    clearTimeout(silence);
    clearTimeout(stuck);
    // A new password gives this browser a new session, so only a second refusal in a row means that it has none.
    if (code === LOGGED_OUT && turnedAway) return live.set({ feed: "lost", loggedOut: true });
    turnedAway = code === LOGGED_OUT;
    lose(turnedAway ? "Checking your login." : "The server is not answering.");
    reconnect();
  };
}

function sendWanted() {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ type: "watch", ...wanted }));
}

function want(changes) {
  if (Object.entries(changes).every(([key, value]) => wanted[key] === value)) return;
  Object.assign(wanted, changes);
  clearTimeout(asking);
  asking = setTimeout(sendWanted);
}

export function startFeed() {
  if (socket) return;
  silence = setTimeout(() => lose("The server is not answering."), SILENCE_MS + RETRY_MS);
  connect();
}

/** Presses a button over the socket, which needs no database. It answers or throws as `api` does. */
export function haltOverFeed(halt, signal) {
  return new Promise((resolve, reject) => {
    signal.onabort = () => reject(new ApiError(0, null));
    receipts.set(halt.request_id, ({ status, reply }) => (reply.ok ? resolve(reply) : reject(new ApiError(status, reply))));
    socket.send(JSON.stringify({ type: "halt", ...halt }));
  }).finally(() => receipts.delete(halt.request_id));
}

/** One part of the status: useLive((state) => state.date). */
export const useLive = (select) => useStore(live, select);

export const watchGroups = () => want({ groups: true });
export const watchAccounts = () => want({ accounts: true });

/** A Map of the groups that this login may see, by name; null until it arrives. */
export function useGroups() {
  useLayoutEffect(watchGroups, []);
  return useLive((state) => state.groups);
}

/** One group with its tradables and trading IDs, kept live; null until it arrives. One group a page. */
export function useGroupDetail(ptlg) {
  useLayoutEffect(() => {
    want({ ptlg });
    return () => {
      want({ ptlg: null });
      live.set({ detail: null });
    };
  }, [ptlg]);
  return useLive(({ detail }) => (detail?.ptlg === ptlg ? detail : null));
}

/** Calls `listener` with each level, button, unblock or roll as it happens, until the returned function is called. */
export function onLiveEvent(listener) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** The newest alerts, which the shell keeps up to date; `list` is null until they arrive. */
export const alerts = createStore({ list: null });
