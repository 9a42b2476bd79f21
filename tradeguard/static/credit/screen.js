// The Credit screen: the tree of accounts in money, and one account's detail.
import { DraftBar, onKeyDown, showKeys, usePhone } from "../ptlg/frame.js";
import { Receipts } from "../ptlg/receipts.js";
import { isHeld } from "../ptlg/rows.js";
import { followSettings } from "../ptlg/settings.js";
import { Splitter } from "../ptlg/splitter.js";
import {
  Badge,
  Button,
  Empty,
  html,
  Loading,
  live,
  may,
  mount,
  number,
  plural,
  Search,
  Segmented,
  stylesheet,
  useEffect,
  useLive,
  useMemo,
  useRef,
  useState,
  useStore,
  useUrlState,
  watchAccounts,
} from "../ui/index.js";
import { addAccount } from "./account-actions.js";
import { directory, followDirectory, highestUse, isBlocked, isShort, select } from "./accounts.js";
import { offerFlatten } from "./flatten.js";
import { arrange } from "./ordering.js";
import { Alerts, Panel } from "./panel.js";
import { Tree } from "./tree.js";

/** @typedef {import("./accounts.js").AccountView} AccountView */
/** @typedef {Map<string, AccountView>} Views */

const REORDER_MS = 1000;
/** @type {[text: string, tone: string, test: (view: AccountView) => boolean][]} */
const COUNTED = [
  ["stopped", "stopped", (view) => view.blocks.includes("STOP")],
  ["blocked", "breach", isBlocked],
  ["short of funds", "breach", isShort],
  ["at warning", "warning", (view) => highestUse(view)?.level === "warning"],
  ["at notice", "notice", (view) => highestUse(view)?.level === "notice"],
  ["with stale marks", "warning", (view) => view.stale > 0],
];

/** Rises at most once a second, unless `paused`. Each row follows its own figures, but what reads every account waits for this. */
function useBeat(paused = () => false) {
  const [beat, setBeat] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => paused() || setBeat(live.get().accountFrames), REORDER_MS);
    return () => clearInterval(timer);
  }, []);
  return beat;
}

/** @param {{views: Views}} props */
function Summary({ views }) {
  const counts = useMemo(() => COUNTED.map(([, , test]) => [...views.values()].filter(test).length), [useBeat()]);
  const [stopped, blocked] = counts;
  useEffect(() => {
    const halted = [stopped && `${stopped} stopped`, blocked && `${blocked} blocked`].filter(Boolean).join(", ");
    document.title = `${halted && `(${halted}) `}Accounts · TradeGuard`;
  }, [stopped, blocked]);
  return html`
    <span class="muted">${plural(views.size, "account")}, in HKD</span>
    ${COUNTED.map(([text, tone], at) => counts[at] > 0 && html`<${Badge} tone=${tone}>${number(counts[at])} ${text}<//>`)}`;
}

function HowToBegin() {
  const steps = html`<ol class="steps">
    <li>Add an account for the firm, one below it for each client, and below those the accounts that trade.</li>
    <li>Load <a href="/credit/positions-files/">the morning's positions and equity</a>.</li>
    <li>Give each account a credit line or a maximum loss. Orders that name it are then checked against its money.</li>
  </ol>`;
  return html`<section class="card"><${Empty} icon="chart" title="There are no accounts yet">
    <p>An account holds positions overnight, and has its profit and its margin worked out before every order.</p>
    ${may("set_clearer") ? steps : html`<p>A clearer's Risk Limit Manager adds them.</p>`}
  <//></section>`;
}

/** The rows in their live order. None moves from under the pointer, the keyboard or an open menu. */
function useRows(/** @type {Views | null} */ views) {
  const box = useRef(null);
  const [[query], [show], [layout], [sort]] = ["q", "show", "as", "sort"].map((key) => useUrlState(key));
  const [folded, setFolded] = useState(new Set());
  const asked = { query: query.trim(), troubledOnly: show === "attention", flat: layout === "list", sort, folded };
  const changing = [useBeat(() => document.hidden || isHeld(box)), useStore(directory), views?.size];
  const { rows, first } = useMemo(() => arrange(views ?? new Map(), asked), [...changing, ...Object.values(asked)]);
  /** @param {string} [name] */
  function onFold(name) {
    const next = new Set(folded);
    if (name && !next.delete(name)) next.add(name);
    const folding = rows.filter((row) => row.folds);
    // The tops stay open, unless there is nothing else to fold.
    const all = folding.filter((row) => row.depth > 0 || folding.every(({ depth }) => depth === 0));
    setFolded(name ? next : new Set(rows.some((row) => row.folded) ? [] : all.map((row) => row.name)));
  }
  return { box, rows, first, onFold };
}

