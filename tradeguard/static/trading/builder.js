// The strategy builder: it names the legs' strategy, draws its payoff, and enters a tailor-made combination.
import {
  api, Badge, Button, Callout, Card, date, Field, Form, formDialog, html, may, me, number, scaled, Select, Switch, useApi, useDebounced, useEffect, useState,
} from "../ui/index.js";
import { outcome, POSITIONS, price, typedNumber, sendOrder, VALIDITIES, withoutBlanks } from "./common.js";
import { Payoff } from "./payoff.js";
import { ClearingAndTexts, enteredAs, SidePicker } from "./ticket.js";

const NO_WARNING = `no-reversal-warning:${me.username}`;
const DECIMAL = /^-?\d+(\.\d{1,8})?$/;

/** The underlying's futures, and its options of the months in use. */
function useListed(underlying, months) {
  const [rows, setRows] = useState([]);
  useEffect(() => {
    let current = true;
    const asked = months.map((expiry) => api.get("market/series/", { underlying, expiry }));
    Promise.all(asked).then((lists) => current && setRows(lists.flatMap((list) => list.series)), () => {});
    return () => (current = false);
  }, [underlying, months.join()]);
  return [...new Map(rows.filter((row) => row.kind !== "combo").map((row) => [row.series, row])).values()];
}

const asLeg = ({ series, expiry, ratio }) => ({ side: ratio > 0 ? "buy" : "sell", lots: String(Math.abs(ratio)), expiry, series, position: "open" });

/** A template's legs, on the strikes around the money. */
function fromTemplate(template, listed, expiries) {
  const near = listed.filter((row) => row.expiry === expiries[0] && row.kind === "call");
  const highest = Math.max(...template.legs.map((leg) => leg.strike));
  const step = near.length > 4 * highest + 4 ? 2 : 1;
  const first = Math.max(0, Math.floor((near.length - 1 - highest * step) / 2));
  return template.legs.map(({ kind, strike, far, ratio }) => {
    const expiry = expiries[far ? 1 : 0] ?? expiries[0];
    const wanted = near[first + strike * step]?.strike;
    const row = listed.find((each) => each.kind === kind && each.expiry === expiry && (kind === "future" || each.strike === wanted));
    return asLeg({ series: row?.series ?? "", expiry, ratio });
  });
}

function LegRow({ leg, index, listed, expiries, onChange, onRemove }) {
  const name = `Leg ${index + 1}`;
  const label = (row) => (row.kind === "future" ? `Future ${row.series}` : `${price(row.strike)} ${row.kind}`);
  const choices = listed.filter((row) => row.expiry === leg.expiry).map((row) => [row.series, label(row)]);
  return html`<div class="leg">
    <${SidePicker} label="${name} side" value=${leg.side} onChange=${(side) => onChange({ side })} />
    <input type="number" min="1" class="num" aria-label="${name} ratio" value=${leg.lots} onInput=${(event) => onChange({ lots: event.target.value })} />
    <${Select} label="${name} expiry" options=${expiries.map((day) => [day, date(day)])} value=${leg.expiry} onChange=${(expiry) => onChange({ expiry, series: "" })} />
    <${Select} label="${name} series" placeholder="Choose" options=${choices} value=${leg.series} onChange=${(series) => onChange({ series })} />
    <${Select} label="${name} position" options=${POSITIONS} value=${leg.position} onChange=${(position) => onChange({ position })} />
    <${Button} kind="quiet" small icon="close" label="Remove leg ${index + 1}" onClick=${onRemove} />
  </div>`;
}

/** It asks again whenever `moment` changes, since the books move. */
function useStrategy(question, moment) {
  const asked = useDebounced(JSON.stringify(question), 150);
  const [answer, setAnswer] = useState({});
  useEffect(() => {
    let current = true;
    const answered = (result) => current && setAnswer({ ...result, legs: JSON.stringify(JSON.parse(asked).legs) });
    if (asked !== "null") api.ask("market/strategy/", JSON.parse(asked)).then((named) => answered({ named }), (error) => answered({ error }));
    return () => (current = false);
  }, [asked, moment]);
  return question && answer.legs === JSON.stringify(question.legs) ? answer : {};
}

async function agreesToReverse(named, side, net) {
  if (!named.reversed || localStorage.getItem(NO_WARNING)) return true;
  const negated = scaled(net) === 0n ? net : net.startsWith("-") ? net.slice(1) : `-${net}`;
  return formDialog({
    title: "These legs are listed the other way round",
    submit: "Enter it reversed",
    fields: html`<p>Your order to ${side} at ${price(net)} will go into ${named.series} as an order to ${side === "buy" ? "sell" : "buy"} at ${price(negated)}. The position is the same.</p>
      <${Field} name="quiet" type="checkbox" label="Don't ask again" />`,
    onSubmit: ({ quiet }) => void (quiet && localStorage.setItem(NO_WARNING, "1")),
  });
}

