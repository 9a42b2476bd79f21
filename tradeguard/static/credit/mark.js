// A mark, wherever one is shown.
import { Badge, dateTime, html, number } from "../ui/index.js";

/** @param {{mark?: string | null, marked_at?: string | null, stale?: boolean}} row */
export function showMark({ mark, marked_at: at, stale }) {
  if (!mark) return html`<${Badge} tone="warning">None<//>`;
  const when = at ? `Set ${dateTime(at)}` : undefined;
  return html`<span class="nowrap" title=${when}>${stale && html`<${Badge} tone="warning">Stale<//> `}${number(mark)}</span>`;
}
