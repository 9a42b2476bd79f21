// Audit records as a table, each opening to all that it holds.
import { Older } from "../alerts/paging.js";
import { Badge, Callout, date, Facts, html, limitText, Loaded, number, openDialog, plural, Table, time, useApi, withTitle, words } from "../ui/index.js";

const TONES = { Notice: "notice", Warning: "warning", Breach: "breach", "Supervisory Action": "info" };
const SIZE_CHECKS = { MAX_SIZE: "Max Order Size", MAX_BLOCK_SIZE: "Max Block Trade Size" };

const REFUSAL = /^(Refused|Refused, only counted|Would have refused): \w+/;

const exactTime = (at) => `${time(at)}.${String(new Date(at).getMilliseconds()).padStart(3, "0")}`;
const check = (record) => [SIZE_CHECKS[record.counter] ?? words(record.counter), record.tradable].filter(Boolean).join(" in ");
const order = (record) => [record.order_id && `order ${record.order_id}`, record.side, record.series].filter(Boolean).join(" ");
const against = (record) => record.new && `${number(record.new)} ${record.counter === "AVAILABLE" ? "with a credit line of" : "of"} ${number(record.old)}`;
// Its new value is how many were refused, and no counter's figure.
const isCounted = (record) => record.item.startsWith("Refused, only counted");
const howMany = (record) => (isCounted(record) ? Number(record.new) : record.count);
const concerns = (record) => [record.account, record.ptlg && withTitle("ptlg", record.ptlg)].filter(Boolean).join(" · ") || record.participant || record.clearer || "The exchange";
const present = (value) => value !== "" && value !== "null";
// A limit's item starts with its name, in capitals. Other digits may be an ID's.
const shown = (record, value) => (/^[A-Z]+[_ ][A-Z]/.test(record.item) && /^\d+$/.test(value) ? limitText(value) : value);

function what(record) {
  if (!record.level) return [record.action, record.item].filter(Boolean).join(": ");
  return REFUSAL.test(record.item) ? record.item.replace(REFUSAL, (reason) => reason.replaceAll("_", " ")) : check(record);
}

function details(record) {
  if (!record.level) {
    const change = [record.old, record.new].filter(present).map((value) => shown(record, value)).join(" → ");
    return [change, order(record), record.reason && `“${record.reason}”`];
  }
  if (isCounted(record)) return [check(record), record.code];
  const refused = REFUSAL.test(record.item);
  return [refused && record.new ? `${check(record)}: ${against(record)}` : against(record), order(record), record.item.startsWith("Would") ? "not really refused" : record.code];
}

function Events({ seq }) {
  const columns = [
    { key: "at", label: "Time", class: "nowrap", render: (event) => exactTime(event.at) },
    { key: "order_id", label: "Order" },
    { key: "side", label: "Side" },
    { key: "series", label: "Series" },
    { key: "new", label: "Value", class: "wrap" },
  ];
  return html`<${Loaded} from=${useApi(`audit/${seq}/`)}>
    ${({ events }) => html`<${Table} label="Events" columns=${columns} rows=${events} pageSize=${10} />`}
  <//>`;
}

function open(record) {
  const facts = [
    ["Time", `${date(record.at)} ${exactTime(record.at)} HKT`],
    ["Business day", date(record.date)],
    ["Category", record.category],
    ["Concerns", concerns(record)],
    ["User", record.user],
    ["Item", what(record)],
    ["Effective", record.effective],
    ["Risk check", check(record)],
    [record.level ? "Limit" : "Old value", present(record.old) && (record.level ? limitText(record.old) : shown(record, record.old))],
    [isCounted(record) ? "Orders refused" : record.level ? "Consumed" : "New value", present(record.new) && (record.level ? number(record.new) : shown(record, record.new))],
    ["Order", [record.order_id, record.side, record.series].filter(Boolean).join(" · ")],
    ["Reject code", record.code],
    ["Reason", record.reason],
    ["Hash", html`<span class="mono small">${record.hash}</span>`],
  ];
  const body = html`<div class="stack">
    <${Facts} items=${facts.filter(([, value]) => value)} />
    ${isCounted(record) && html`<${Callout}>The firm had used up its allowance for refusals, so these were counted and not kept one by one.<//>`}
    ${record.count > 1 && html`
      <${Callout}>These ${plural(record.count, "event")} came in a flood and share a record. The report lists each one.<//>
      <${Events} seq=${record.seq} />`}
  </div>`;
  return openDialog({ title: `Audit record ${number(record.seq)}`, wide: true, body });
}

/** `page` is the API's reply. Without `firms`, the records are the exchange's own, and of any day. */
export function Records({ page, empty, firms }) {
  // A business day runs past midnight, so say the date wherever the page spans two.
  const dated = !firms || page?.records.some((record) => date(record.at) !== date(page.date));
  const columns = [
    { key: "at", label: "Time", class: "nowrap", render: (record) => `${dated ? `${date(record.at)} ` : ""}${exactTime(record.at)}` },
    { key: "category", label: "Category", render: (record) => html`<${Badge} tone=${TONES[record.category]}>${record.category}<//>` },
    firms && { key: "ptlg", label: "Concerns", render: concerns },
    { key: "user", label: "User" },
    {
      key: "item",
      label: "What",
      class: "wrap",
      render: (record) => html`${what(record)} ${record.effective === "Next Day" && html`<${Badge} tone="draft">Next day<//>`}
        ${howMany(record) > 1 && html`<${Badge}>× ${number(howMany(record))}<//>`}`,
    },
    { key: "new", label: "Details", class: "wrap muted", render: (record) => details(record).filter(Boolean).join(" · ") },
    firms && { key: "why", num: true, render: (record) => record.why && html`<a href=${record.why}>Why?</a>` },
  ];
  return html`
    <${Table} label="Audit records" columns=${columns} rows=${page?.records} rowKey="seq" onRow=${open} empty=${empty} />
    <${Older} more=${page?.more} lastId=${page?.records.at(-1)?.seq} />`;
}

export const CatchingUp = ({ page }) => page?.complete === false && html`
  <${Callout} tone="notice" role="status">The trail is catching up with the engine. The newest records will follow.<//>`;
