// What Why? and What if? both draw: a counter through the day, its formula, and what made it up.
import { Badge, Card, Chart, cx, html, isNoLimit, limitText, number, plural, scaled, stylesheet, Table, time, url, useMemo, words } from "../ui/index.js";
import { AccountMakeup } from "./account-makeup.js";

export const styles = stylesheet(new URL("./insight.css", import.meta.url));

const FAR_LIMIT = 8; // times the highest value: a limit beyond it would flatten the line, so it is named and not drawn
const seconds = (at) => Date.parse(at) / 1000;
export const ownBinds = (counter) => Boolean(counter?.holders) && counter.holders.own < counter.holders.clearer;
/** The field that names the group or the account of an answer. */
export const subjectOf = ({ ptlg, account }) => (account ? { account } : { ptlg });
export const sameCounter = (one, other) => one.counter === other.counter && one.tradable === other.tradable;

/** A line's value at each of the times, which must rise. A peak shares its millisecond with the fall after it. */
function along(times, points, before) {
  let next = 0;
  let value = before;
  return times.map((at) => {
    while (next < points.length && points[next][0] <= at) value = points[next++][1];
    return value;
  });
}

function spread(points) {
  let last = 0;
  return points.map(([at, value]) => [(last = Math.max(at, last + 0.01)), value]);
}

/** The chart starts shortly before the first activity: a day may open many hours earlier. */
function lines(trace, start, end) {
  const [points, was] = [spread(trace.points), spread(trace.was ?? [])];
  const highest = Math.max(1, ...[...points, ...was].map(([, value]) => value));
  const limits = trace.limits.map(([at, limit]) => [at, isNoLimit(limit) || limit > FAR_LIMIT * highest ? null : limit]);
  const first = Math.min(end, ...[points, was].map((line) => line[0]?.[0] ?? Infinity));
  const last = Math.max(end, first + 1000);
  const from = first < end ? first - (last - first) / 25 : Math.min(start, last - 1000);
  const changes = [...points, ...was, ...limits].map(([at]) => at).filter((at) => at > from && at <= last + 1);
  const times = [...new Set([from, ...changes, last + (last - from) / 50])].sort((a, b) => a - b);
  const series = [
    was.length > 0 && { label: "As it was", values: along(times, was, 0), tone: "muted", step: true },
    { label: was.length ? "Tried" : trace.label, values: along(times, points, 0), tone: "accent", step: true, fill: true },
    limits.some(([, limit]) => limit !== null) && { label: "Limit", values: along(times, limits, null), tone: "breach", step: true, dash: true },
  ];
  return { x: times.map((at) => at / 1000), series: series.filter(Boolean) };
}

/** `marks` are {at, tone}. */
export function CounterChart({ trace, start, end, marks, height }) {
  const drawn = useMemo(() => lines(trace, Date.parse(start), Date.parse(end)), [trace, start, end]);
  return html`<${Chart} ...${drawn} height=${height} marks=${marks.map(({ at, tone }) => ({ x: seconds(at), tone }))}
    label="${trace.label} through the day. ${peakText(trace)}" />`;
}

export function peakText(trace) {
  if (trace.counter === "AVAILABLE") return "Below zero, it is short of funds";
  const limit = isNoLimit(trace.limit) ? "" : `, limit ${limitText(trace.limit)}`;
  return `${/^MAX_.*SIZE$/.test(trace.counter) ? "The largest sent so far. " : ""}Peak ${number(trace.peak)} ${trace.unit}${trace.peak_at ? ` at ${time(trace.peak_at)}` : ""}${limit}`;
}

const Term = ({ label, amount, note, over }) => html`
  <span class=${cx("term", over && "over")}><span class="hint">${label}</span><b>${limitText(amount)}</b>${note && html`<span class="hint">${note}</span>`}</span>`;