function Screen() {
  const phone = usePhone();
  /** @type {Views | null} */
  const views = useLive(() => live.get().accounts);
  useLive(() => live.get().accounts?.size);
  const lost = useLive(() => live.get().feed === "lost");
  const [query, setQuery] = useUrlState("q");
  const [show, setShow] = useUrlState("show", "all");
  const [layout, setLayout] = useUrlState("as", "tree");
  const [asked] = useUrlState("account");
  const { first, ...tree } = useRows(views);
  // The screen opens on its first row, and stays there, so that the buttons keep their target.
  const opening = useRef(first);
  if (!views?.has(opening.current ?? "")) opening.current = first;
  const account = asked || (phone ? undefined : opening.current);

  /** @param {KeyboardEvent & {target: HTMLElement}} event */
  function openFirst(event) {
    if (event.key !== "Enter" || !first) return;
    select(first);
    event.target.blur(); // so that the next key is a shortcut, and not more of the search
  }
  const filters = html`
    <${Search} label="Find an account" value=${query} onChange=${setQuery} onKeyDown=${openFirst} />
    <${Segmented} label="Which accounts" options=${[["all", "All"], ["attention", "Needs attention"]]} value=${show} onChange=${setShow} />
    <${Segmented} label="Layout" options=${[["tree", "Tree"], ["list", "List"]]} value=${layout} onChange=${setLayout} />`;
  const none = query.trim()
    ? "No account matches"
    : show === "all"
      ? "No account trades yet"
      : "No account needs attention";
  const waiting = lost
    ? html`<${Empty} icon="alert" title="The figures will show when the feed is back" />`
    : html`<${Loading} />`;
  const listed = tree.rows.length
    ? html`<${Tree} ...${tree} selected=${account} />`
    : html`<${Empty} icon="search" title=${none} />`;
  const list = html`<section class="card tree-card" aria-label="Accounts">${views ? listed : waiting}</section>`;
  const panel = html`<${Panel} account=${account} missing=${Boolean(account && views && !views.has(account))} />`;
  const empty = views?.size === 0 && html`<${HowToBegin} />`;
  const add = html`<${Button} needs="set_clearer" icon="plus" onClick=${() => addAccount()}>Add account<//>`;

  if (phone) {
    const back = html`<div><${Button} kind="quiet" icon="left" onClick=${() => select(null)}>All accounts<//></div>`;
    return html`<div class="monitor credit phone">
      <h1 class="sr-only">Accounts</h1>
      <${Receipts} next=${offerFlatten} />
      ${(empty || !account) && html`<div class="row toolbar">${!empty && filters}${add}</div>`}
      ${empty || (account ? [back, panel] : html`${list}<${Alerts} />`)}
      <${DraftBar} />
    </div>`;
  }
  return html`<div class="monitor credit">
    <div class="row toolbar">
      <h1>Accounts</h1>
      ${!empty && filters}
      <div class="row grow summary live-data">${views && !empty && html`<${Summary} views=${views} />`}</div>
      <${DraftBar} />
      ${add}
      <${Button} kind="quiet" icon="info" label="Keyboard shortcuts" onClick=${showKeys} />
    </div>
    ${empty || html`${list}<${Splitter} /><div class="lower">${panel}</div>`}
    <${Receipts} next=${offerFlatten} />
  </div>`;
}

watchAccounts();
followSettings();
followDirectory();
addEventListener("keydown", onKeyDown);
await Promise.all(["../ptlg/monitor.css", "./screen.css"].map((path) => stylesheet(new URL(path, import.meta.url))));
mount(Screen);
