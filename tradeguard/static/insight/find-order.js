// Find an order: a search across days, and one order's life with the limits in force.
import {
  ApiError,
  apiUrl,
  Badge,
  Button,
  Card,
  date,
  Empty,
  ErrorNote,
  Facts,
  Field,
  Form,
  html,
  Loaded,
  Loading,
  limitText,
  mount,
  number,
  Page,
  setUrlState,
  Table,
  time,
  useApi,
  useState,
  useUrlState,
} from "../ui/index.js";

/**
 * @typedef {{date: string, at: string, series: string?, side: string?, qty: number?, price: string?, filled: number?}} Terms
 * @typedef {{trading_id: string, order_id: string, venue_id: string?, ptlg: string?, account: string?}} Names
 * @typedef {Terms & Names & {state: string, carried: boolean}} Order
 * @typedef {{tif: string?, trade: number?, trade_id: string?, reason: string?, text: string?, details: string?}} Said
 * @typedef {Terms & Said & {kind: string, refused: boolean, open_qty: number?, actor: string?, limits: number}} Step
 * @typedef {{ptlg: string?, account: string?, name: string, label: string, value: number, own: number?, clearer: number?}} Limit
 * @typedef {{order: Order, steps: Step[], limits: Limit[][]}} Told
 */
/**
 * @template Row
 * @typedef {{key: string, label: string, num?: boolean, class?: string, render?: (row: Row) => unknown}[]} Columns
 */

const PAGE = 50;
const FIELDS = {
  order_id: "Order id",
  venue_id: "Venue's id",
  account: "Account",
  trading_id: "Trading ID",
  series: "Series",
  since: "First day",
  until: "Last day",
};
/** @type {Record<string, string>} */
const TONES = { open: "info", filled: "ok", refused: "breach" };
/** @type {Record<string, string>} */
const KINDS = {
  order: "Entered",
  quote: "Quoted",
  block: "Block trade",
  tmc: "Combination entered",
  carried: "Carried over",
  amend: "Amendment",
  cancel: "Cancel request",
  sent_order: "Sent to the venue",
  sent_amend: "Amendment sent",
  sent_cancel: "Cancel sent",
  would_refuse: "Would have refused",
};

/** @param {string} name */
const sentence = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
/** @param {Terms} row */
const moment = ({ at }) => `${date(at)} ${time(at)}${at.slice(19, 26)}`;
/** @param {Terms} row */
const terms = ({ side, qty, series, price }) =>
  [side && sentence(side), qty !== null && number(qty), series, price !== null && `at ${number(price)}`]
    .filter(Boolean)
    .join(" ");
/** @param {Order} order */
const state = (order) => html`<${Badge} tone=${TONES[order.state]}>${sentence(order.state)}<//>`;

/** @param {Limit} limit */
const both = ({ clearer, own }) =>
  own !== null && `Clearer's: ${limitText(clearer)}. Trading Unit's: ${limitText(own)}`;

/** @param {Step} step */
function remarks(step) {
  const details = Object.entries(JSON.parse(step.details ?? "{}")).filter(([, value]) => value !== false);
  return [
    step.text ?? (step.reason && sentence(step.reason)),
    step.tif?.toUpperCase(),
    step.trade && `Trade ${step.trade_id ?? step.trade}`,
    ...details.map(([name, value]) =>
      value === true
        ? sentence(name)
        : `${sentence(name)}: ${typeof value === "object" ? JSON.stringify(value) : value}`,
    ),
  ]
    .filter(Boolean)
    .join(" · ");
}

/** A plain link would save a refusal as if it were the workbook. @param {{path: string, query: object}} props */
function Excel({ path, query }) {
  async function save() {
    const response = await fetch(apiUrl(path, query));
    if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => null));
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: path.split("/")[1] }).click();
    URL.revokeObjectURL(href);
  }
  return html`<${Button} icon="download" onClick=${save}>Excel<//>`;
}

/** @param {{told: Told}} props */
function Life({ told: { order, steps, limits } }) {
  const [chosen, choose] = useState(steps[0]);
  /** @type {Columns<Step>} */
  const stepColumns = [
    { key: "at", label: "Time", class: "nowrap", render: moment },
    {
      key: "kind",
      label: "Step",
      render: (step) =>
        html`${KINDS[step.kind] ?? sentence(step.kind)} ${step.refused && html`<${Badge} tone="breach">Refused<//>`}`,
    },
    { key: "qty", label: "Terms", render: terms },
    { key: "filled", label: "Filled", num: true },
    { key: "open_qty", label: "Open", num: true },
    { key: "actor", label: "By" },
    { key: "text", label: "Details", class: "wrap muted", render: remarks },
  ];
  /** @type {Columns<Limit>} */
  const limitColumns = [
    { key: "holder", label: "Of", render: (limit) => limit.ptlg ?? limit.account ?? "The exchange" },
    { key: "label", label: "Limit", render: (limit) => html`${limit.label} <span class="hint">${both(limit)}</span>` },
    {
      key: "value",
      label: "In force",
      num: true,
      render: (limit) => (limit.clearer === null ? "Off" : limitText(limit.value)),
    },
  ];
  const facts = [
    ["Order", terms(order)],
    ["State", html`${state(order)} ${order.filled ? `${number(order.filled)} filled` : ""}`],
    ["Business day", date(order.date)],
    ["Trading ID", order.trading_id],
    ["Group", order.ptlg],
    ["Account", order.account],
    ["Venue's id", order.venue_id],
  ];
  return html`<div class="stack">
    <${Card}><${Facts} items=${facts.filter(([, value]) => value)} /><//>
    <${Card} flush title="Steps" note="Choose one to see the limits at that moment">
      <${Table} label="Steps" columns=${stepColumns} rows=${steps} pageSize=${PAGE} onRow=${choose}
        rowClass=${(/** @type {Step} */ step) => step === chosen && "selected"} />
    <//>
    <${Card} flush title="Limits in force" note=${`At ${moment(chosen)}. Those at their default are left out`}>
      <${Table} stacks label="Limits in force" columns=${limitColumns} rows=${limits[chosen.limits]} empty="All were at their default" />
    <//>
  </div>`;
}

