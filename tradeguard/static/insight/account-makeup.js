// What made an account's loss or margin: by series, and by commodity.
import { showMark } from "../credit/mark.js";
import { SCENARIOS } from "../credit/scenarios.js";
import { Card, html, number, Table, url } from "../ui/index.js";

/** @typedef {Record<string, any>} Row */

const ACCOUNT = {
  key: "account",
  label: "Account",
  render: (/** @type {Row} */ row) => html`<a href=${url("/credit/", { account: row.account })}>${row.account}</a>`,
};
const SERIES = { key: "series", label: "Series", sort: true };
const amount = (/** @type {string} */ key, /** @type {string} */ label) => ({ key, label, num: true, sort: true });

/** @param {Row} row */
function move({ opening_price: from, mark, stale }) {
  if (mark === null) return html`<span class="muted">No mark yet</span>`;
  const shown = showMark({ mark, stale });
  return from === null || from === mark ? shown : html`${number(from)} → ${shown}`;
}

const LOSSES = [
  SERIES,
  amount("opening", "Opened with"),
  amount("qty", "Holds"),
  { key: "mark", label: "Price", num: true, class: "nowrap", render: move },
  amount("from_opening", "On the opening"),
  amount("from_trades", "On trades"),
  amount("amount", "Loss"),
];
const COMMODITIES = [
  { key: "commodity", label: "Commodity", sort: true },
  {
    key: "scenario",
    label: "Worst scenario",
    render: (/** @type {Row} */ row) =>
      row.alone ? "No risk array: its UMR" : (SCENARIOS[row.scenario - 1] ?? "None loses"),
  },
  amount("from_positions", "Positions"),
  amount("from_orders", "Open orders"),
  amount("spreads", "Spreads"),
  amount("minimum", "At least"),
  amount("amount", "Margin"),
];
const RISKS = [
  SERIES,
  amount("qty", "Holds"),
  { key: "hedges", label: "Offsets", class: "wrap", render: (/** @type {Row} */ row) => row.hedges.join(", ") },
  amount("amount", "Loses"),
];

/** @param {{title: string, note: string, columns: Row[], rows: Row[] | undefined, count: number, parent: boolean}} props */
function Rows({ title, note, columns, rows, count, parent }) {
  if (!rows?.length) return null;
  const shown = count > rows.length ? `${note} These are the ${rows.length} largest of ${number(count)}.` : note;
  return html`<${Card} flush title=${title} note=${shown}>
    <${Table} label=${title} columns=${parent ? [ACCOUNT, ...columns] : columns} rows=${rows} pageSize=${10} />
  <//>`;
}

/** @param {{makeup: Row}} props */
export function AccountMakeup({ makeup }) {
  const of = { parent: makeup.accounts.length > 0, count: makeup.row_count };
  return html`
    <${Rows} ...${of} title="Loss by series" note="A profit is negative." columns=${LOSSES} rows=${makeup.losses} />
    <${Rows} ...${of} count=${0} title="Margin by commodity" note="If open orders fill in the worst way."
      columns=${COMMODITIES} rows=${makeup.commodities} />
    <${Rows} ...${of} title="Positions" note="In each commodity's worst scenario. A hedge is negative."
      columns=${RISKS} rows=${makeup.risks} />`;
}
