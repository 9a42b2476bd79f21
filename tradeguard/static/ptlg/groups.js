// What the screen says about groups: their names, their state, and the tree that they form.
import { Badge, html, isNoLimit, permille, plural, setUrlState, url, useLive, withTitle, words } from "../ui/index.js";

const BLOCK_WORDS = { ORDER_RATE: "Order rate", EXPOSURE: "Exposure", THROTTLE: "Throttle", POSITION: "Position" };
const SUMMED = ["breaches", "warnings", "notices", "open_orders", "remaining"];

export const useView = (ptlg) => useLive((state) => state.groups?.get(ptlg));

/** A group has no buttons until the roll makes it. The engine's view says so first, since the settings may lag. */
export const isComing = (view, settings) => !view && settings?.new;

export function shortName({ ptlg, clearer, participant }) {
  const prefix = `${clearer}_${participant}_`;
  return ptlg.startsWith(prefix) ? ptlg.slice(prefix.length) : ptlg;
}

/** "POSITION:HSIF" as its check, its tradable and its name in words. */
export function readBlock(block) {
  const [check, ...rest] = block.split(":");
  const tradable = rest.join(":") || undefined;
  return { check, tradable, label: [BLOCK_WORDS[check] ?? words(check), tradable].filter(Boolean).join(" ") };
}

export const isStopped = (view) => Boolean(view?.blocks.includes("STOP"));
export const breachBlocks = (view) => (view?.blocks ?? []).filter((block) => block !== "STOP").map(readBlock);
export const stoppedIds = (view) => view?.stopped_users.length ?? 0;
export const needsAttention = (view) => Boolean(view && (view.blocks.length || view.warnings || view.notices || view.remaining || view.frozen_quotes.length || stoppedIds(view)));
export const whyUrl = (ptlg, counter, tradable) => url("/why/", { ptlg, counter, tradable });

/** Shows a group, participant or clearer in the lower panel. */
export function select(target, { push = true, ...view } = {}) {
  setUrlState({ ptlg: null, participant: null, clearer: null, tradable: null, chart: null, before: null, when: null, offset: null, ...target, ...view }, { push });
}

export const limitOf = (counter) => counter.replace(/_(LONG|SHORT)$/, "");

const usesOfView = new WeakMap();

/** The group's counters that have a limit, from the nearest to it. Of its positions, only the fullest is among them. */
export function uses(view) {
  if (!view) return [];
  if (!usesOfView.has(view)) {
    const all = Object.entries(view.counters)
      .map(([counter, value]) => ({ counter, value, limit: view.limits[limitOf(counter)], level: view.levels[counter] ?? null }))
      .concat(view.fullest_position ?? [])
      .filter(({ limit }) => !isNoLimit(limit))
      .map((use) => ({ ...use, share: Number(permille(use.value, use.limit) ?? Infinity), label: `${words(use.counter)} ${use.tradable ?? ""}`.trim() }));
    usesOfView.set(view, all.sort((a, b) => (b.share > a.share) - (b.share < a.share)));
  }
  return usesOfView.get(view);
}

/** A group's state as badges: {text, tone, icon, title}. With `brief`, a stopped group's blocks go unnamed, to fit the tree. */
function states(view, settings, brief) {
  if (!view) return [settings?.new ? { tone: "draft", text: settings.held ? "New, but held" : "From the next day" } : { text: "Unknown" }];
  const blocks = breachBlocks(view).map((block) => block.label);
  const named = brief && isStopped(view) ? "" : `: ${blocks.length === 1 ? blocks[0] : `${blocks.length} checks`}`;
  const ids = stoppedIds(view);
  const level = view.warnings ? "warning" : view.notices ? "notice" : "trading";
  return [
    isStopped(view) && { tone: "stopped", icon: "stop", text: "Stopped" },
    blocks.length > 0 && { tone: "breach", icon: "lock", text: `Blocked${named}`, title: blocks.join(", ") },
    !view.blocks.length && { tone: level, text: words(level) },
    view.limits.REDUCE_ONLY === 1 && { tone: "info", text: "Reduce only" },
    view.frozen_quotes.length > 0 && { tone: "warning", text: "Quotes frozen", title: view.frozen_quotes.join(", ") },
    ids > 0 && { tone: "breach", text: `${plural(ids, "ID")} stopped` },
    view.remaining > 0 && { tone: "warning", text: `${view.remaining} to cancel` },
    settings?.deleted && { tone: "draft", text: settings.held ? "Deletion is held" : "Deleted at the roll" },
  ].filter(Boolean);
}

