// Today's take-ups from brokers outside this market, each of which its firm can undo.
import { Badge, Button, Card, html, may, number, Table, time } from "../ui/index.js";
import { price, Side, supervise, useMoves, usePaged } from "./common.js";

/**
 * @typedef {{ number: number, at: string, participant: string, series: string, side: string, price: string,
 *   qty: number, t1: boolean, undone: boolean }} TakeUp
 */

/** @param {TakeUp} row */
const undo = (row) =>
  supervise({
    title: `Undo take-up ${row.number}?`,
    submit: "Undo",
    danger: true,
    path: `clearing/take-ups/${row.number}/undo/`,
    initial: { participant: row.participant },
    fields: html`<p>${row.participant} will not have ${row.side === "buy" ? "bought" : "sold"} ${number(row.qty)} ${row.series} at ${price(row.price)}.</p>`,
    done: () => "The take-up is undone.",
  });

/** @param {{ finalized?: boolean, takeUp: () => Promise<unknown>, onChange: () => unknown }} props */
export function OutsideTakeUps({ finalized, takeUp, onChange }) {
  const list = usePaged("clearing/take-ups/", 3000);
  const changed = () => [list.reload(), onChange()];
  const moves = useMoves();
  /** @param {TakeUp} row */
  function state(row) {
    if (row.undone) return html`<${Badge}>Undone<//>`;
    const frozen = finalized && !row.t1;
    if (frozen || !moves(row.participant)) return null;
    return html`<${Button} small onClick=${() => undo(row).then(changed)}>Undo…<//>`;
  }
  const columns = [
    { key: "number", label: "No.", class: "mono" },
    {
      key: "at",
      label: "Time",
      render: (/** @type {TakeUp} */ row) => `${time(row.at)}${row.t1 ? ", after hours" : ""}`,
    },
    { key: "participant", label: "Participant" },
    { key: "series", label: "Series", class: "mono" },
    { key: "side", label: "Side", render: Side },
    { key: "qty", label: "Quantity", num: true },
    { key: "price", label: "Price", num: true, render: (/** @type {TakeUp} */ row) => price(row.price) },
    { key: "undone", num: true, render: state },
  ];
  const add =
    may("move_positions") && html`<${Button} small onClick=${() => takeUp().then(changed)}>Take up from outside<//>`;
  return html`<${Card} flush title="Taken up from outside" actions=${add}>
    <${Table} label="Take-ups" columns=${columns} rows=${list.data?.take_ups} rowKey="number" empty="None today" />
    ${list.pager}
  <//>`;
}
