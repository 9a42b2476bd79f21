// A group's or an account's open orders, and its trades of the day.
import { Badge, Empty, ErrorNote, html, number, orderPrice, Pager, Table, time, useApi, useUrlState, words } from "../../ui/index.js";
import { pathOf } from "../settings.js";

const PAGE = 100;

const seriesOf = (row) => (row.legs ? row.legs.map((leg) => leg.series).join(", ") : row.series);

function orderState(row) {
  if (row.source) return html`<${Badge} tone="draft">Seen on ${row.source}<//>`;
  if (row.cancelling) return html`<${Badge} tone="warning">Cancelling<//>`;
  return row.amending ? html`<${Badge} tone="info">Amending<//>` : html`<span class="muted">${words(row.state)}</span>`;
}

const TIME = { key: "at", label: "Time", render: (row) => time(row.at), class: "clock" };
const WHO = [{ key: "user", label: "Trading ID" }, { key: "account", label: "Account" }, { key: "id", label: "Order" }, { key: "series", label: "Series", render: seriesOf }];
const TERMS = [
  { key: "side", label: "Side", render: (row) => html`<span class=${row.side}>${words(row.side)}</span>` },
  { key: "price", label: "Price", num: true, render: (row) => orderPrice(row, number) },
  { key: "qty", label: "Quantity", num: true },
];

/** A page of rows that is kept fresh. It has a column for the account only where the rows name others. */
export function Listing({ settings, what, label, columns, empty, query }) {
  const [asked, setOffset] = useUrlState("offset", 0);
  const offset = Number(asked) || 0;
  const { data, error } = useApi(settings.new ? null : pathOf(settings, `${what}/`), { query: { ...query, limit: PAGE, offset }, every: 2000 });
  const named = data?.[what].some((row) => row.account && row.account !== settings.account);
  return html`
    ${error && html`<div class="pad"><${ErrorNote} error=${error} /></div>`}
    <${Table} label=${label} columns=${columns.filter((column) => named || column.key !== "account")} rows=${settings.new ? [] : data?.[what]} empty=${html`<${Empty} title=${empty} />`} />
    ${data && html`<${Pager} offset=${offset} limit=${PAGE} total=${data.total} onChange=${setOffset} />`}`;
}

export const Orders = ({ settings }) => html`<${Listing} settings=${settings} what="orders" label="Open orders" empty="No open orders" columns=${[
  TIME, ...WHO, ...TERMS,
  { key: "filled", label: "Filled", num: true },
  { key: "open", label: "Open", num: true },
  { key: "tif", label: "Validity", render: (row) => (row.tif === "day" ? "Day" : row.tif.toUpperCase()) },
  { key: "kind", label: "Kind", render: (row) => words(row.kind) },
  { key: "state", label: "State", render: orderState },
]} />`;

export const Trades = ({ settings }) => html`<${Listing} settings=${settings} what="trades" label="Trades" empty="No trades today" columns=${[
  TIME, ...WHO, ...TERMS,
  { key: "trade", label: "Trade", num: true, render: (row) => row.trade },
  { key: "kind", label: "Kind", render: (row) => (row.busted ? html`<${Badge} tone="warning">Cancelled<//>` : html`<span class="muted">${words(row.kind)}</span>`) },
]} />`;
