// Flatten: a preview of the closing orders, and then a receipt that follows their fills.
import {
  api,
  Badge,
  Button,
  Callout,
  Empty,
  ErrorNote,
  Field,
  Form,
  html,
  Loaded,
  Loading,
  may,
  number,
  openDialog,
  plural,
  stylesheet,
  Table,
  useApi,
  useDebounced,
  useState,
} from "../ui/index.js";
import { showMark } from "./mark.js";

/**
 * @typedef {{account: string, title: string, participant: string, series: string, position: number,
 *   mark: string | null, working: number, side: "buy" | "sell", qty: number, price: string | null,
 *   stale: boolean, obstacle: string | null}} Row
 * @typedef {{results: Row[], more: boolean, trading: number, users: {user: string, participant: string}[]}} Closeout
 * @typedef {{account: string, series: string, side: string, qty: number, price: string | null,
 *   text: string | null}} Sent
 * @typedef {{before: Row[], sent: Sent[]}} Sending
 * @typedef {{band: string, option_band: string, rest: boolean}} Terms
 * @typedef {{key: string, label: string, num?: boolean, class?: string, render?: (row: Row) => unknown}} Column
 */

const POLL_MS = 700;
const styles = stylesheet(new URL("./flatten.css", import.meta.url));
const WAYS = [
  [false, "Cancel it"],
  [true, "Leave it working today"],
];

/** @type {(row: {account: string, series: string}) => string} */
const keyOf = ({ account, series }) => `${account}\n${series}`;
/** @type {(rows: Row[], size: (row: Row) => number) => number} */
const total = (rows, size) => rows.reduce((sum, row) => sum + Math.abs(size(row)), 0);
/** @type {(row: {position: number}) => string} */
const held = ({ position }) => (position ? `${position > 0 ? "Long" : "Short"} ${number(Math.abs(position))}` : "Flat");

/** @type {(account: string, rows: Row[]) => (Column | false)[]} */
const naming = (account, rows) => [
  rows.some((row) => row.account !== account) && {
    key: "account",
    label: "Account",
    render: (row) => html`<span title=${row.account}>${row.title || row.account}</span>`,
  },
  { key: "series", label: "Series" },
];

/** @param {Row} row */
function hindrance(row) {
  const notes = [
    row.working > 0 && `${number(row.working)} are in open orders already.`,
    !row.mark && "It has no mark, so give a price.",
    row.stale && "The market may have left this band.",
    row.obstacle && `${row.obstacle}.`,
  ];
  return notes.filter(Boolean).join(" ");
}

/**
 * It is not refreshed, so what is sent is what was seen. The engine cuts each order to what is left by then.
 * @param {{account: string, path: string, terms: Terms, setTerms: (terms: Terms) => void,
 *   users: Record<string, string>, setUsers: (users: Record<string, string>) => void,
 *   onSent: (sending: Sending) => void, close: () => void}} props
 */
