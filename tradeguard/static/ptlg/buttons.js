// The emergency buttons and Unblock: asking, sending until it is in force, and keeping the receipt.
import { api, Button, confirm, createStore, haltOverFeed, html, live, may, plural, requestId, titleOf, useLive } from "../ui/index.js";
import { breachBlocks, isStopped, totals, viewsOf } from "./groups.js";

const ROUTES = { ptlg: "ptlgs", participant: "participants", clearer: "clearers", user: "trading-ids", account: "accounts" };
const HALTS = ["stop", "mass-cancel", "kill"];
const ATTEMPT_MS = 12_000;
const RETRY_MS = 500;
const SECOND_WAY_MS = 700;
const MOST_RECEIPTS = 3;

export const BUTTONS = {
  stop: { label: "Stop", icon: "stop", effect: "New orders and amendments are refused. Open orders stay in the market and can still trade." },
  unstop: { label: "Unstop", icon: "play" },
  "mass-cancel": { label: "Mass Order Cancellation", icon: "trash", effect: "Every open order, quote and waiting block trade is cancelled. New orders are still accepted." },
  kill: { label: "Kill Switch", icon: "power", effect: "New orders are refused and every open order is cancelled, in one step. Only a Risk Limit Manager can lift the stop." },
  unblock: { label: "Unblock", icon: "unlock", effect: "Its orders are accepted again, unless something else blocks them." },
};

/** Each press is {id, action, target, detail, state: sending, done, refused or abandoned, reply, error}. */
export const presses = createStore({ list: [] });

const find = (id) => presses.get().list.find((entry) => entry.id === id);
export const amend = (id, changes) => presses.set({ list: presses.get().list.map((entry) => (entry.id === id ? { ...entry, ...changes } : entry)) });
export const dismiss = (id) => presses.set({ list: presses.get().list.filter((entry) => entry.id !== id) });

addEventListener("beforeunload", (event) => presses.get().list.some((entry) => entry.state === "sending") && event.preventDefault());

const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
const isSettled = (entry) => entry.state === "done" && !entry.reply.remaining && !entry.waiting;
const mayPassLater = (error) => error.status === undefined || error.status === 0 || error.status === 429 || error.status >= 500;

/** A halt that HTTP doesn't answer at once goes over the websocket too: a browser has only six connections to a server. */
async function attempt(id, action, target, fields) {
  const signal = AbortSignal.timeout(ATTEMPT_MS);
  const path = `${ROUTES[target.field]}/${encodeURIComponent(target.name)}/${action}/`;
  const overHttp = api(path, { body: { ...fields, request_id: id }, signal, once: false });
  if (!HALTS.includes(action)) return overHttp;
  const reply = await Promise.race([overHttp.catch((error) => (mayPassLater(error) ? null : Promise.reject(error))), pause(SECOND_WAY_MS)]);
  if (reply || live.get().feed !== "live") return overHttp;
  const overFeed = haltOverFeed({ op: action.replace("-", "_"), field: target.field, name: target.name, request_id: id }, signal);
  return Promise.any([overHttp, overFeed]).catch(({ errors }) => Promise.reject(errors.find((error) => !mayPassLater(error)) ?? errors[0]));
}

/** What a press covered is read from the feed, whose first word may come after the reply. */
function noteCovered() {
  const state = live.get();
  for (const { id, target, reply, covered } of presses.get().list) {
    if (!reply || covered || !(target.field === "account" ? state.accounts : state.groups)) continue;
    const views = viewsOfTarget(state, target);
    const firms = [...new Set(views.map((view) => view.participant))];
    amend(id, { covered: views.map((view) => view.account ?? view.ptlg), firms, date: state.date });
  }
}
live.subscribe(noteCovered);

async function send(action, target, fields, detail) {
  const id = requestId();
  const same = (entry) => entry.target.field === target.field && entry.target.name === target.name;
  // An Unstop that is still being retried must never land after a newer stop.
  if (action === "stop" || action === "kill") {
    for (const entry of presses.get().list) {
      if (entry.state === "sending" && entry.action === "unstop") amend(entry.id, { state: "abandoned" });
    }
  }
  const finished = (entry) => (isSettled(entry) && !entry.explaining) || entry.state === "refused";
  const kept = presses.get().list.filter((entry, age) => !(finished(entry) && (same(entry) || age >= MOST_RECEIPTS - 1)));
  presses.set({ list: [{ id, action, target, detail, state: "sending" }, ...kept] });
  while (find(id)?.state === "sending") {
    try {
      const reply = await attempt(id, action, target, fields);
      amend(id, { state: "done", reply, remainedAtFirst: reply.remaining, at: Date.now() });
      return noteCovered();
    } catch (error) {
      if (!mayPassLater(error)) return amend(id, { state: "refused", error });
      amend(id, { error });
      await pause(RETRY_MS);
    }
  }
}

/** A target is {field, name}; a trading ID's also has its `ptlg`, its `open_orders` and its `stop_id`. */
export function viewsOfTarget({ groups, accounts }, { field, name, ptlg }) {
  if (field === "account") return accounts?.has(name) ? [accounts.get(name)] : [];
  return field === "user" ? viewsOf(groups, "ptlg", ptlg) : viewsOf(groups, field, name);
}

/** The views whose stops Unstop would lift. A parent account's lifts those below it too. */
export function stoppedIn(state, target) {
  if (target.field !== "account") return viewsOfTarget(state, target).filter(isStopped);
  const within = (view) => view && (view.account === target.name || within(state.accounts.get(view.parent)));
  return [...(state.accounts?.values() ?? [])].filter((view) => view.stop_id && within(view));
}

