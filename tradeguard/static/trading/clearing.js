// Positions, give-ups and margin calls.
import {
  api, Badge, Button, Callout, Card, dateTime, ErrorNote, Field, formDialog, html, may, me, mount, number, Page, scaled, Stat, Table, toast, useApi,
} from "../ui/index.js";
import { showLines } from "./call-lines.js";
import { builtIn, CAPITAL_STATES, money, POSITIONS, price, Side, supervise, typedNumber, useMoves, usePaged, withoutBlanks } from "./common.js";
import { OutsideTakeUps } from "./outside-take-ups.js";

const KINDS = [["day_end", "Day end"], ["market_open", "Market open"]];

function changePosition(path, done, dialog) {
  return formDialog({
    ...dialog,
    onSubmit: async (values) => {
      await api.post(path, withoutBlanks({ ...values, price: typedNumber(values.price), qty: typedNumber(values.qty) }));
      toast(done);
    },
  });
}

const takeUpFromOutside = () => changePosition("clearing/take-ups/", "Taken up.", {
  title: "Take up a trade from a broker outside this market",
  submit: "Take up",
  initial: { participant: me.scope === "participant" ? me.firm : "" },
  fields: html`<div class="pairs">
    <${Field} name="participant" label="Participant" required /><${Field} name="series" label="Series" required />
    <${Field} name="side" label="Side" options=${[["buy", "Buy"], ["sell", "Sell"]]} /><${Field} name="position" label="Position" options=${POSITIONS} />
    <${Field} name="qty" label="Quantity" required /><${Field} name="price" label="Price" required hint="Near this market's prices of the day" />
  </div><${Field} name="t1" type="checkbox" label="An after-hours trade" />`,
});

function Positions({ positions }) {
  const moves = useMoves();
  const nettable = (row) => {
    const { long, short } = positions.data.finalized ? row.next : row.current;
    return Math.min(long, short, row.next.long, row.next.short);
  };
  const netDown = (row) => changePosition("clearing/net-downs/", "Netted down.", {
    title: `Net down ${row.series} of ${row.participant}`,
    submit: "Net down",
    initial: { participant: row.participant, series: row.series, qty: String(nettable(row)) },
    fields: html`<${Field} name="qty" label="Contracts" required hint="Taken off both the long and the short position" />`,
  }).then(positions.reload);
  const sides = (key, label) => ["long", "short"].map((side) => (
    { key: `${key} ${side}`, label: `${label} ${side}`, num: true, render: (row) => (row[key][side] ? number(row[key][side]) : html`<span class="muted">–</span>`) }));
  const columns = [
    me.scope !== "participant" && { key: "participant", label: "Participant" },
    { key: "series", label: "Series", class: "mono" },
    { key: "clearing_house", label: "House" },
    ...sides("overnight", "Overnight"), ...sides("current", "Current"), ...sides("next", "Next"),
    { key: "margin", label: "Margin (HKD)", num: true, render: (row) => money(row.margin) },
    may("move_positions") && { key: "net", num: true, render: (row) => moves(row.participant) && nettable(row) > 0 && html`<${Button} small onClick=${() => netDown(row)}>Net down<//>` },
  ];
  return html`<${Card} flush title="Positions" actions=${positions.data?.finalized && html`<${Badge} tone="info" icon="lock">Current day finalized<//>`}>
    <${Table} tall label="Positions" columns=${columns} rows=${positions.data?.positions} rowKey=${(row) => `${row.participant} ${row.series}`} empty="No positions" />
    ${positions.pager}
  <//>`;
}

function GiveUps({ onTaken }) {
  const moves = useMoves();
  const list = usePaged("clearing/give-ups/", 3000);
  const accounts = useApi("accounts/").data?.accounts ?? [];
  const accountField = (participant) => {
    const own = accounts.filter((each) => each.participant === participant).map(({ account, title }) => [account, `${account} ${title}`.trim()]);
    return own.length > 0 && html`<${Field} name="account" label="Account" options=${[["", "None"], ...own]} />`;
  };
  const takeUp = ({ participant, series, side, price: at, qty, t1, trade }) => changePosition("clearing/take-ups/", "Taken up.", {
    title: `Take up trade ${trade}`,
    submit: "Take up",
    initial: { participant, series, side, price: at, qty, t1, trade },
    fields: html`<p>${participant} will have ${side === "buy" ? "bought" : "sold"} ${number(qty)} ${series} at ${price(at)}.</p>
      <${Field} name="position" label="Position" options=${POSITIONS} />${accountField(participant)}`,
  }).then(() => [list.reload(), onTaken()]);
  const state = (row) => {
    if (row.taken) return html`<${Badge} tone="ok">Taken up<//>`;
    return row.yours && moves(row.participant) ? html`<${Button} small onClick=${() => takeUp(row)}>Take up<//>` : html`<${Badge} tone="draft">Waiting<//>`;
  };
  const columns = [
    { key: "trade", label: "Trade", class: "mono" },
    { key: "broker", label: "Given up by" },
    { key: "participant", label: "To" },
    { key: "series", label: "Series", class: "mono" },
    { key: "side", label: "Side", render: (row) => html`<${Side} side=${row.side} />` },
    { key: "qty", label: "Quantity", num: true },
    { key: "price", label: "Price", num: true, render: (row) => price(row.price) },
    { key: "taken", num: true, render: state },
  ];
  return html`<${Card} flush title="Give-ups">
    <${Table} label="Give-ups" columns=${columns} rows=${list.data?.give_ups} empty="No trades were given up today" />
    ${list.pager}
  <//>`;
}