function Preview({ account, path, terms, setTerms, users, setUsers, onSent, close }) {
  const asked = useDebounced(terms);
  const from = useApi(path, /** @type {any} */ ({ query: asked }));
  const [typed, setTyped] = useState(/** @type {Record<string, {qty?: string, price?: string}>} */ ({}));
  /** @type {Closeout | undefined} */
  const closeout = from.data;
  const rows = closeout?.results ?? [];
  /** @type {(participant: string) => string[]} */
  const idsOf = (participant) =>
    closeout?.users.filter((each) => each.participant === participant).map(({ user }) => user) ?? [];
  /** @type {(row: Row, field: "qty" | "price") => string} */
  const value = (row, field) =>
    (field === "price" && row.mark ? undefined : typed[keyOf(row)]?.[field]) ?? String(row[field] ?? "");
  /** @type {(row: Row) => boolean} */
  const ready = (row) => row.qty > 0 && !row.obstacle;
  const chosen = rows.filter((row) => ready(row) && Number(value(row, "qty")) > 0 && value(row, "price"));
  const participants = [...new Set(chosen.map((row) => row.participant))];

  /** @type {(row: Row, field: "qty" | "price", label: string, limits: object) => unknown} */
  const input = (row, field, label, limits) => html`<input type="number" class="num closing" ...${limits}
    aria-label="${label} of ${row.series} for ${row.account}" value=${value(row, field)}
    onInput=${(/** @type {{target: HTMLInputElement}} */ { target }) =>
      setTyped({ ...typed, [keyOf(row)]: { ...typed[keyOf(row)], [field]: target.value } })} />`;
  /** @type {(Column | false)[]} */
  const columns = [
    ...naming(account, rows),
    { key: "position", label: "Position", num: true, render: held },
    { key: "mark", label: "Mark", num: true, render: showMark },
    {
      key: "qty",
      label: "Order",
      num: true,
      render: (row) =>
        ready(row) &&
        html`<span class=${row.side}>${row.side === "buy" ? "Buy" : "Sell"}</span> ${input(row, "qty", "Quantity", { min: 0, max: row.qty })}`,
    },
    {
      key: "price",
      label: "At worst",
      num: true,
      render: (row) => ready(row) && (row.mark ? number(row.price) : input(row, "price", "Price", { step: "any" })),
    },
    rows.some(hindrance) && { key: "obstacle", label: "Note", class: "wrap", render: hindrance },
  ];

  /** @param {{reason?: string}} values */
  async function send({ reason }) {
    const orders = chosen.map((row) => ({
      account: row.account,
      user: users[row.participant],
      series: row.series,
      side: row.side,
      qty: Number(value(row, "qty")),
      price: value(row, "price"),
    }));
    onSent({ before: rows, sent: (await api.post(path, { ...asked, orders, reason })).results });
  }
  /** @type {(name: keyof Terms) => object} */
  const term = (name) => ({
    value: terms[name],
    error: from.error?.fields[name],
    onChange: (/** @type {string | boolean} */ to) => setTerms({ ...terms, [name]: to }),
  });
  if (closeout && !rows.length) return html`<${Empty} icon="check" title="There is no position to close" />`;
  const actions = html`<${Button} icon="refresh" onClick=${from.reload}>Refresh<//>`;
  return html`<${Form} danger submit="Send ${plural(chosen.length, "order")}" onSubmit=${send} onCancel=${close}
    actions=${actions} disabled=${!chosen.length || from.loading || asked !== terms}>
    <p class="muted">These orders pass stops, blocks and limits, but only as far as they close a position.</p>
    ${
      Boolean(closeout?.trading) &&
      html`<${Callout} tone="warning">${plural(closeout?.trading, "account is", "accounts are")} not stopped, and could open
        new positions. Press Kill Switch first.<//>`
    }
    ${closeout?.more && html`<${Callout} tone="warning">There are more positions than these. Flatten the accounts below this one, in turn.<//>`}
    <div class="closing-terms">
      <${Field} label="Band for futures, %" inputmode="decimal" required ...${term("band")} />
      <${Field} label="Band for options, %" inputmode="decimal" required ...${term("option_band")} />
      <${Field} label="What doesn't fill at once" options=${WAYS} ...${term("rest")} />
      ${participants.map(
        (participant) => html`<${Field} key=${participant} label="Trading ID of ${participant}" required
          placeholder="Choose…" options=${idsOf(participant)} codes="user" value=${users[participant]}
          onChange=${(/** @type {string} */ user) => setUsers({ ...users, [participant]: user })} />`,
      )}
      <${Field} name="reason" label="Reason (optional)" maxlength="500" />
    </div>
    <${ErrorNote} error=${from.error && { lines: from.error.general }} />
    ${closeout && html`<div class="card"><${Table} tall label="Closing orders" columns=${columns} rows=${rows} rowKey=${keyOf} /></div>`}
    ${!closeout && !from.error && html`<${Loading} />`}
  <//>`;
}