/** An account's target may have its display name as `title`. */
export const called = ({ field, name, title = titleOf(field, name) }) => (title ? `${name} (\u2068${title}\u2069)` : name);

function scope(target, views) {
  if (!views.length) return null;
  if (target.field === "account") {
    const orders = plural(views[0].open_orders, "open order");
    return `${views[0].participant ? `This account has ${orders}` : `This covers every account below it, and their ${orders}`}. Positions stay open.`;
  }
  const { users, open_orders } = totals(views);
  if (target.field === "user") return `This trading ID alone, with ${plural(target.open_orders, "open order")}.`;
  const reach = `${plural(users, "trading ID")} and ${plural(open_orders, "open order")}`;
  return target.field === "ptlg" ? `This group has ${reach}.` : `This covers ${plural(views.length, "group")}, ${reach}.`;
}

/** A firm's Unstop also lifts the stops that others made, each for a reason of their own. */
function confirmUnstop(target, stopped) {
  const noun = target.field === "account" ? "account" : "group";
  const body = html`<p>This lifts the stop on ${plural(stopped.length, noun)}, whoever stopped ${stopped.length === 1 ? "it" : "them"}:</p>
    <ul>${stopped.map((view) => html`<li>${view.account ?? view.ptlg}</li>`)}</ul>
    <p class="muted">To lift only one, press Unstop on that ${noun}. A trading ID's own stop stays.</p>`;
  return confirm({ title: `Unstop ${target.name}?`, body, action: "Unstop" });
}

export async function press(action, target) {
  const views = viewsOfTarget(live.get(), target);
  if (action === "unstop") {
    // It names the newest stop on this screen, so the engine refuses it if someone has stopped again since.
    const stopped = stoppedIn(live.get(), target);
    const stop_id = target.stop_id ?? Math.max(0, ...stopped.map((view) => view.stop_id));
    const wide = ["participant", "clearer"].includes(target.field) || stopped.some(({ account }) => account && account !== target.name);
    if (!wide || (await confirmUnstop(target, stopped))) send(action, target, { stop_id });
    return;
  }
  const { label, effect } = BUTTONS[action];
  const body = html`<p>${effect}</p><p class="muted">${scope(target, views)}</p><${WhyRefused} /><${VenueDown} /><${OutOfReach} />`;
  const whom = target.field === "clearer" ? `every participant of ${called(target)}` : called(target);
  if (await confirm({ title: `${label} for ${whom}?`, body, action: label, danger: true })) send(action, target, {});
}

export async function unblock(target, { check, tradable, label }) {
  const sure = await confirm({ title: `Unblock ${called(target)}?`, body: html`<p>This lifts its <strong>${label}</strong> block. ${BUTTONS.unblock.effect}</p>`, action: "Unblock" });
  if (sure) send("unblock", target, { check, tradable }, label);
}

// Only a live feed may disable a button: stale news must never keep anyone from the Kill Switch.
export const switchedOff = (state) => state.feed === "live" && !state.risk_enabled;

const OFF_NOTE = "Risk functions are off, so Kill Switch and the other buttons will be refused.";

export function WhyRefused() {
  const off = useLive((state) => !state.risk_enabled);
  return off && html`<p class="why-refused">${OFF_NOTE} Cancel at the trading program, or call exchange operations.</p>`;
}

function VenueDown() {
  const down = useLive((state) => state.venues_down?.join(" and "));
  return down && html`<p class="why-refused">The connection to ${down} is down. A stop works at once, but cancellations wait for it. To cancel now, call the venue.</p>`;
}

function OutOfReach() {
  const copies = useLive((state) => state.watching?.copies.join(" and "));
  return copies && html`<p class="muted">No button stops or cancels the orders that we only see on ${copies}.</p>`;
}

export const mayPress = (target) => may(target.field === "clearer" ? "halt_clearer" : "halt");

/** The buttons and unblocks as a menu's items. */
export function buttonItems(target) {
  if (!mayPress(target)) return [];
  const off = switchedOff(live.get());
  const views = viewsOfTarget(live.get(), target);
  const item = (action, disabled) => ({
    ...BUTTONS[action], danger: action === "kill", disabled: disabled || off, onClick: () => press(action, target),
    ...(off && action === "kill" && { label: "Kill Switch (refused: risk functions are off)" }),
  });
  const blocks = may("lift") && ["ptlg", "account"].includes(target.field) ? breachBlocks(views[0]) : [];
  return [
    item("stop"),
    may("lift") && item("unstop", target.field === "user" ? !target.stopped : !stoppedIn(live.get(), target).length),
    item("mass-cancel"),
    item("kill"),
    ...blocks.map((block) => ({ label: `Unblock ${block.label}`, icon: "unlock", disabled: off, onClick: () => unblock(target, block) })),
  ];
}

/** Each button keeps its place whatever the state, so that a push never moves another one under the pointer. */
export function Buttons({ target, stopped }) {
  const off = useLive(switchedOff);
  if (!mayPress(target)) return null;
  const button = (action, extra) => html`<${Button} icon=${BUTTONS[action].icon} disabled=${off} title=${off ? OFF_NOTE : undefined}
    onClick=${() => void press(action, target)} ...${extra}>${BUTTONS[action].label}<//>`;
  return html`<div class="row buttons">
    ${button("stop")}${may("lift") && button("unstop", { disabled: off || !stopped })}${button("mass-cancel")}${button("kill", { kind: "danger" })}
    <${WhyRefused} /><${VenueDown} />
  </div>`;
}
