// The strategy builder, and the open tailor-made orders by strategy.
import {
  api, Badge, Button, Card, Empty, Field, formDialog, html, Loaded, may, mount, number, Page, Select, Table, time, toast, useApi, useState, useUrlState,
} from "../ui/index.js";
import { quoteColumns } from "./books.js";
import { Builder } from "./builder.js";
import { builtIn, legsText, outcome, Phase, price, typedNumber, sendOrder, usePhases } from "./common.js";
import { useTrader } from "./ticket.js";

function OpenOrders({ board, trader, onRow }) {
  const [strategy, setStrategy] = useUrlState("strategy");
  const trades = may("trade");
  // Fill and kill at the price shown: it takes the best order, and never a worse one if that has gone.
  const take = (row, { side, price: at }) => formDialog({
    title: `${side === "buy" ? "Buy" : "Sell"} ${row.series} at ${price(at, row.tick)}`,
    submit: side === "buy" ? "Buy" : "Sell",
    initial: { qty: String(side === "buy" ? row.ask_qty : row.bid_qty) },
    fields: html`<p>${row.strategy}: <span class="mono">${legsText(row.legs)}</span>, as ${trader.user}${trader.account && ` for ${trader.account}`}.</p>
      <${Field} name="qty" label="Quantity" inputmode="numeric" required hint="What can't trade at this price is cancelled" />`,
    onSubmit: async (values) => {
      const qty = typedNumber(values.qty);
      const reply = await sendOrder("market/orders/", { user: trader.user, account: trader.named, series: row.series, side, price: at, qty, tif: "fak" });
      toast(`${row.series}: ${outcome(reply, Number(qty))}.`);
      board.reload();
    },
  });
  async function askForQuote(row) {
    await api.post("market/quote-requests/", { user: trader.user, series: row.series });
    toast(`Asked the market to quote ${row.series}.`);
    board.reload();
  }
  const asked = (row) => board.data.quote_requests.find((request) => request.series === row.series);
  const columns = [
    { key: "strategy", label: "Strategy", sort: true },
    { key: "series", label: "Series", class: "mono", sort: true },
    { key: "legs", label: "Legs", class: "mono small", render: (row) => legsText(row.legs) },
    ...quoteColumns(trades && take),
    { key: "volume", label: "Volume", num: true },
    {
      key: "quote", num: true,
      render: (row) => html`${asked(row) && html`<${Badge} tone="notice">Quote wanted ${time(asked(row).at).slice(0, 5)}<//> `}
        ${trades && html`<${Button} small onClick=${() => askForQuote(row)}>Request a quote<//>`}`,
    },
  ];
  const all = board.data.series;
  const filter = html`<${Select} label="Strategy" placeholder="Every strategy" value=${strategy} onChange=${setStrategy}
    options=${[...new Set([...all.map((row) => row.strategy), strategy].filter(Boolean))]} />`;
  return html`<${Card} flush title="Open orders by strategy" actions=${filter}
      note=${trades ? "Click a price to take the best order, or a row to load its legs" : `${number(board.data.total)} listed`}>
    <${Table} label="Tailor-made combinations" columns=${columns} rowKey="series" pageSize=${50} onRow=${onRow}
      rows=${all.filter((row) => !strategy || row.strategy === strategy)} empty="No tailor-made combinations today" />
  <//>`;
}

function Underlying({ underlying }) {
  const board = useApi("market/tmcs/", { query: { underlying }, every: 1500 });
  const trader = useTrader(may("trade"));
  const [copied, copy] = useState(null);
  return html`<${Loaded} from=${board}>${(data) => html`
    <${Builder} underlying=${underlying} board=${data} copied=${copied} trader=${trader} onSent=${board.reload} />
    <${OpenOrders} board=${board} trader=${trader} onRow=${(row) => copy({ ...row })} />`}
  <//>`;
}

function Strategies() {
  const phases = usePhases(3000);
  const [wanted, setUnderlying] = useUrlState("underlying");
  const eligible = phases.data?.underlyings.filter((row) => row.tmc) ?? [];
  const current = eligible.find((row) => row.underlying === wanted) ?? eligible[0];
  const actions = current && html`<${Phase} phase=${current.phase} />
    <${Select} label="Underlying" options=${eligible.map((row) => row.underlying)} value=${current.underlying} onChange=${setUnderlying} />`;
  return html`<${Page} title="Strategies" width="wide" actions=${actions} lead="Tailor-made combinations: two to four legs, traded at one net price.">
    <${Loaded} from=${phases}>${() => (current ? html`<${Underlying} key=${current.underlying} underlying=${current.underlying} />`
      : html`<${Empty} title="No options are listed">Combinations are made of HSI, MHI, HHI or stock options.<//>`)}
    <//>
  <//>`;
}

mount(builtIn("Strategies", Strategies));
