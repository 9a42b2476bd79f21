// A firm's orders and trades.
import {
  api, Badge, Card, cx, date, ErrorNote, Field, formDialog, html, may, me, Menu, mount, orderPrice, Page, Table, time, toast, url, words,
} from "../ui/index.js";
import { price, Side, typedNumber, usePaged, useVenue, VALIDITIES, withoutBlanks } from "./common.js";

function amend(order) {
  const initial = { price: order.price ?? "", qty: String(order.qty), tif: order.tif, until: order.until ?? "", customer: order.customer ?? "", info: order.info ?? "" };
  return formDialog({
    title: `Amend ${order.id} in ${order.series}`,
    initial,
    fields: (values) => html`<div class="pairs">
      <${Field} name="qty" label="Total quantity" required hint=${order.filled > 0 && `${order.filled} filled so far`} />
      <${Field} name="price" label="Price" disabled=${order.price === null && order.state === "active"} />
      <${Field} name="tif" label="Validity" options=${VALIDITIES.slice(0, 3)} />
      ${values.tif === "gtd" ? html`<${Field} name="until" label="Until" type="date" required />` : html`<span></span>`}
      <${Field} name="customer" label="Customer" /><${Field} name="info" label="Info" />
    </div><p class="hint">A new price or a larger quantity goes to the back of the queue.</p>`,
    onSubmit: async (values) => {
      const typed = { ...values, price: typedNumber(values.price), qty: typedNumber(values.qty) };
      const changed = Object.fromEntries(Object.entries(typed).filter(([name, value]) => value !== initial[name]));
      const validity = changed.tif || changed.until ? withoutBlanks({ tif: values.tif, until: values.tif === "gtd" && values.until }) : {};
      await api.post("market/orders/amend/", { user: order.user, id: order.id, ...changed, until: undefined, ...validity });
      toast("Amended.");
    },
  });
}

function State({ order }) {
  if (order.source) return html`<${Badge} tone="draft">Seen on ${order.source}<//>`;
  if (order.cancelling) return html`<${Badge} tone="warning">Being cancelled<//>`;
  if (order.kind === "block") return html`<${Badge} tone="draft">Block trade, waiting<//>`;
  return html`<${Badge} tone=${order.state === "active" && "ok"}>${words(order.state)}${order.kind === "quote" && " quote"}<//>`;
}

const accountColumn = (rows) => rows?.some((row) => row.account) && {
  key: "account", label: "Account", render: ({ account }) => account && html`<a href=${url("/credit/", { account })}>${account}</a>`,
};

function Orders() {
  const orders = usePaged("market/orders/");
  const venue = useVenue();
  const act = (action, order, done) => async () => {
    await api.post(`market/orders/${action}/`, { user: order.user, id: order.id });
    toast(`${order.id} is ${done}.`);
    orders.reload();
  };
  const menu = (order) => [
    order.kind !== "block" && { label: "Amend", onClick: () => amend(order).then(orders.reload) },
    order.state === "inactive" && { label: "Activate", onClick: act("activate", order, "active") },
    !venue && order.state === "active" && order.kind === "order" && { label: "Inactivate", onClick: act("inactivate", order, "inactive") },
    { label: "Cancel the order", danger: true, onClick: act("cancel", order, "cancelled") },
  ];
  const columns = [
    { key: "user", label: "Trading ID" },
    accountColumn(orders.data?.orders),
    { key: "id", label: "Order", class: "mono" },
    { key: "series", label: "Series", class: "mono" },
    { key: "side", label: "Side", render: (row) => html`<${Side} side=${row.side} />` },
    { key: "price", label: "Price", num: true, render: (row) => orderPrice(row, price) },
    { key: "qty", label: "Quantity", num: true },
    { key: "filled", label: "Filled", num: true },
    { key: "tif", label: "Validity", render: (row) => `${row.until ? `Until ${date(row.until)}` : row.tif.toUpperCase().replace("DAY", "Day")}${row.t1 ? ", T+1" : ""}` },
    { key: "state", label: "State", render: (row) => html`<${State} order=${row} />` },
    may("trade") && { key: "menu", num: true, render: (row) => !row.source && html`<${Menu} label="Actions for ${row.id}" items=${menu(row)} />` },
  ];
  return html`<${ErrorNote} error=${orders.error} />
    <${Card} flush title="Open orders">
      <${Table} tall label="Open orders" columns=${columns} rows=${orders.data?.orders} rowKey=${(row) => `${row.user} ${row.id} ${row.series}`} empty="No open orders" />
      ${orders.pager}
    <//>`;
}

function Trades() {
  const trades = usePaged("market/trades/");
  const columns = [
    { key: "at", label: "Time", render: (row) => time(row.at) },
    { key: "trade", label: "Trade", class: "mono" },
    { key: "user", label: "Trading ID" },
    accountColumn(trades.data?.trades),
    { key: "id", label: "Order", class: "mono" },
    { key: "series", label: "Series", class: "mono" },
    { key: "side", label: "Side", render: (row) => html`<${Side} side=${row.side} />` },
    { key: "price", label: "Price", num: true, render: (row) => html`<span class=${cx(row.busted && "struck")}>${price(row.price)}</span>` },
    { key: "qty", label: "Quantity", num: true },
    { key: "note", label: "Kind", class: "muted", render: (row) => (row.busted ? "Cancelled" : row.kind !== "book" && words(row.kind)) },
  ];
  return html`<${Card} flush title="Today's trades">
    <${Table} tall label="Trades" columns=${columns} rows=${trades.data?.trades} empty="No trades yet today" />
    ${trades.pager}
  <//>`;
}

mount(() => html`<${Page} title="Orders and trades" lead="${me.firm || "Your firm"}'s, from every trading ID and connection."><${Orders} /><${Trades} /><//>`);
