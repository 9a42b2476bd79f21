// Operations watch each clearer's net margin against its capital-based position limit.
import { Badge, Callout, Card, ErrorNote, Field, html, isNoLimit, Menu, mount, NO_LIMIT, number, Page, plural, Table, useApi, Utilization } from "../ui/index.js";
import { builtIn, CAPITAL_STATES, money, supervise } from "./common.js";

const wholeDollars = (amount) => BigInt(amount.split(".")[0]) + (amount.includes(".") ? 1n : 0n);

function actions({ clearer, limit, deposit, deposit_needed: needed, disconnected }) {
  const path = (action) => `clearing/capital/${encodeURIComponent(clearer)}/${action}/`;
  return [
    ["Set the limit", {
      title: `Capital-based position limit of ${clearer}`,
      path: path("limit"),
      initial: { limit: limit === null ? NO_LIMIT : wholeDollars(limit), shown: limit },
      fields: html`<${Field} name="limit" label="Limit (HKD)" type="amount" required hint="Such as 500m, or No limit" />`,
      body: (values) => ({ ...values, limit: isNoLimit(values.limit) ? null : values.limit }),
      done: () => "The limit is in force.",
    }],
    ["Record a deposit", {
      title: `Advance deposit of ${clearer}`,
      path: path("deposit"),
      initial: { amount: wholeDollars(needed), shown: deposit },
      fields: html`<${Field} name="amount" label="Whole deposit held (HKD)" type="amount" required hint="HK$${money(needed)} covers the excess" />`,
      done: () => "The deposit is recorded.",
    }],
    [disconnected ? "Connect again" : "Disconnect", {
      title: `${disconnected ? "Connect" : "Disconnect"} ${clearer}?`,
      submit: disconnected ? "Connect" : "Disconnect",
      danger: !disconnected,
      path: path("disconnect"),
      initial: { disconnected: !disconnected },
      fields: !disconnected && html`<p>All its trading IDs are barred and their orders cancelled. Only operations can undo this.</p>`,
      done: (reply) => (disconnected ? `${clearer} may trade again.` : `Disconnected: ${plural(reply.cancelled, "order")} cancelled, ${number(reply.remaining)} remaining.`),
    }],
    disconnected && ["Close its positions out", {
      title: `Close out ${clearer}?`,
      submit: "Close out",
      danger: true,
      path: path("close-out"),
      fields: html`<p>Each net position is traded against the orders in its book, within the error band and the price limit.</p>`,
      done: (reply) => `${plural(reply.closed, "contract")} closed, ${number(reply.remaining)} remaining.`,
    }],
  ].filter(Boolean);
}

function Monitoring() {
  const capital = useApi("clearing/capital/", { every: 1500 });
  const menu = (row) => actions(row).map(([label, act]) => ({ label, danger: act.danger, onClick: () => supervise(act).then(capital.reload) }));
  const amount = (key, label) => ({ key, label, num: true, sort: true, render: (row) => money(row[key]) });
  const state = (row) => html`${row.limit !== null && html`<${Badge} tone=${CAPITAL_STATES[row.state][1]}>${CAPITAL_STATES[row.state][0]}<//> `}
    ${row.disconnected && html`<${Badge} tone="stopped">Disconnected<//>`}`;
  const columns = [
    { key: "clearer", label: "Clearer", sort: true },
    amount("margin", "Margin"), amount("loss", "Unpaid loss"), amount("net_margin", "Net margin"),
    { key: "limit", label: "Limit", num: true, render: (row) => (row.limit === null ? "No limit" : money(row.limit)) },
    { key: "used", label: "Used", width: "180px", render: (row) => html`<${Utilization} value=${row.net_margin} limit=${row.limit} />` },
    amount("deposit", "Deposit"),
    { key: "state", label: "State", render: state },
    { key: "menu", num: true, render: (row) => html`<${Menu} needs="supervise_market" label="Actions for ${row.clearer}" items=${menu(row)} />` },
  ];
  return html`<${Page} title="After-hours monitoring" lead="Banks are shut after hours, so a limit on net margin stands in for margin calls.">
    <${ErrorNote} error=${capital.error} />
    ${capital.data?.after_hours === false && html`<${Callout}>No after-hours session is running, so nobody is being told to comply.<//>`}
    <${Card} flush title="Clearers" note="Next-day positions at the latest prices, in HKD">
      <${Table} label="Clearers" columns=${columns} rows=${capital.data?.clearers} rowKey="clearer" empty="No clearers yet" />
    <//>
  <//>`;
}

mount(builtIn("After-hours monitoring", Monitoring));
