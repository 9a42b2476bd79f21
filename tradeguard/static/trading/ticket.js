// The order ticket.
import { api, Button, Callout, Card, Field, Form, html, me, number, orderPrice, Segmented, useApi, useLayoutEffect, useState } from "../ui/index.js";
import { outcome, POSITIONS, price, typedNumber, sendOrder, useVenue, VALIDITIES, withoutBlanks } from "./common.js";

const LAST_TRADER = `trader:${me.username}`;
const TYPES = [["limit", "Limit"], ["market", "Market"], ["stop", "Stop"], ["stop_limit", "Stop limit"]];

/** `named` is the account that was chosen, if any, and `account` the one that the order comes to. A firm with none has no field. */
function useAccountOf(user, wanted) {
  const accounts = useApi(wanted ? "accounts/" : null, { follow: true }).data?.accounts ?? [];
  const [named, choose] = useState("");
  const usual = accounts.find(({ users }) => users.includes(user))?.account;
  const gone = named && !accounts.some(({ account }) => account === named);
  const options = [["", usual ? `${usual} (its default)` : "None"], ...(gone ? [named] : []), ...accounts.map(({ account, title }) => [account, `${account} ${title}`.trim()])];
  const field = options.length > 1 && html`<${Field} label="Account" options=${options} value=${named} onChange=${choose} error=${gone ? `${named} is deleted. Choose another.` : undefined} />`;
  return { named: named || undefined, account: named || usual, field };
}

/** The trading ID that this tab trades as, at first this browser's last. Only its user changes it: another has other limits. */
export function useTrader(wanted = true) {
  const users = useApi(wanted ? "market/traders/" : null, { every: 5000 }).data?.users;
  const [chosen, setChosen] = useState(sessionStorage.getItem(LAST_TRADER) ?? localStorage.getItem(LAST_TRADER));
  const user = chosen ?? users?.[0];
  const choose = (name) => {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(LAST_TRADER, name);
    setChosen(name);
  };
  useLayoutEffect(() => void (user && choose(user)), [user]);
  const gone = Boolean(user && users && !users.includes(user));
  const error = gone ? `${user} is suspended or deleted. Choose another.` : undefined;
  const { account, named, field } = useAccountOf(user, wanted);
  return { user, loading: !user && !users, account, named, field: html`<${Field} label="Trading ID" codes="user" options=${gone ? [user, ...users] : users ?? []} value=${user} onChange=${choose} error=${error} />${field}` };
}

export const SidePicker = ({ label = "Side", ...rest }) => html`
  <${Segmented} label=${label} options=${[["buy", "Buy"], ["sell", "Sell"]]} ...${rest} />`;

export const ClearingAndTexts = ({ bind, children }) => html`<details class="more-fields">
  <summary>Clearing and texts${bind("give_up").value && `: give up to ${bind("give_up").value}`}</summary>
  <div class="pairs">
    <${Field} label="Customer" ...${bind("customer")} />
    <${Field} label="Info" ...${bind("info")} />
    <${Field} label="Give up to" placeholder="Participant" class="built-in" hint="For this order only" ...${bind("give_up")} />
    ${children}
    <${Field} label="Self-match ID" hint="Orders with the same one never trade" ...${bind("smp")} />
    <${Field} label="A self-match cancels" options=${[["", "The newest order"], ["oldest", "The oldest order"]]} ...${bind("smp_cancels")} />
  </div>
</details>`;

export const enteredAs = ({ user, account }, { give_up }) => `Entered as ${user}${account ? ` for ${account}` : ""}${give_up ? `, to be given up to ${give_up.toUpperCase()}` : ""}.`;

