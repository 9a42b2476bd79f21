// Each outside venue's session, as the primary engine has it.
import { Badge, Card, html, number, Table } from "../ui/index.js";

/**
 * @typedef {{name: string, kind: string, address: string, connected: boolean, problem: string | null, listed: boolean,
 *   tradables: string[], cancels_waiting: number, queued: number, subscribed?: number, refused?: number}} Venue
 */

/** @param {Venue} venue */
function takes({ kind, listed, tradables, subscribed = 0, refused = 0 }) {
  if (!listed) return "Nothing: it has left the file, and still holds orders";
  if (kind === "drop_copy") return "Nothing: it is a drop copy";
  if (kind === "prices") {
    return `Nothing: it gives prices for ${number(subscribed - refused)} series${refused ? `, and refuses ${number(refused)}` : ""}`;
  }
  const named = tradables.filter((name) => name !== "*");
  return [...named, ...(named.length < tradables.length ? ["The rest"] : [])].join(", ") || "Nothing";
}

/** @param {{venues: Venue[]}} props */
export function Venues({ venues }) {
  if (!venues.length) return null;
  /** @type {{key: string, label: string, class?: string, num?: boolean, render?: (venue: Venue) => unknown}[]} */
  const columns = [
    { key: "name", label: "Venue", class: "nowrap" },
    { key: "address", label: "Address", class: "mono" },
    {
      key: "connected",
      label: "State",
      render: ({ connected, problem }) =>
        html`<${Badge} tone=${connected ? "ok" : "breach"}>${connected ? "Connected" : "Down"}<//> ${problem}`,
    },
    { key: "tradables", label: "Takes", render: takes },
    { key: "cancels_waiting", label: "Cancels waiting", num: true, render: (venue) => number(venue.cancels_waiting) },
    { key: "queued", label: "Held by its rate", num: true, render: (venue) => number(venue.queued) },
  ];
  return html`<${Card} flush title="Venues">
    <${Table} label="Venues" columns=${columns} rows=${venues} rowKey="name" />
  <//>`;
}
