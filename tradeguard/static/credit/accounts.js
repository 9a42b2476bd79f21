// What the Credit screen says about an account: its name, its money, its state and its use of each limit.
import {
  api,
  Badge,
  createStore,
  cx,
  html,
  isNoLimit,
  live,
  me,
  number,
  permille,
  scaled,
  settingsChanged,
  setUrlState,
  url,
  useStore,
  words,
} from "../ui/index.js";

/** @typedef {import("../ui/account-frames.js").AccountView} AccountView */
/** @typedef {{account: string, title: string, pending?: number}} Listed */
/**
 * @typedef {object} Use
 * @property {string} counter
 * @property {string} label
 * @property {string} [tradable]
 * @property {string | number} value
 * @property {string | number} limit
 * @property {string | null} level the engine's
 * @property {number} share in tenths of a percent
 */

const RETRY_MS = 3000;
const CENT = scaled("0.01");
export const LEVELS = ["notice", "warning", "breach"];

/** The saved side of each account, by name. The buttons and the figures work without it. */
export const directory = createStore({ accounts: null });

export function followDirectory() {
  let latest = 0;
  async function load() {
    const mine = ++latest;
    try {
      /** @type {{accounts: Listed[]}} */
      const { accounts } = await api.get("accounts/");
      if (mine === latest) directory.set({ accounts: new Map(accounts.map((each) => [each.account, each])) });
    } catch {
      setTimeout(() => mine === latest && load(), RETRY_MS);
    }
  }
  settingsChanged.subscribe(load);
  load();
}

/** @param {string} name @returns {string} */
export const titleOf = (name) => directory.get().accounts?.get(name)?.title ?? "";
/** @param {string} name @returns {string} */
export const useTitle = (name) => useStore(directory, () => titleOf(name));
/** @param {string} name @returns {AccountView | undefined} */
export const viewOf = (name) => live.get().accounts?.get(name);
/** @param {string} name @returns {AccountView | undefined} */
export const useAccount = (name) => useStore(live, () => viewOf(name));

/** What the buttons act on. @param {string} name */
export const targetOf = (name) => ({ field: "account", name, title: titleOf(name) });

/** Operations see every clearer's, and two may have the same code. @param {AccountView} view */
export const shortName = ({ account, clearer }) =>
  (me.scope !== "exchange" || clearer === me.firm) && account.startsWith(`${clearer}_`)
    ? account.slice(clearer.length + 1)
    : account;

/** Shows an account in the lower panel. @param {string | null} account */
export const select = (account, push = true) => setUrlState({ account, offset: null, before: null }, { push });

/** @param {string} account @param {string} counter @param {string} [tradable] */
export const whyUrl = (account, counter, tradable) => url("/why/", { account, counter, tradable });

