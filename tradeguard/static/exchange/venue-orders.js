// A participant's orders at the outside venue, and the release of one that the venue has lost.
import { Badge, Button, Card, ErrorNote, html, Pager, Select, Table, useApi, useState, words } from "../ui/index.js";
import { act } from "./shared.js";

/** @typedef {{user: string, id: string, series: string, side: string, qty: number, filled: number, cancelling: boolean, source?: string}} Order */

const PAGE = 20;

/** @param {Order} order */
const release = ({ user, id }) =>
  act({
    title: `Release ${id} of ${user}?`,
    text: "It stops counting against the limits, and no Kill Switch will cancel it. Release it only once the venue has confirmed that it holds no such order, and that every fill has reached us.",
    submit: "Release",
    danger: true,
    path: "exchange/venue-orders/release/",
    body: { user, id },
    done: `${id} is released.`,
  });

/** @param {{participant: string}} props */
function Orders({ participant }) {
  const [offset, setOffset] = useState(0);
  const list = useApi("exchange/venue-orders/", { query: { participant, offset, limit: PAGE }, every: 3000 });
  /** @type {{key: string, label?: string, class?: string, num?: boolean, render?: (order: Order) => unknown}[]} */
  const columns = [
    { key: "user", label: "Trading ID" },
    { key: "id", label: "Order", class: "mono" },
    { key: "series", label: "Series", class: "mono" },
    { key: "side", label: "Side", render: ({ side }) => words(side) },
    { key: "qty", label: "Quantity", num: true },
    { key: "filled", label: "Filled", num: true },
    {
      key: "state",
      label: "State",
      render: ({ cancelling, source }) =>
        source
          ? html`<${Badge} tone="draft">Seen on ${source}<//>`
          : html`<${Badge} tone=${cancelling ? "warning" : "ok"}>${cancelling ? "Being cancelled" : "Open"}<//>`,
    },
    {
      key: "release",
      num: true,
      render: (order) =>
        html`<${Button} needs="run_exchange" small label="Release ${order.id}" onClick=${() => release(order).then(list.reload)}>Release…<//>`,
    },
  ];
  return html`<${ErrorNote} error=${list.error} />
    <${Table} label="Orders at the venue" columns=${columns} rows=${list.data?.results}
      rowKey=${(/** @type {Order} */ order) => `${order.user} ${order.id}`} empty="The venue holds none of its orders" />
    <${Pager} offset=${offset} limit=${PAGE} total=${list.data?.total ?? 0} onChange=${setOffset} />`;
}

export function VenueOrders() {
  const [participant, setParticipant] = useState("");
  /** @type {{name: string}[]} */
  const firms = useApi("exchange/participants/", { query: { limit: 1000 } }).data?.results ?? [];
  const picker = html`<${Select} label="Participant" placeholder="Choose a participant…"
    options=${firms.map(({ name }) => name)} codes="participant" value=${participant} onChange=${setParticipant} />`;
  return html`<${Card} flush title="Orders at the venue" note="Release one that the venue has lost." actions=${picker}>
    ${participant && html`<${Orders} key=${participant} participant=${participant} />`}
  <//>`;
}
