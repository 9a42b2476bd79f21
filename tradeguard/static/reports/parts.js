// What the report pages share: the choice of a day, and the downloads.
import { apiUrl, Button, html, me, Select, useGroups } from "../ui/index.js";

/** `days` is a reply with date, today, previous and next. An empty `value` follows the current business day. */
export function DayPicker({ value, days, onChange }) {
  const choose = (day) => onChange(day === days?.today ? "" : day);
  // While a year is being typed, the input already calls 0002 a date.
  const typed = ({ target }) => (target.value >= "1970" || !target.value) && choose(target.value);
  return html`<div class="row">
    <${Button} icon="left" label="Previous business day" disabled=${!days?.previous} onClick=${() => choose(days.previous)} />
    <input type="date" aria-label="Business day" max="9999-12-31" value=${value || days?.date || ""} onChange=${typed} />
    <${Button} icon="right" label="Next business day" disabled=${!days?.next} onClick=${() => choose(days.next)} />
  </div>`;
}

export const Downloads = ({ report, query }) => html`
  <${Button} icon="download" download="" href=${apiUrl(`reports/${report}.lis`, query)}>.LIS<//>
  <${Button} icon="download" download="" href=${apiUrl(`reports/${report}.xlsx`, query)}>Excel<//>`;

export function ClearerFilter({ value, onChange }) {
  const groups = useGroups();
  if (me.scope !== "exchange") return null;
  const names = new Set([...(groups?.values() ?? [])].map((group) => group.clearer).concat(value || []));
  return html`<${Select} label="Clearer" codes="clearer" placeholder="All clearers" options=${[...names].sort()} value=${value} onChange=${onChange} />`;
}