/** An amount from `scaled`, as text with its cents. @param {bigint} amount */
export function toCents(amount) {
  const digits = String((amount < 0n ? -amount : amount) / CENT).padStart(3, "0");
  return `${amount < 0n ? "-" : ""}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

/**
 * To the cent, so that a column lines up. With `gain`, a profit has its plus sign. Red is kept for a breach.
 * @param {{value: string | number | null | undefined, gain?: boolean, level?: string | null}} props
 */
export function Money({ value, gain, level }) {
  if (value === null || value === undefined) return null;
  const amount = scaled(value);
  const [whole, cents] = toCents(amount < 0n ? -amount : amount).split(".");
  const sign = amount < 0n ? "−" : gain && amount > 0n ? "+" : "";
  const tone = level ? `text-${level}` : sign === "+" ? "text-ok" : amount === 0n && "muted";
  return html`<span class=${cx("money", tone)}>${sign}${number(whole)}<small>.${cents}</small></span>`;
}

/** Equity and the credit line, and the part of them that margin takes. @param {AccountView} view */
export function funds({ counters, limits }) {
  if (counters.AVAILABLE === null) return null;
  const all = scaled(counters.EQUITY) + scaled(limits.CREDIT_LINE);
  return { all, taken: all - scaled(counters.AVAILABLE) };
}

/**
 * A view never changes, so what is worked out from it is kept with it.
 * @template T
 * @param {(view: AccountView) => T} work
 * @returns {(view: AccountView) => T}
 */
export function oncePerView(work) {
  const known = new WeakMap();
  return (view) => (known.has(view) ? known : known.set(view, work(view))).get(view);
}

/** The counters that have a limit, in a fixed order. */
export const uses = oncePerView((view) => {
  const { counters, limits, levels } = view;
  /** @type {Use[]} */
  const all = [];
  /** @param {Omit<Use, "level" | "share">} use @param {string | undefined} level */
  function add(use, level) {
    if (isNoLimit(use.limit)) return;
    all.push({ ...use, level: level ?? null, share: Number(permille(use.value, use.limit) ?? Infinity) });
  }
  const [loss, cover] = [-scaled(counters.PNL), funds(view)];
  add({ counter: "LOSS", label: "Loss", value: toCents(loss > 0n ? loss : 0n), limit: limits.MAX_LOSS }, levels.LOSS);
  if (cover) {
    const limit = toCents(cover.all > 0n ? cover.all : 0n);
    add({ counter: "AVAILABLE", label: "Funds", value: toCents(cover.taken), limit }, levels.AVAILABLE);
  }
  const margin = { counter: "WORST_MARGIN", label: "Margin", value: counters.WORST_MARGIN, limit: limits.MAX_MARGIN };
  add(margin, levels.WORST_MARGIN);
  for (const [tradable, gauges] of Object.entries(view.tradables)) {
    for (const [counter, value] of Object.entries(gauges.counters)) {
      const label = `${words(counter)} ${tradable}`;
      add({ counter, tradable, label, value, limit: gauges.limits[`MAX_${counter}`] }, gauges.levels[counter]);
    }
  }
  return all;
});

/** @param {Use | undefined} use */
const rank = (use) => LEVELS.indexOf(use?.level ?? "");

/** The counter at the highest level, and of those the nearest to its limit. */
export const highestUse = oncePerView((view) =>
  uses(view).reduce(
    (most, use) => (!most || (rank(use) - rank(most) || use.share - most.share) > 0 ? use : most),
    /** @type {Use | undefined} */ (undefined),
  ),
);

/** @param {AccountView} view */
export const isBlocked = (view) => view.blocks.includes("LOSS");
/** @param {AccountView} view */
export const isShort = (view) => view.levels.AVAILABLE === "breach";

/** How badly an account needs a look. A block comes before a stop, which someone has chosen. @param {AccountView} view */
export function trouble(view) {
  const level = rank(highestUse(view));
  const covered = view.from_above.some((block) => block !== "LIQUIDATE_ONLY");
  const warns = level >= 1 || view.stale > 0;
  const signs = [covered, level >= 0, warns, view.remaining, view.blocks.length, level >= 2, isBlocked(view)];
  return signs.findLastIndex(Boolean) + 1;
}

/** The tone of each degree of `trouble`. */
export const TONES = ["ok", "info", "notice", "warning", "warning", "breach", "breach", "breach"];

/** @param {AccountView} view @returns {{text: string, tone: string, icon?: string, title?: string}[]} */
export function states(view) {
  const { blocks, from_above: above, remaining } = view;
  const level = highestUse(view)?.level;
  const over = uses(view).some(
    (use) => use.level === "breach" && use.counter !== "AVAILABLE" && !(use.counter === "LOSS" && isBlocked(view)),
  );
  const closing = view.limits.LIQUIDATE_ONLY === 1 || above.some((block) => block !== "STOP");
  const stopped = blocks.includes("STOP");
  return [
    stopped && { tone: "stopped", icon: "stop", text: "Stopped" },
    !stopped && above.includes("STOP") && { tone: "breach", icon: "stop", text: "Stopped above" },
    isBlocked(view) && { tone: "breach", icon: "lock", text: "Blocked: Loss" },
    isShort(view) && { tone: "breach", text: "Short of funds" },
    over && { tone: "breach", text: "Over a limit" },
    level && level !== "breach" && { tone: level, text: words(level) },
    view.stale > 0 && { tone: "warning", text: "Stale marks" },
    closing && !isBlocked(view) && { tone: "info", text: "Liquidate only" },
    remaining > 0 && { tone: "warning", text: `${number(remaining)} to cancel` },
  ].filter((state) => typeof state === "object" && state !== null);
}

/**
 * With `most`, the rest are counted, to fit the tree. `below` is a badge for the trouble further down.
 * @param {{view: AccountView, most?: number, below?: unknown}} props
 */
export function AccountState({ view, most = Infinity, below }) {
  const all = states(view);
  const rest = all.slice(most).map(({ text }) => text);
  return html`<span class="states">
    ${all.length === 0 && !below && html`<span class="trading">Trading</span>`}
    ${all.slice(0, most).map(({ text, ...badge }) => html`<${Badge} ...${badge}>${text}<//>`)}
    ${rest.length > 0 && html`<${Badge} title=${rest.join(", ")}>+${rest.length}<//>`}
    ${below}
  </span>`;
}