/** `board` is the open orders, as last polled, and `copied` the row of them that was last clicked. */
export function Builder({ underlying, board, copied, trader, onSent }) {
  const { templates } = board;
  const expiries = useApi("market/series/", { query: { underlying } }).data?.expiries ?? [];
  const [legs, setLegs] = useState([]);
  const [template, setTemplate] = useState("");
  const [order, setOrder] = useState({ side: "buy", qty: "1", price: "", tif: "day" });
  const [receipt, setReceipt] = useState("");
  const listed = useListed(underlying, [...new Set([...expiries.slice(0, 2), ...legs.map((leg) => leg.expiry)])].sort());
  const bind = (name) => ({ value: order[name], onChange: (value) => setOrder((old) => ({ ...old, [name]: value })) });
  const edit = (next, name = "") => [setLegs(next), setTemplate(name), setReceipt(""), bind("price").onChange("")];
  const start = (name) => name && edit(fromTemplate(templates.find((each) => each.name === name), listed, expiries), name);
  useEffect(() => void (listed.length > 0 && !legs.length && start("Call Butterfly")), [listed.length > 0]);
  useEffect(() => void (copied && edit(copied.legs.map(asLeg))), [copied]);

  const qty = /^[1-9]\d{0,8}$/.test(typedNumber(order.qty)) ? Number(typedNumber(order.qty)) : 1;
  const ratios = legs.map((leg) => ({ series: leg.series, ratio: Math.trunc(Number(leg.lots)) * (leg.side === "buy" ? 1 : -1) }));
  const complete = legs.length > 1 && ratios.every((leg) => leg.series && leg.ratio);
  const { named, error } = useStrategy(complete ? { legs: ratios, side: order.side, qty } : null, board);
  const net = typedNumber(order.price);
  const cost = DECIMAL.test(net) ? net : (named?.implied_price ?? named?.reference_price ?? "0");

  async function enter() {
    setReceipt("");
    // Someone may have listed the reverse since the legs were named.
    const latest = await api.ask("market/strategy/", { legs: ratios });
    if (DECIMAL.test(net) && !(await agreesToReverse(latest, order.side, net))) return;
    const fields = { ...order, user: trader.user, account: trader.named, legs: ratios, price: net, qty: typedNumber(order.qty), position: legs.map((leg) => leg.position) };
    const reply = await sendOrder("market/tmcs/", withoutBlanks(fields));
    setReceipt(`${reply.side === "buy" ? "Buy" : "Sell"} ${number(reply.qty)} ${reply.series} at ${price(reply.price)}: ${outcome(reply, reply.qty)}. ${enteredAs(trader, fields)}`);
    setOrder((old) => ({ ...old, give_up: "" }));
    onSent();
  }
  const rows = ratios.map((leg) => ({ ...listed.find((row) => row.series === leg.series), ratio: leg.ratio }));
  const priceNote = named && (named.implied_price !== null ? `The outright books give ${price(named.implied_price, named.tick)}`
    : `A leg lacks depth, so the books give no price.${named.reference_price === null ? "" : ` Latest prices: ${price(named.reference_price, named.tick)}`}`);
  function setWarns(on) {
    if (on) localStorage.removeItem(NO_WARNING);
    else localStorage.setItem(NO_WARNING, "1");
    setOrder({ ...order }); // draws the switch again
  }
  return html`<div class="grid">
    <${Card} title="Legs" actions=${html`<${Select} label="Start from" placeholder="Start from…" options=${templates.map((each) => each.name)} value=${template} onChange=${start} />`}>
      <div class="stack">
        ${legs.map((leg, index) => html`<${LegRow} leg=${leg} index=${index} listed=${listed} expiries=${expiries}
          onChange=${(change) => edit(legs.with(index, { ...leg, ...change }))} onRemove=${() => edit(legs.toSpliced(index, 1))} />`)}
        <div class="row">
          <${Button} small icon="plus" disabled=${legs.length >= 4 || !expiries.length}
            onClick=${() => edit([...legs, { side: "buy", lots: "1", expiry: expiries[0], series: "", position: "open" }])}>Add a leg<//>
          <${Button} small icon="refresh" onClick=${() => edit(legs.map((leg) => ({ ...leg, side: leg.side === "buy" ? "sell" : "buy" })))}>Reverse<//>
          <span class="grow"></span><${SidePicker} label="Order side" ...${bind("side")} />
        </div>
        ${may("trade") ? html`<${Form} onSubmit=${enter} submit="${order.side === "buy" ? "Buy" : "Sell"} the combination" disabled=${trader.loading}
            actions=${html`<span class="grow"><${Switch} checked=${!localStorage.getItem(NO_WARNING)} onChange=${setWarns}>Ask before reversing<//></span>`}>
          <div class="pairs">
            <${Field} label="Quantity" inputmode="numeric" required ...${bind("qty")} />
            <${Field} label="Net price" required hint=${priceNote} ...${bind("price")} />
            ${trader.field}
            <${Field} label="Validity" options=${VALIDITIES.filter(([tif]) => !tif.startsWith("gt"))} ...${bind("tif")} />
          </div>
          <${ClearingAndTexts} bind=${bind} />
          ${receipt && html`<${Callout} tone="ok" role="status">${receipt}<//>`}
        <//>` : html`<${Field} label="Net price" hint=${priceNote} ...${bind("price")} />`}
      </div>
    <//>
    <${Card} title=${named?.strategy ?? "Payoff"} note=${named && `Profit at expiry of ${number(qty)} ${order.side === "buy" ? "bought" : "sold"} at ${price(cost, named.tick)}`}
        actions=${named && html`<${Badge} tone=${named.reversed ? "notice" : "info"}>${named.series ? `${named.reversed ? "Reverse of" : "Listed as"} ${named.series}` : "New series"}<//>`}>
      ${error && html`<${Callout} tone="warning" role="status">${error.message}<//>`}
      ${!complete && html`<p class="muted">Choose two to four legs, or start from a strategy.</p>`}
      ${named && rows.every((row) => row.kind) && html`<div class="stack"><${Payoff} named=${named} legs=${rows} side=${order.side} cost=${cost} qty=${qty} /></div>`}
    <//>
  </div>`;
}
