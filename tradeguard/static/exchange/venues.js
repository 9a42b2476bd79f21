// Each outside venue's session, as the primary engine has it.
import { Badge, Button, Card, html, number, Table } from "../ui/index.js";
import { act } from "./shared.js";

/**
 * @typedef {{name: string, kind: string, address: string, connected: boolean, problem: string | null, listed: boolean,
 *   tradables: string[], cancels_waiting: number, queued: number, send?: string, held_back?: number,
 *   recovering?: boolean, subscribed?: number, refused?: number}} Venue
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

/** @param {Venue} venue */
function sends({ send, held_back: late }) {
  if (send !== "early") return send ? "After the commit" : "";
  return html`<${Badge} tone="warning">Early<//> ${late ? `${number(late)} waited, for their ClOrdID` : ""}`;
}

/** @param {string} venue */
const resume = (venue) =>
  act({
    title: `Resume ${venue}?`,
    text: "It takes orders again, and receipts stop counting it. Resume only once the venue has confirmed that it holds no order that is missing here, and you have entered any missing fill.",
    submit: "Resume",
    danger: true,
    path: "exchange/venues/resume/",
    body: { venue },
    done: `${venue} is resumed.`,
  });

/** @param {Venue} venue */
const recovery = ({ name, recovering }) =>
  recovering &&
  html`<${Badge} tone="breach">Being recovered<//> <${Button} needs="run_exchange" small label="Resume ${name}" onClick=${() => resume(name)}>Resume…<//>`;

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
    { key: "send", label: "Sends", render: (venue) => recovery(venue) || sends(venue) },
    { key: "cancels_waiting", label: "Cancels waiting", num: true, render: (venue) => number(venue.cancels_waiting) },
    { key: "queued", label: "Held by its rate", num: true, render: (venue) => number(venue.queued) },
  ];
  return html`<${Card} flush title="Venues">
    <${Table} label="Venues" columns=${columns} rows=${venues} rowKey="name" />
  <//>`;
}