/** @param {{query: {date: string, trading_id: string, order_id: string, carried: string}}} props */
function OneOrder({ query }) {
  const actions = html`
    <${Button} icon="left" onClick=${() => setUrlState({ day: null, of: null, order: null, carried: null }, { push: true })}>Search<//>
    <${Excel} path="history/life.xlsx" query=${query} />`;
  return html`<${Page} title=${`Order ${query.order_id}`} width="wide" actions=${actions}>
    <${Loaded} from=${useApi("history/life/", { query })}>${(/** @type {Told} */ told) => html`<${Life} key=${told.order.at} told=${told} />`}<//>
  <//>`;
}

/** @param {{query: Record<string, string>, offset: number, found: ReturnType<typeof useApi>}} props */
function Results({ query, offset, found: { data, error, loading } }) {
  /** @type {Columns<Order>} */
  const columns = [
    { key: "date", label: "Business day", class: "nowrap", render: (order) => date(order.date) },
    { key: "at", label: "Time", class: "nowrap", render: moment },
    { key: "order_id", label: "Order id" },
    { key: "venue_id", label: "Venue's id" },
    { key: "trading_id", label: "Trading ID" },
    { key: "account", label: "Account" },
    { key: "qty", label: "Terms", render: terms },
    { key: "filled", label: "Filled", num: true },
    {
      key: "state",
      label: "State",
      render: (order) => html`${state(order)} ${order.carried && html`<${Badge}>Carried over<//>`}`,
    },
  ];
  /** @param {Order} order */
  const open = ({ date, trading_id, order_id, carried }) =>
    setUrlState({ day: date, of: trading_id, order: order_id, carried: String(carried) }, { push: true });
  /** @param {number} to */
  const turn = (to) => setUrlState({ offset: to || null }, { push: true });
  if (loading) return html`<${Loading} />`;
  if (error) return html`<${ErrorNote} error=${error} />`;
  const empty = html`<${Empty} title="No order matches">Each field must match exactly, in capitals and small letters too.<//>`;
  return html`<${Card} flush title="Orders" actions=${data.orders.length > 0 && html`<${Excel} path="history/orders.xlsx" query=${query} />`}>
    <${Table} label="Orders" columns=${columns} rows=${data.orders} onRow=${open} empty=${empty} />
    ${
      (data.more || offset > 0) &&
      html`<div class="pager">
        <${Button} small icon="left" disabled=${!offset} onClick=${() => turn(Math.max(offset - PAGE, 0))}>Newer<//>
        <${Button} small icon="right" disabled=${!data.more} onClick=${() => turn(offset + PAGE)}>Older<//>
      </div>`
    }
  <//>`;
}

function FindOrder() {
  const read = (/** @type {string} */ name) => useUrlState(name)[0];
  const query = Object.fromEntries(Object.keys(FIELDS).map((name) => [name, read(name)]));
  const [offset, day, of, order, carried] = ["offset", "day", "of", "order", "carried"].map(read);
  const asked = Object.values(query).some(Boolean);
  const found = useApi(asked ? "history/orders/" : null, { query: { ...query, offset } });
  if (order) return html`<${OneOrder} query=${{ date: day, trading_id: of, order_id: order, carried }} />`;
  /** @param {Record<string, string>} values */
  function search(values) {
    const [before, trimmed] = [location.search, Object.entries(values).map(([name, value]) => [name, value.trim()])];
    setUrlState({ ...Object.fromEntries(trimmed), offset: null }, { push: true });
    return location.search === before && found.reload();
  }
  const hint = html`<${Empty} icon="search" title="Fill in any of the fields">The search covers every stored day, today too.<//>`;
  return html`<${Page} title="Find an order" lead="Any order of any day, with its whole life and the limits in force." width="wide">
    <div class="stack">
      <${Card}><${Form} inline key=${JSON.stringify(query)} initial=${query} submit="Find" onSubmit=${search}>
        ${Object.entries(FIELDS).map(([name, label]) => html`<${Field} name=${name} label=${label} type=${label.endsWith("day") ? "date" : "text"} />`)}
      <//><//>
      ${asked ? html`<${Results} query=${query} offset=${Number(offset)} found=${found} />` : hint}
    </div>
  <//>`;
}

mount(FindOrder);
