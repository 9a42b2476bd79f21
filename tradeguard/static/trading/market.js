// The market page: phases, best prices, a book, the ticker and the order ticket.
import {
  Badge, Button, Callout, Card, cx, date, Empty, ErrorNote, html, Loaded, may, mount, Page, Select, setUrlState, Table, Tabs, time, useApi, useRef, useState, useUrlState, words,
} from "../ui/index.js";
import { Chain, Depth, Futures } from "./books.js";
import { Phase, PHASES, price, usePhases, useVenue } from "./common.js";
import { Ticket } from "./ticket.js";

const MOST_TABS = 12;
const FEW_NOTICES = 3;

const Clock = ({ market, current }) => html`<div class="market-strip" role="group" aria-label="Phase">
  <span class="muted">${date(market.at)}</span><span class="market-clock">${time(market.at)}</span>
  ${current && html`<span>${current.underlying} <${Phase} phase=${current.phase} /></span>`}
  ${current?.next && html`<span class="muted">Next: ${PHASES[current.next.phase][0].toLowerCase()} at ${time(current.next.at).slice(0, 5)}</span>`}
  ${current?.held && html`<${Badge} tone="draft">Set by operations<//>`}
</div>`;

/** The name of the first row that passes the first test that any does. It then stays, so the ticket never moves by itself. */
function useOpening(rows, key, ...tests) {
  const opening = useRef();
  if (!rows.some((row) => row[key] === opening.current)) opening.current = (tests.map((test) => rows.find(test)).find(Boolean) ?? rows[0])?.[key];
  return opening.current;
}

function Notices({ notices }) {
  const [all, setAll] = useState(false);
  const more = notices.length > FEW_NOTICES && html`<${Button} small kind="quiet" onClick=${() => setAll(!all)}>${all ? "Show the latest" : "Show all"}<//>`;
  return notices.length > 0 && html`<${Card} title="Notices" actions=${more}>
    <ol class="notices" aria-live="polite">
      ${(all ? notices : notices.slice(0, FEW_NOTICES)).map((notice) => html`
        <li key=${notice.text}><span class="num">${time(notice.at).slice(0, 5)}</span><span>${notice.text}</span></li>`)}
    </ol>
  <//>`;
}

function Ticker({ underlying }) {
  const ticker = useApi("market/ticker/", { query: { underlying, limit: 12 }, every: 1000 });
  const columns = [
    { key: "at", label: "Time", render: (row) => time(row.at) },
    { key: "series", label: "Series", class: "mono" },
    { key: "price", label: "Price", num: true, render: (row) => html`<span class=${cx(row.cancelled && "struck")}>${price(row.price)}</span>` },
    { key: "qty", label: "Qty", num: true },
    { key: "kind", label: "Kind", class: "muted", render: (row) => (row.cancelled ? "Cancelled" : words(row.kind)) },
  ];
  return html`<${Card} flush title="Ticker">
    <${Table} label="Ticker" columns=${columns} rows=${ticker.data?.trades} rowKey="trade" empty="No trades yet today" />
  <//>`;
}

function Underlying({ underlying }) {
  const [expiry, setExpiry] = useUrlState("expiry");
  const [wanted, setSeries] = useUrlState("series");
  const [pick, setPick] = useState(null);
  const list = useApi("market/series/", { query: { underlying, expiry }, every: 1000 });
  const rows = list.data?.series ?? [];
  const opening = useOpening(rows, "series", (row) => !row.suspended && row.bid_qty && row.ask_qty, (row) => row.bid_qty || row.ask_qty);
  const chosen = rows.some((row) => row.series === wanted) ? wanted : opening;
  const venue = useVenue();
  const depth = useApi(chosen && !venue ? "market/book/" : null, { query: { series: chosen }, every: 700 });
  const onPick = (row, order = null) => {
    setSeries(row.series);
    setPick(order);
  };
  const options = rows.filter((row) => ["call", "put"].includes(row.kind));
  const others = rows.filter((row) => !options.includes(row));
  const future = others.find((row) => row.kind === "future");
  const months = () => html`<${Select} label="Expiry" options=${list.data.expiries.map((day) => [day, date(day)])} value=${options[0].expiry} onChange=${setExpiry} />`;
  return html`<${ErrorNote} error=${list.error} />
    <div class="market-layout">
      <div class="stack">
        ${others.length > 0 && html`<${Card} flush title="Futures and combinations"><${Futures} rows=${others} chosen=${chosen} onPick=${onPick} /><//>`}
        ${options.length > 0 && html`<${Card} flush class="chain" title="Options" actions=${months()}>
          <${Chain} rows=${options} level=${future?.last ?? future?.settlement} chosen=${chosen} onPick=${onPick} />
        <//>`}
      </div>
      <div class="stack">
        ${may("trade") && chosen && html`<${Ticket} series=${rows.find((row) => row.series === chosen)} pick=${pick}
          onSent=${() => [depth, list].forEach((each) => each.reload())} />`}
        ${depth.data && html`<${Depth} depth=${depth.data} onPick=${onPick} />`}
        <${Ticker} underlying=${underlying} />
      </div>
    </div>`;
}

function Market() {
  const phases = usePhases(700);
  const [wanted] = useUrlState("underlying");
  const all = phases.data?.underlyings ?? [];
  const opening = useOpening(all, "underlying", (row) => row.quoted);
  const current = all.find((row) => row.underlying === wanted) ?? all.find((row) => row.underlying === opening);
  const venue = useVenue();
  const names = all.map((row) => row.underlying);
  const picker = { label: "Underlying", value: current?.underlying, onChange: (underlying) => setUrlState({ underlying, series: null, expiry: null }) };
  return html`<${Page} title="Market" width="wide" actions=${phases.data && html`<${Clock} market=${phases.data} current=${venue ? undefined : current} />`}>
    <${Loaded} from=${phases}>${(market) => html`
      ${venue && html`<${Callout}>Orders go to an outside venue, which has the books. The prices here are those of the trades that it has reported.<//>`}
      <${Notices} notices=${market.notices} />
      ${current ? html`
        <div class="market-tabs">${names.length > MOST_TABS ? html`<${Select} options=${names} ...${picker} />` : html`<${Tabs} tabs=${names} ...${picker} />`}</div>
        <${Underlying} key=${current.underlying} underlying=${current.underlying} />`
      : html`<${Empty} title="No series are listed yet">Exchange operations list them under Operations.<//>`}`}
    <//>
  <//>`;
}

mount(Market);