/** The terms add up to the total, which is then held against the limit. */
export function Formula({ terms = [], label, total, limit, own, funds }) {
  const over = funds ? scaled(total) < 0n : scaled(total) > scaled(limit);
  return html`<div class="formula">
    ${terms.map((term, index) => html`${index > 0 && html`<span class="sign">${term.sign === "-" ? "−" : "+"}</span>`}<${Term} ...${term} />`)}
    ${terms.length > 0 && html`<span class="sign">=</span>`}
    <${Term} label=${label} amount=${total} over=${over} />
    ${!funds && !isNoLimit(limit) && html`<span class="sign">${over ? ">" : "≤"}</span><${Term} label=${own ? "The Trading Unit's own limit" : "Limit"} amount=${limit} />`}
  </div>`;
}

export const MakeupFormula = ({ makeup }) => html`
  <${Formula} terms=${makeup.terms} label=${makeup.label} total=${makeup.reached ?? makeup.value} limit=${makeup.limit} own=${ownBinds(makeup)}
    funds=${makeup.counter === "AVAILABLE"} />`;

function Rows({ thing, rows, count, toCancel = [], rate, title = plural(count, thing) }) {
  const cancels = (row) => toCancel.some((order) => order.user === row.user && order.id === row.id);
  const columns = [
    { key: "at", label: "Time", sort: true, render: (row) => time(row.at) },
    { key: "user", label: "Trading ID", sort: true },
    { key: "id", label: "Order", class: "wrap", render: (row) => html`${row.id} ${cancels(row) && html`<${Badge} tone="info">To cancel<//>`}` },
    { key: "side", label: "What", class: "nowrap", render: (row) => html`<span class=${row.side}>${words(row.side)}</span> ${number(row.open || row.qty)} ${row.series}` },
    { key: "price", label: "Price", num: true },
    { key: "amount", label: "Adds", num: true, sort: true },
  ];
  const note = count > rows.length && `The ${rows.length} ${rate ? "latest" : "largest"}`;
  return rows.length > 0 && html`
    <${Card} flush title=${title} note=${note}><${Table} label=${title} columns=${columns} rows=${rows} pageSize=${10} /><//>`;
}

function Shares({ name, shares, link, adds = "Adds" }) {
  const size = (share) => Math.abs(Number(share.amount));
  const most = Math.max(1, ...shares.map(size));
  const columns = [
    { key: "name", label: name, render: link && ((share) => html`<a href=${link(share.name)}>${share.name}</a>`) },
    { key: "share", label: "Share", width: "45%", render: (share) => html`<span class="bar"><i style=${{ width: `${(100 * size(share)) / most}%` }}></i></span>` },
    { key: "amount", label: adds, num: true },
  ];
  return shares.length > 0 && html`<${Card} flush><${Table} label="By ${name}" columns=${columns} rows=${shares} pageSize=${10} /><//>`;
}

/** The trading IDs, series, orders and trades that made up a counter. */
export function Makeup({ makeup, toCancel, date }) {
  const { tradable, at } = makeup;
  const rate = makeup.counter === "ORDER_RATE";
  const funds = makeup.counter === "AVAILABLE"; // which is not a sum, so the accounts below show their margin
  const below = date && ((account) => url("/why/", { account, counter: funds ? "WORST_MARGIN" : makeup.counter, tradable, date, at }));
  const shared = [makeup.users, makeup.series, makeup.accounts].some((shares) => shares?.length);
  return html`
    ${shared && html`<div class="grid">
      <${Shares} name="Account" shares=${makeup.accounts ?? []} link=${below} adds=${funds ? "Margin" : undefined} />
      <${Shares} name="Trading ID" shares=${makeup.users} /><${Shares} name="Series" shares=${makeup.series} />
    </div>`}
    ${makeup.accounts && html`<${AccountMakeup} makeup=${makeup} />`}
    <${Rows} thing=${rate ? "order" : "open order"} rows=${makeup.orders} count=${makeup.order_count} toCancel=${toCancel} rate=${rate} />
    ${makeup.cancelled && html`<${Rows} title="${plural(makeup.cancelled_count, "order")} cancelled on the breach" rows=${makeup.cancelled} count=${makeup.cancelled_count} />`}
    <${Rows} thing="trade" rows=${makeup.trades} count=${makeup.trade_count} />`;
}

export const orderText = (order) => `${order.user}'s order ${order.id} to ${order.side} ${order.qty ? `${number(order.qty)} ` : ""}${order.series}`;
