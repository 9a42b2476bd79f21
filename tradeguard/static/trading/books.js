// Tables of best prices, the option chain, and one book's depth.
import { Badge, Card, cx, date, Empty, html, number, scaled, Table } from "../ui/index.js";
import { legsText, price, SeriesPhase, unscaled, useVenue } from "./common.js";

/** A bid or an offer. Clicking it fills the ticket with the order that would trade against it. */
function Quote({ row, bid, value = bid ? row.bid : row.ask, onPick }) {
  if (value === null) return html`<span class="muted">–</span>`;
  const [shown, tone] = [price(value, row.tick), bid ? "buy" : "sell"];
  if (!onPick) return html`<span class=${tone}>${shown}</span>`;
  return html`<button type="button" class=${cx("price", tone)} aria-label="${row.series} ${bid ? "bid" : "offer"} ${shown}"
    onClick=${() => onPick(row, { side: bid ? "sell" : "buy", price: value })}>${shown}</button>`;
}

const Name = ({ row }) => html`<span class="mono">${row.series}</span>${row.suspended && html` <${Badge} tone="stopped">Suspended<//>`}`;

function Change({ row }) {
  if (row.last === null || row.settlement === null) return null;
  const change = scaled(row.last) - scaled(row.settlement);
  return html`<span class=${cx(change > 0n && "buy", change < 0n && "sell")}>${change > 0n ? "+" : ""}${price(unscaled(change), row.tick)}</span>`;
}

export const quoteColumns = (onPick) => [
  { key: "bid_qty", label: "Bid qty", num: true, render: (row) => number(row.bid_qty || null) },
  { key: "bid", label: "Bid", num: true, render: (row) => html`<${Quote} row=${row} bid onPick=${onPick} />` },
  { key: "ask", label: "Offer", num: true, render: (row) => html`<${Quote} row=${row} onPick=${onPick} />` },
  { key: "ask_qty", label: "Offer qty", num: true, render: (row) => number(row.ask_qty || null) },
  { key: "last", label: "Last", num: true, render: (row) => price(row.last, row.tick) },
];

export function Futures({ rows, chosen, onPick }) {
  const indicative = rows.some((row) => ["pre_open", "pre_allocation"].includes(row.phase));
  const columns = [
    { key: "series", label: "Series", class: "nowrap", render: (row) => html`<${Name} row=${row} />` },
    { key: "expiry", label: "Expiry", class: "nowrap", render: (row) => row.strategy ?? date(row.expiry) },
    ...quoteColumns(onPick).slice(useVenue() ? -1 : 0),
    { key: "change", label: "Change", num: true, render: (row) => html`<${Change} row=${row} />` },
    { key: "volume", label: "Volume", num: true },
    (indicative || rows.some((row) => row.opening_price !== null)) && {
      key: "opening_price", label: indicative ? "Indicative open" : "Auction", num: true,
      render: (row) => (row.opening_price === null ? "–" : `${number(row.opening_qty)} at ${price(row.opening_price, row.tick)}`),
    },
  ];
  return html`<${Table} label="Futures and combinations" columns=${columns} rows=${rows} rowKey="series"
    rowClass=${(row) => row.series === chosen && "selected"} onRow=${(row) => onPick(row)} />`;
}

export function Chain({ rows, level, chosen, onPick }) {
  const quotes = useVenue() ? [] : ["Bid", "Offer"];
  const strikes = new Map();
  for (const row of rows) {
    // Capital-adjusted series can share a strike with standard ones, so a line holds one call and one put at most.
    const key = strikes.get(row.strike)?.[row.kind] ? row.series : row.strike;
    strikes.set(key, { ...strikes.get(key), strike: row.strike, [row.kind]: row });
  }
  const half = (row, inMoney) => {
    if (!row) return html`<td colspan=${quotes.length + 2}></td>`;
    const shade = cx("num", inMoney && "in-money", row.series === chosen && "picked");
    return html`
      <td class=${shade}><button type="button" class="price" onClick=${() => onPick(row)}><${Name} row=${row} /></button></td>
      ${quotes.map((side) => html`<td class=${shade}><${Quote} row=${row} bid=${side === "Bid"} onPick=${onPick} /></td>`)}
      <td class=${cx(shade, row.last === null && "muted")}>${price(row.last ?? row.settlement, row.tick)}</td>`;
  };
  const heads = (kind) => [kind, ...quotes, "Last or settled"].map((label) => html`<th scope="col" class="num">${label}</th>`);
  const above = (strike) => level && strike && Math.sign(Number(scaled(level) - scaled(strike)));
  return html`<div class="table-wrap" tabindex="0" role="group" aria-label="Options"><table class="table" aria-label="Option chain">
    <thead><tr>${heads("Call")}<th scope="col" class="strike">Strike</th>${heads("Put")}</tr></thead>
    <tbody>${[...strikes].map(([key, { strike, call, put }]) => html`
      <tr key=${key}>${half(call, above(strike) > 0)}<td class="strike">${price(strike)}</td>${half(put, above(strike) < 0)}</tr>`)}
    </tbody>
  </table></div>`;
}

export function Depth({ depth, onPick }) {
  const { series: row, bids, asks } = depth;
  const most = Math.max(1, ...[...bids, ...asks].map(([, qty]) => qty));
  const size = (level, side) => level && html`<i class=${side} style=${{ width: `${(100 * level[1]) / most}%` }}></i><span>${number(level[1])}</span>`;
  const lines = Array.from({ length: Math.max(bids.length, asks.length) }, (_, index) => [bids[index], asks[index]]);
  const auctionOrders = depth.auction_buys + depth.auction_sells > 0;
  const notes = [
    row.legs.length > 0 && legsText(row.legs),
    row.opening_price !== null && ["pre_open", "pre_allocation"].includes(row.phase)
      && `Indicative opening price ${price(row.opening_price, row.tick)}, for ${number(row.opening_qty)}`,
    depth.night_low !== null && `Price limit: sell from ${price(depth.night_low, row.tick)}, buy up to ${price(depth.night_high, row.tick)}`,
  ];
  return html`<${Card} flush title=${row.series} actions=${html`<${SeriesPhase} row=${row} />`}>
    ${lines.length || auctionOrders ? html`<table class="table depth" aria-label="Order book">
      <thead><tr>${["Bid qty", "Bid", "Offer", "Offer qty"].map((label) => html`<th scope="col" class="num">${label}</th>`)}</tr></thead>
      <tbody>
        ${auctionOrders && html`<tr>${[depth.auction_buys, "Auction", "Auction", depth.auction_sells].map((cell) => html`<td class="num">${cell}</td>`)}</tr>`}
        ${lines.map(([bid, ask]) => html`<tr>
          <td class="num">${size(bid, "bid")}</td>
          <td class="num">${bid && html`<${Quote} row=${row} bid value=${bid[0]} onPick=${onPick} />`}</td>
          <td class="num">${ask && html`<${Quote} row=${row} value=${ask[0]} onPick=${onPick} />`}</td>
          <td class="num">${size(ask, "ask")}</td>
        </tr>`)}
      </tbody>
    </table>` : html`<${Empty} title="The book is empty" />`}
    ${notes.filter(Boolean).map((note) => html`<div class="pad hint">${note}</div>`)}
  <//>`;
}