/** `pick` is a price that was clicked in a book, with the side that would trade against it. */
export function Ticket({ series, pick, onSent }) {
  const trader = useTrader();
  const [order, setOrder] = useState({ side: "buy", qty: "1", tif: "day", position: "open" });
  const [receipt, setReceipt] = useState(null);
  const change = (changes) => setOrder((old) => ({ ...old, ...changes }));
  const bind = (name) => ({ value: order[name], onChange: (value) => change({ [name]: value }) });
  useLayoutEffect(() => {
    change({ price: series.last ?? series.settlement ?? "", stop: "", ...pick });
    setReceipt(null);
  }, [series.series, pick]);
  useLayoutEffect(() => change({ t1: series.phase === "after_hours", auction: series.phase === "pre_allocation" }), [series.phase]);

  const venue = useVenue();
  const [chosenType, setType] = useState("limit");
  const type = venue && !series.legs.length ? chosenType : "limit";
  const [market, stops] = [["market", "stop"].includes(type), type.startsWith("stop")];
  const terms = () => withoutBlanks({
    ...order,
    user: trader.user,
    account: trader.named,
    series: series.series,
    price: order.auction || market ? null : typedNumber(order.price),
    market,
    stop: stops && typedNumber(order.stop),
    display: venue && typedNumber(order.display),
    qty: typedNumber(order.qty),
    until: order.tif === "gtd" && order.until,
    t1: order.t1 && series.after_hours === "optional",
  });
  async function enter() {
    setReceipt(null);
    const sent = terms();
    const reply = await sendOrder("market/orders/", sent);
    const what = `${sent.side === "buy" ? "Buy" : "Sell"} ${number(sent.qty)} ${sent.series} at ${sent.auction ? "the opening price" : orderPrice(sent, (each) => price(each, series.tick))}${sent.display ? `, showing ${number(sent.display)}` : ""}`;
    setReceipt({ tone: "ok", text: `${what}: ${sent.inactive ? "kept inactive" : outcome(reply, Number(sent.qty))}. ${enteredAs(trader, sent)}` });
    change({ give_up: "" });
    onSent();
  }
  async function check() {
    try {
      const { max_qty: most } = await api.ask("market/orders/check/", terms());
      setReceipt({ tone: "ok", text: `This order would pass.${most < 1e9 ? ` Up to ${number(most)} would stay within every limit.` : ""}` });
    } catch (error) {
      setReceipt({ tone: "warning", text: `This order would be refused: ${error.message}` });
    }
  }
  const inAuction = ["pre_open", "pre_allocation"].includes(series.phase);
  return html`<${Card} title="Order ticket" actions=${html`<${SidePicker} ...${bind("side")} />`}>
    <${Form} key=${series.series} onSubmit=${enter} submit="${order.side === "buy" ? "Buy" : "Sell"} ${series.series}" disabled=${trader.loading}
        actions=${html`<${Button} disabled=${trader.loading} onClick=${check}>Check<//>`}>
      <div class="pairs">
        <${Field} label="Quantity" inputmode="numeric" required ...${bind("qty")} />
        <${Field} label="Price" inputmode="decimal" required=${!order.auction && !market} disabled=${order.auction || market} ...${bind("price")} ...${market && { value: "" }} />
        ${venue && !series.legs.length && html`<${Field} label="Order type" options=${TYPES} value=${type} onChange=${setType} />`}
        ${stops && html`<${Field} label="Stop price" inputmode="decimal" required ...${bind("stop")} />`}
        ${venue && html`<${Field} label="Show only" inputmode="numeric" placeholder="All" hint="For an iceberg order" ...${bind("display")} />`}
        ${trader.field}
        <${Field} label="Validity" options=${VALIDITIES} ...${bind("tif")} />
        ${order.tif === "gtd" && html`<${Field} label="Until" type="date" required ...${bind("until")} />`}
      </div>
      <div class="row apart">
        ${inAuction && html`<${Field} label="Auction order" type="checkbox" ...${bind("auction")} />`}
        ${series.after_hours === "optional" && html`<${Field} label="After hours (T+1)" type="checkbox" ...${bind("t1")} />`}
        ${!venue && html`<${Field} label="Inactive" type="checkbox" ...${bind("inactive")} />`}
      </div>
      <${ClearingAndTexts} bind=${bind}><${Field} label="Position" options=${POSITIONS} ...${bind("position")} /><//>
      ${series.suspended && html`<${Callout} tone="warning">${series.series}${series.legs.length ? ", or one of its legs," : ""} is suspended. Its orders can only be cancelled.<//>`}
      ${receipt && html`<${Callout} tone=${receipt.tone} role="status">${receipt.text}<//>`}
    <//>
  <//>`;
}
