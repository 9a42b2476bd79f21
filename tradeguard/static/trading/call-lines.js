// What a margin call is made of.
import { dateTime, ErrorNote, html, openDialog, Table } from "../ui/index.js";
import { money, price, usePaged } from "./common.js";

/** @typedef {{ number: number, clearer: string, at: string, call: string }} Call */
/** @typedef {Record<string, string>} Line */

/** @param {{ call: Call }} props */
function Lines({ call }) {
  const list = usePaged(`clearing/calls/${call.number}/lines/`, 0);
  /** @type {(key: string, label: string) => object} */
  const amount = (key, label) => ({ key, label, num: true, render: (/** @type {Line} */ line) => money(line[key]) });
  const columns = [
    { key: "series", label: "Series", class: "mono" },
    { key: "participant", label: "Participant" },
    { key: "long", label: "Long", num: true },
    { key: "short", label: "Short", num: true },
    { key: "price", label: "Price", num: true, render: (/** @type {Line} */ line) => price(line.price) },
    amount("variation", "Variation"),
    amount("margin", "Margin"),
    amount("collateral", "Collateral"),
    amount("call", "Call"),
  ];
  return html`<p>In HKD, at the prices that the call used. The lines add up to ${money(call.call)}.</p>
    <${ErrorNote} error=${list.error} />
    <${Table} tall label="Lines of the call" columns=${columns} rows=${list.data?.lines} empty="It had no positions" />
    ${list.pager}`;
}

/** @param {Call} call */
export const showLines = (call) =>
  openDialog({
    title: `Call on ${call.clearer}, ${dateTime(call.at)}`,
    wide: true,
    body: html`<div class="stack"><${Lines} call=${call} /></div>`,
  });
