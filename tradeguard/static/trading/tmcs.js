// Operations' list of tailor-made combinations.
import { Button, Callout, Card, ErrorNote, Field, html, mount, number, Page, plural, Search, Select, Table, useApi, useUrlState } from "../ui/index.js";
import { builtIn, hasWords, legsText, price, supervise } from "./common.js";

function Tmcs() {
  const [underlying, setUnderlying] = useUrlState("underlying");
  const list = useApi("market/tmcs/", { query: { underlying }, every: 3000 });
  const eligible = useApi("market/phases/").data?.underlyings.filter((row) => row.tmc).map((row) => row.underlying) ?? [];
  const [search, setSearch] = useUrlState("q");
  const remove = (row) => supervise({
    title: `Delete ${row.series}?`,
    submit: "Delete",
    danger: true,
    path: "market/tmcs/delete/",
    initial: { series: row.series },
    fields: html`<p>Its open orders are cancelled.</p><${Field} name="trades" type="checkbox" label="Cancel its trades too (${plural(row.volume, "lot")})" />`,
    done: (reply) => `Deleted, with ${plural(reply.cancelled, "order")} and ${plural(reply.trades, "trade")}.`,
  }).then(list.reload);
  const columns = [
    { key: "series", label: "Series", class: "mono", sort: true },
    { key: "strategy", label: "Strategy", sort: true },
    { key: "legs", label: "Legs", class: "mono small", render: (row) => legsText(row.legs) },
    ...[["bid", "Bid"], ["ask", "Offer"], ["last", "Last"]].map(([key, label]) => ({ key, label, num: true, render: (row) => price(row[key], row.tick) })),
    { key: "volume", label: "Volume", num: true, sort: true },
    { key: "delete", num: true, render: (row) => html`<${Button} needs="supervise_market" small icon="trash" label="Delete ${row.series}" onClick=${() => remove(row)} />` },
  ];
  const matches = (row) => hasWords([row.series, row.strategy, legsText(row.legs)], search);
  const note = list.data && `${number(list.data.created_today)} of today's ${number(list.data.daily_limit)} created`;
  const filters = html`<${Select} label="Underlying" placeholder="Every underlying" options=${eligible} value=${underlying} onChange=${setUnderlying} />
    <${Search} value=${search} onChange=${setSearch} />`;
  return html`<${Page} title="Tailor-made combinations" lead="They go by themselves when the day session ends.">
    <${ErrorNote} error=${list.error} />
    ${list.data?.total > list.data?.series.length && html`<${Callout}>Only ${number(list.data.series.length)} of ${number(list.data.total)} are shown. Choose an underlying.<//>`}
    <${Card} flush title="Listed now" note=${note} actions=${filters}>
      <${Table} label="Tailor-made combinations" columns=${columns} rows=${list.data?.series.filter(matches)} rowKey="series" empty="None are listed" />
    <//>
  <//>`;
}

mount(builtIn("Tailor-made combinations", Tmcs));