function typedPrices(text = "") {
  const lines = text.split("\n").map((line) => line.trim()).filter(Boolean);
  return Object.fromEntries(lines.map((line) => {
    const [series, value, ...rest] = line.split(/\s+/);
    if (!value || rest.length) throw new Error(`"${line}" is not a series and a price.`);
    return [series, typedNumber(value)];
  }));
}

function Calls() {
  const calls = usePaged("clearing/calls/", 3000);
  const makeCall = () => formDialog({
    title: "Make a margin call",
    submit: "Call",
    fields: html`<${Field} name="kind" label="Kind" options=${KINDS} /><${Field} name="clearer" label="Clearer" placeholder="Every clearer" />
      <${Field} name="prices" label="Prices" type="textarea" placeholder="HSIZ6 26000" hint="A series and its price on each line. Others take the market's" />`,
    onSubmit: async (values) => {
      const refused = (await api.post("clearing/calls/", withoutBlanks({ ...values, prices: typedPrices(values.prices) }))).calls.filter((reply) => !reply.ok);
      for (const reply of refused) toast(`${reply.clearer}: ${reply.text}`, { tone: "breach" });
      calls.reload();
    },
  });
  const state = (row) => {
    if (!row.collected) return html`<${Badge}>Not collected<//>`;
    if (scaled(row.call) > 0n) return html`<${Badge} tone="ok">Collected<//> <span class="muted">for ${row.due}</span>`;
    return html`<${Badge} tone="ok">${scaled(row.call) < 0n ? "May be withdrawn" : "Nothing due"}<//>`;
  };
  const amount = (key, label) => ({ key, label, num: true, render: (row) => money(row[key]) });
  const columns = [
    { key: "at", label: "Made", render: (row) => dateTime(row.at) },
    me.scope === "exchange" && { key: "clearer", label: "Clearer" },
    { key: "kind", label: "Kind", render: (row) => Object.fromEntries(KINDS)[row.kind] },
    amount("variation", "Variation"), amount("margin", "Margin"), amount("collateral", "Collateral"), amount("call", "Call"),
    { key: "collected", label: "State", render: state },
    { key: "number", num: true, render: (row) => row.number && html`<${Button} small onClick=${() => showLines(row)}>By series<//>` },
  ];
  return html`<${Card} flush title="Margin calls" note="Call = variation + margin − collateral, in HKD"
      actions=${may("supervise_market") && html`<${Button} small onClick=${makeCall}>Make a call<//>`}>
    <${Table} label="Margin calls" columns=${columns} rows=${calls.data?.calls} empty="No margin calls yet" />
    ${calls.pager}
  <//>`;
}

function OwnCapital() {
  const capital = useApi("clearing/capital/", { every: 3000 }).data;
  const own = capital?.clearers[0];
  if (!own) return null;
  const over = capital.after_hours && ["over", "adding"].includes(own.state);
  return html`
    ${own.disconnected && html`<${Callout} tone="breach">Exchange operations have disconnected ${own.clearer}.<//>`}
    ${over && html`<${Callout} tone="warning">You are over your capital-based position limit by HK$${money(own.excess)}. Reduce your positions by the end of
      this session, or have HK$${money(own.deposit_needed)} on advance deposit.<//>`}
    <div class="grid narrow">
      <${Stat} label="Net margin" value=${money(own.net_margin)} note="On next-day positions, at the latest prices" />
      <${Stat} label="Capital-based position limit" value=${own.limit === null ? "No limit" : money(own.limit)} note=${own.limit !== null && CAPITAL_STATES[own.state][0]} />
      <${Stat} label="Advance deposit" value=${money(own.deposit)} note="Covers an excess four times its size" />
    </div>`;
}

function Clearing() {
  const positions = usePaged("clearing/positions/");
  async function finalize() {
    const open = (await api.get("market/phases/")).underlyings.filter((row) => !["closed", "after_hours"].includes(row.phase)).map((row) => row.underlying);
    const more = open.length > 8 ? ` and ${open.length - 8} more` : "";
    const fields = html`<p>Settlement prices are set from today's trading, and current positions are frozen until the roll. It can't be undone.</p>
      ${open.length > 0 && html`<${Callout} tone="warning">The market is not closed in ${open.slice(0, 8).join(", ")}${more}. Later trades will be cleared with the next day's.<//>`}`;
    await supervise({ title: "Finalize the current day?", submit: "Finalize", danger: true, path: "clearing/finalize/", fields, done: () => "The day is finalized." });
    positions.reload();
  }
  return html`<${Page} title="Clearing" lead="After-hours trades belong to the next day, until the roll makes it the current one."
      actions=${may("supervise_market") && html`<${Button} icon="lock" disabled=${positions.data?.finalized} onClick=${finalize}>Finalize the day<//>`}>
    <${ErrorNote} error=${positions.error} />
    ${may("see_margin") && me.scope === "clearer" && html`<${OwnCapital} />`}
    ${may("see_margin") && html`<${Calls} />`}
    <${Positions} positions=${positions} />
    <${GiveUps} onTaken=${positions.reload} />
    <${OutsideTakeUps} finalized=${positions.data?.finalized} takeUp=${takeUpFromOutside} onChange=${positions.reload} />
  <//>`;
}

mount(builtIn("Clearing", Clearing));
