// Operations judge a trade against its error band, and cancel or reprice it.
import {
  Badge, Button, Callout, Card, cx, Empty, ErrorNote, Facts, Field, html, Loaded, mount, number, Page, Search, Table, time, useApi, useDebounced, useState, useUrlState, words,
} from "../ui/index.js";
import { builtIn, hasWords, price, supervise, typedNumber, withoutBlanks } from "./common.js";

const repriceLegs = (trade) => supervise({
  title: `Reprice the legs of trade ${trade.trade}`,
  submit: "Reprice",
  path: `market/trades/${trade.trade}/reprice/`,
  initial: Object.fromEntries(trade.legs.map((leg, index) => [`leg${index}`, leg.price])),
  fields: html`<p>Times their ratios, they must still add up to ${price(trade.price)}.</p>
    <div class="pairs">${trade.legs.map((leg, index) => html`<${Field} name="leg${index}" label="${leg.ratio > 0 ? "+" : ""}${leg.ratio} ${leg.series}" required
      hint="The day's range: ${price(leg.low)} to ${price(leg.high)}" />`)}</div>
    <${Field} name="buyer" type="checkbox" required label="The buyer, ${trade.buyer}, consents" />
    <${Field} name="seller" type="checkbox" required label="The seller, ${trade.seller}, consents" />`,
  body: (values) => ({
    why: values.why,
    consent: [values.buyer && trade.buyer, values.seller && trade.seller].filter(Boolean),
    prices: Object.fromEntries(trade.legs.map((leg, index) => [leg.series, typedNumber(values[`leg${index}`])])),
  }),
  done: () => "The legs are repriced.",
});

function Review({ number: id, onChanged }) {
  const found = useApi("market/all-trades/", { query: { trade: id } });
  const trade = found.data?.trades[0];
  const [typed, setTyped] = useState("");
  const notation = useDebounced(typedNumber(typed));
  const band = useApi(trade && !trade.cancelled ? "market/error-band/" : null, { query: { series: trade?.series, trade: id, notation } });
  if (!trade) return html`<${Card} title="Trade ${id}"><${Loaded} from=${found}>${() => html`<${Empty} icon="search" title="There is no such trade today" />`}<//><//>`;
  const after = (act) => () => act(trade).then(() => [found.reload(), onChanged()]);
  const cancel = () => supervise({
    title: `Cancel trade ${id}?`,
    submit: "Cancel the trade",
    danger: true,
    path: `market/trades/${id}/cancel/`,
    initial: withoutBlanks({ notation }),
    fields: html`<p>${number(trade.qty)} ${trade.series} at ${price(trade.price)} leave both sides' counters and positions. This can't be undone.</p>`,
    done: () => `Trade ${id} is cancelled.`,
  });
  const judged = !trade.cancelled && band.data;
  return html`<${Card} title="Trade ${id}" actions=${trade.cancelled && html`<${Badge} tone="breach">Cancelled<//>`}><div class="stack">
    <${Facts} items=${[
      ["Traded", `${number(trade.qty)} ${trade.series} at ${price(trade.price)}`],
      ["Time", time(trade.at)], ["Buyer", trade.buyer ?? "Outside"], ["Seller", trade.seller ?? "Outside"],
      ...trade.legs.map((leg) => [`${leg.ratio > 0 ? "+" : ""}${leg.ratio} ${leg.series}`, price(leg.price)]),
      judged && ["Notation price", `${price(judged.notation)} (${judged.basis})`],
      judged && ["Band", `${price(judged.low)} to ${price(judged.high)}`],
    ]} />
    ${!trade.cancelled && html`
      <${Field} label="Another notation price" value=${typed} onChange=${setTyped} inputmode="decimal" hint="Leave it empty to use the market's" />
      <${ErrorNote} error=${band.error} />
      ${judged && html`<${Callout} tone=${judged.outside ? "warning" : "ok"} role="status">This trade is ${judged.outside ? "outside" : "inside"} its band.<//>`}
      <div class="row end">
        ${trade.kind === "tailor_made" && html`<${Button} needs="supervise_market" onClick=${after(repriceLegs)}>Reprice the legs<//>`}
        <${Button} needs="supervise_market" kind="danger" disabled=${!judged?.outside} onClick=${after(cancel)}>Cancel the trade<//>
      </div>`}
  </div><//>`;
}

const LATEST = 500;

function ErrorTrades() {
  const [search, setSearch] = useUrlState("q");
  const [chosen, choose] = useUrlState("trade");
  const wanted = useDebounced(search.trim());
  // A series' name or a trade's number is looked for in the whole day, and other words in the latest trades.
  const list = useApi("market/all-trades/", { query: { limit: LATEST }, every: 5000 });
  const named = useApi(wanted ? "market/all-trades/" : null, { query: { limit: LATEST, [/^\d+$/.test(wanted) ? "trade" : "series"]: wanted }, every: 5000 });
  const kind = (row) => (row.cancelled ? "Cancelled" : words(row.kind));
  const matches = (row) => hasWords([row.trade, time(row.at), row.series, row.price, price(row.price), row.buyer, row.seller, kind(row)], wanted);
  const found = list.data && [...new Map([...list.data.trades.filter(matches), ...(named.data?.trades ?? [])].map((row) => [row.trade, row])).values()];
  const columns = [
    { key: "trade", label: "Trade", class: "mono" },
    { key: "at", label: "Time", render: (row) => time(row.at) },
    { key: "series", label: "Series", class: "mono" },
    { key: "price", label: "Price", num: true, render: (row) => html`<span class=${cx(row.cancelled && "struck")}>${price(row.price)}</span>` },
    { key: "qty", label: "Quantity", num: true },
    { key: "buyer", label: "Buyer" },
    { key: "seller", label: "Seller" },
    { key: "kind", label: "Kind", class: "muted", render: kind },
  ];
  return html`<${Page} title="Error trades" lead="A trade outside its band can be cancelled. Both sides are told at once.">
    <${ErrorNote} error=${list.error} />
    <div class="market-layout">
      <${Card} flush title="Today's trades" note=${list.data?.trades.length === LATEST && `The latest ${LATEST}. Search by series or trade number for earlier ones`}
          actions=${html`<${Search} label="Series, number, firm…" maxlength="64" value=${search} onChange=${setSearch} />`}>
        <${Table} tall label="Today's trades" columns=${columns} rows=${found} rowKey="trade" empty="No trades found"
          onRow=${(row) => choose(String(row.trade))} rowClass=${(row) => String(row.trade) === chosen && "selected"} />
      <//>
      ${chosen ? html`<${Review} key=${chosen} number=${chosen} onChanged=${() => [list.reload(), named.reload()]} />` : html`<${Card}><${Empty} icon="search" title="Choose a trade to see its band" /><//>`}
    </div>
  <//>`;
}

mount(builtIn("Error trades", ErrorTrades));