export const GroupState = ({ view, settings, brief }) => html`<span class="states">
  ${states(view, settings, brief).map(({ text, ...badge }) => (badge.tone === "trading"
    ? html`<span class="trading">${text}</span>`
    : html`<${Badge} ...${badge}>${text}<//>`))}
</span>`;

export function totals(views) {
  const sum = { stopped: 0, blocked: 0, users: 0, rate: 0, ...Object.fromEntries(SUMMED.map((key) => [key, 0])) };
  for (const view of views) {
    for (const key of SUMMED) sum[key] += view[key];
    sum.stopped += isStopped(view);
    sum.blocked += view.blocks.length > isStopped(view);
    sum.users += Number(view.counters.ACTIVE_USERS);
    sum.rate += Number(view.counters.ORDER_RATE);
  }
  return sum;
}

export const FirmState = ({ sum }) => html`<span class="states">
  ${sum.stopped > 0 && html`<${Badge} tone="stopped" icon="stop">${sum.stopped} stopped<//>`}
  ${sum.blocked > 0 && html`<${Badge} tone="breach" icon="lock">${sum.blocked} blocked<//>`}
</span>`;

const order = (group) => [group.clearer, group.participant, group.base ? "" : group.ptlg].join("\0");

/** Every group that the engine or the database knows, in the tree's order. Either alone is enough for the buttons. */
export function listGroups(views, settings) {
  const all = new Map([...(settings ?? []), ...(views ?? [])]);
  return [...all.values()]
    .map(({ ptlg, clearer, participant, base }) => ({ ptlg, clearer, participant, base, order: order({ ptlg, clearer, participant, base }) }))
    .sort((a, b) => (a.order < b.order ? -1 : 1));
}

/** Whether every word that was typed is in the group's names, its trading IDs, its state or its highest counter. */
export function matches(group, query, { view, settings, ids = [] }) {
  if (!query) return true;
  const [use] = uses(view);
  const shown = [...states(view, settings).flatMap(({ text, title }) => [text, title]), use?.share > 0 ? use.label : ""];
  const text = [...["ptlg", "clearer", "participant"].map((field) => withTitle(field, group[field])), ...ids.map((id) => withTitle("user", id)), ...shown].join(" ").toLowerCase();
  return query.toLowerCase().split(/\s+/).every((word) => text.includes(word));
}

/** The tree as flat rows: {key, field, name, depth}, and a group's `group`. */
export function treeRows(groups, collapsed) {
  const rows = [];
  let above = {};
  for (const group of groups) {
    const firms = [["clearer", `clearer:${group.clearer}`], ["participant", `participant:${group.participant}`]];
    const hiddenBelow = firms.findIndex(([, key]) => collapsed.has(key));
    firms.forEach(([field, key], depth) => {
      const visible = hiddenBelow < 0 || depth <= hiddenBelow;
      if (visible && group[field] !== above[field]) rows.push({ key, field, name: group[field], depth });
    });
    if (hiddenBelow < 0) rows.push({ key: `ptlg:${group.ptlg}`, field: "ptlg", name: group.ptlg, depth: 2, group });
    above = group;
  }
  return rows;
}

/** The live views of a group, a participant or a clearer. */
export const viewsOf = (views, field, name) => [...(views?.values() ?? [])].filter((view) => view[field] === name);