/** @param {{account: string, path: string, sending: Sending, onAgain: () => void, close: () => void}} props */
function Receipt({ account, path, sending, onAgain, close }) {
  const from = useApi(path, /** @type {any} */ ({ every: POLL_MS }));
  const before = new Map(sending.before.map((row) => [keyOf(row), row]));
  const orders = new Map(sending.sent.map((order) => [keyOf(order), order]));
  /** @param {Row} row */
  const order = (row) => {
    const sent = orders.get(keyOf(row));
    return sent?.qty
      ? `${sent.side === "buy" ? "Buy" : "Sell"} ${number(sent.qty)}, limit ${number(sent.price)}`
      : "None";
  };
  /** @param {Row} row */
  const outcome = (row) => {
    const sent = orders.get(keyOf(row));
    if (!row.position) return html`<${Badge} tone="ok">Flat<//>`;
    if (sent?.text) return `${sent.text}.`;
    if (row.working) return html`<${Badge} tone="info">Working<//>`;
    const closed = Math.abs(before.get(keyOf(row))?.position ?? 0) - Math.abs(row.position);
    return sent && closed < sent.qty ? "The order ended before it had filled." : "No order was sent for what is left.";
  };
  /** @param {Closeout} closeout */
  const show = ({ results, more }) => {
    const gone = more ? [] : sending.before.map((row) => ({ ...row, position: 0, working: 0 }));
    const rows = [...new Map([...gone, ...results].map((row) => [keyOf(row), row])).values()];
    /** @type {(Column | false)[]} */
    const columns = [
      ...naming(account, rows),
      { key: "before", label: "Before", num: true, render: (row) => held(before.get(keyOf(row)) ?? { position: 0 }) },
      { key: "order", label: "Order", num: true, render: order },
      { key: "working", label: "Working", num: true },
      { key: "position", label: "Left", num: true, render: (row) => (row.position ? held(row) : "0") },
      { key: "outcome", label: "Outcome", class: "wrap", render: outcome },
    ];
    const left = total(rows, (row) => row.position);
    const working = total(rows, (row) => Math.min(row.working, Math.abs(row.position)));
    const rest = `${more ? "Over " : ""}${plural(left, "contract is", "contracts are")} left, with ${number(working)} working.`;
    return html`
      <${Callout} tone=${left ? "warning" : "ok"} role="status">
        <strong>${left ? rest : "Nothing is left."}</strong>
        ${working > 0 && " A Kill Switch or a Mass Order Cancellation cancels what is working."}
      <//>
      <div class="card"><${Table} tall label="Receipt" columns=${columns} rows=${rows} rowKey=${keyOf} /></div>
      <div class="row end">
        ${left > working && html`<${Button} onClick=${onAgain}>Flatten the rest…<//>`}
        <${Button} kind="primary" onClick=${close}>Done<//>
      </div>`;
  };
  return html`<div class="stack"><${Loaded} from=${from}>${show}<//></div>`;
}

/** @param {{account: string, close: () => void}} props */
function Flatten({ account, close }) {
  const [terms, setTerms] = useState({ band: "1", option_band: "10", rest: false });
  const [users, setUsers] = useState({});
  const [sending, setSending] = useState(/** @type {Sending | null} */ (null));
  const common = { account, close, path: `accounts/${encodeURIComponent(account)}/flatten/` };
  if (sending) return html`<${Receipt} ...${common} sending=${sending} onAgain=${() => setSending(null)} />`;
  return html`<${Preview} ...${common} ...${{ terms, setTerms, users, setUsers }} onSent=${setSending} />`;
}

/**
 * Opens the dialog for an account and all below it.
 * @param {string} account
 */
export async function flatten(account) {
  await styles;
  /** @param {() => void} close */
  const body = (close) => html`<${Flatten} account=${account} close=${() => close()} />`;
  await openDialog({ title: `Flatten ${account}`, wide: true, body });
}

/** @param {{account: string, small?: boolean}} props */
export const FlattenButton = ({ account, small }) =>
  may("flatten") && html`<${Button} small=${small} onClick=${() => flatten(account)}>Flatten…<//>`;

/**
 * The next step on the receipt of an account's Kill Switch.
 * @param {{action: string, state: string, target: {field: string, name: string}}} entry
 */
export const offerFlatten = ({ action, state, target }) =>
  action === "kill" &&
  state === "done" &&
  target.field === "account" &&
  html`<p>It closes no position. <${FlattenButton} small account=${target.name} /></p>`;
