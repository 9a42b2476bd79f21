// An account's positions, and its margin by commodity. A parent's are those of the accounts below it.
import { Listing } from "../ptlg/tabs/activity.js";
import { cx, html, number, Segmented, setUrlState, useLive, useUrlState } from "../ui/index.js";
import { Money, select, viewOf } from "./accounts.js";
import { showMark } from "./mark.js";
import { SCENARIOS } from "./scenarios.js";

/** @typedef {Record<string, any>} Row as the API gives it */

const ACCOUNT = {
  key: "account",
  label: "Account",
  render: (/** @type {Row} */ { account }) =>
    html`<button type="button" class="link" onClick=${() => select(account)}>${account}</button>`,
};

/** @param {string} key @param {string} label */
const signed = (key, label) => ({
  key,
  label,
  num: true,
  render: (/** @type {Row} */ { [key]: qty }) =>
    html`<span class=${cx(qty === 0 && "muted")}>${qty > 0 ? "+" : qty < 0 ? "−" : ""}${number(Math.abs(qty))}</span>`,
});

/** @param {string} key @param {string} label */
const unlessZero = (key, label) => ({
  key,
  label,
  num: true,
  render: (/** @type {Row} */ row) => number(row[key] || ""),
});

/** @param {string} label @param {(row: Row) => string} value */
const money = (label, value, gain = false) => ({
  key: label,
  label,
  num: true,
  render: (/** @type {Row} */ row) => html`<${Money} value=${value(row)} gain=${gain} />`,
});

/** @param {Row} row */
const commodity = (row) => row.commodity ?? html`<span class="muted">No risk array</span>`;

const POSITIONS = [
  ACCOUNT,
  { key: "series", label: "Series" },
  { key: "commodity", label: "Commodity", render: commodity },
  signed("opening_qty", "Opening"),
  { key: "opening_price", label: "Opening Price", num: true },
  { ...signed("qty", "Position"), class: "strong" },
  unlessZero("buying", "Buying"),
  unlessZero("selling", "Selling"),
  { key: "mark", label: "Mark", num: true, render: showMark },
  money("Today's Profit", (row) => row.pnl, true),
];

const MARGIN = [
  ACCOUNT,
  { key: "commodity", label: "Commodity", render: commodity },
  { key: "scenario", label: "Worst Scenario", render: (/** @type {Row} */ row) => SCENARIOS[row.parts?.scenario - 1] },
  money("Scan", (row) => row.parts?.scan),
  money("Spread Charge", (row) => row.parts?.spreads),
  money("Short Option Minimum", (row) => row.parts?.minimum),
  { ...money("Margin", (row) => row.margin), class: "strong" },
  money("Worst Margin", (row) => row.worst_margin),
];

/** @param {{account: string}} props */
export function Positions({ account }) {
  const [by] = useUrlState("by", "series");
  const isParent = useLive(() => viewOf(account)?.participant === null);
  const net = isParent && by === "series";
  /** @param {string} chosen */
  const choose = (chosen) => setUrlState({ by: chosen === "series" ? null : chosen, offset: null });
  const tools = html`<div class="row tab-tools">
    <${Segmented} label="Which positions" options=${[["series", "Net"], ["account", "By account"]]} value=${by} onChange=${choose} />
    ${net && html`<span class="hint">Margin is not netted: one account's hedge never offsets another's risk.</span>`}
  </div>`;
  return html`${isParent && tools}
    <${Listing} key=${net} settings=${{ account }} what="positions" query=${{ net }} label="Positions" empty="No positions"
      columns=${POSITIONS.filter(({ key }) => !net || key !== "opening_price")} />`;
}

/** @param {{account: string}} props */
export const Margin = ({ account }) =>
  html`<${Listing} settings=${{ account }} what="margin" label="Margin by commodity" empty="Nothing needs margin" columns=${MARGIN} />`;
