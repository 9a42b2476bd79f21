// Which accounts the screen lists, and in what order.
import { scaled } from "../ui/index.js";
import { highestUse, oncePerView, states, titleOf, trouble } from "./accounts.js";

/** @typedef {import("./accounts.js").AccountView} AccountView */
/** @typedef {(number | bigint)[]} Score the higher comes first, and a later part breaks a tie */
/**
 * @typedef {object} Row
 * @property {string} name
 * @property {number} depth
 * @property {boolean} folds whether it has accounts below it
 * @property {boolean} folded
 * @property {number} troubled how many below it need attention
 * @property {number} worst the most `trouble` below it
 */
/** @typedef {{view: AccountView, score: Score, troubled: number, worst: number, children: Branch[]}} Branch */

const ONLY_COVERED = 1; // the `trouble` of one that a stop or block above it covers

/** @param {AccountView} view */
const share = (view) => highestUse(view)?.share ?? -1;
/** @param {keyof AccountView["counters"]} name @param {bigint} sign @returns {(view: AccountView) => Score} */
const money = (name, sign) => (view) => [view.counters[name] === null ? -Infinity : sign * scaled(view.counters[name])];

/**
 * Each column's first click puts its worst at the top. With `rises`, a parent takes the place of the worst below it.
 * @type {{key: string, label: string, num?: boolean, low?: boolean, rises?: boolean, score: (view: AccountView) => Score}[]}
 */
export const COLUMNS = [
  {
    key: "state",
    label: "State",
    rises: true,
    score: oncePerView((view) => [trouble(view), share(view), -scaled(view.counters.PNL)]),
  },
  { key: "utilization", label: "Highest Utilization", rises: true, score: (view) => [share(view)] },
  { key: "equity", label: "Equity", num: true, low: true, score: money("EQUITY", -1n) },
  { key: "profit", label: "Today's Profit", num: true, low: true, score: money("PNL", -1n) },
  { key: "margin", label: "Margin", num: true, score: money("MARGIN", 1n) },
  { key: "worst", label: "Worst Margin", num: true, score: money("WORST_MARGIN", 1n) },
  { key: "available", label: "Available", num: true, low: true, score: money("AVAILABLE", -1n) },
  { key: "orders", label: "Orders", num: true, score: (view) => [view.open_orders] },
];

/** @param {Score} a @param {Score} b */
function compare(a, b) {
  const at = a.findIndex((part, index) => part !== b[index]);
  return at < 0 ? 0 : a[at] > b[at] ? -1 : 1;
}

/** Full-width letters, which a Chinese keyboard types, find the same as plain ones. @param {string} text */
const plain = (text) => text.normalize("NFKC").toLowerCase();

/** Whether every word that was typed is in an account's names or its state. @param {string} query */
function matcher(query) {
  const typed = plain(query).split(/\s+/).filter(Boolean);
  return (/** @type {AccountView} */ view) => {
    if (!typed.length) return true;
    const names = [view.account, titleOf(view.account), view.participant];
    const text = plain([...names, ...states(view).map((state) => state.text)].join(" "));
    return typed.every((word) => text.includes(word));
  };
}

/**
 * The rows, and the first account that passes the filters itself. In the tree, those above it are listed with it.
 * `sort` is a column's key, that with a minus before it for the reverse, or "name". Empty, it is by state.
 * @param {Map<string, AccountView>} views
 * @param {{query: string, troubledOnly: boolean, flat: boolean, sort: string, folded: Set<string>}} asked
 */
export function arrange(views, { query, troubledOnly, flat, sort, folded }) {
  const column = COLUMNS.find(({ key }) => key === (sort.replace(/^-/, "") || "state"));
  const sign = sort.startsWith("-") ? -1 : 1;
  const matches = matcher(query);
  const filtered = Boolean(query || troubledOnly);
  /** @type {Map<string, Branch>} */
  const branches = new Map();
  /** @type {Branch[]} */
  const tops = [];
  /** @param {AccountView} view @returns {Branch} */
  function branchOf(view) {
    let branch = branches.get(view.account);
    if (!branch) {
      branch = { view, score: column?.score(view) ?? [], troubled: 0, worst: 0, children: [] };
      branches.set(view.account, branch);
      const parent = flat || view.parent === null ? undefined : views.get(view.parent);
      (parent ? branchOf(parent).children : tops).push(branch);
    }
    return branch;
  }
  const passing = new Set();
  for (const view of views.values()) {
    const listed = !flat || filtered || view.participant !== null;
    if (listed && (!troubledOnly || trouble(view)) && matches(view)) passing.add(branchOf(view).view.account);
  }

  /** @param {Branch[]} siblings */
  function order(siblings) {
    for (const branch of siblings) {
      order(branch.children);
      for (const child of branch.children) {
        const own = trouble(child.view);
        branch.troubled += child.troubled + Number(own > ONLY_COVERED);
        branch.worst = Math.max(branch.worst, child.worst, own);
        if (column?.rises && compare(child.score, branch.score) < 0) branch.score = child.score;
      }
    }
    siblings.sort((a, b) => sign * compare(a.score, b.score) || (a.view.account < b.view.account ? -1 : 1));
  }
  /** @type {Row[]} */
  const rows = [];
  /** @param {Branch[]} siblings @param {number} depth */
  function list(siblings, depth) {
    for (const { view, children, troubled, worst } of siblings) {
      const closed = !filtered && children.length > 0 && folded.has(view.account);
      rows.push({ name: view.account, depth, folds: children.length > 0, folded: closed, troubled, worst });
      if (!closed) list(children, depth + 1);
    }
  }
  order(tops);
  list(tops, 0);
  return { rows, first: rows.find(({ name }) => passing.has(name))?.name };
}
