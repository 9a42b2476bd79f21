// Limits as rows: today's value, the next day's, and the live counters that each covers.
import { Badge, Button, cx, html, Level, number, Utilization } from "../../ui/index.js";
import { askForLimit } from "../actions.js";
import { moveAmongCells, ownLimit, SettingCell } from "../cell.js";
import { whyUrl } from "../groups.js";
import { isUnit, spec } from "../settings.js";

const HEADINGS = { intraday: "Limit", clearer: "Clearer's Limit", own: isUnit ? "Own Limit" : "Unit's Own", next_day: "Next Day" };

function Use({ ptlg, tradable, counter, side, name, source, marks }) {
  if (!source) return html`<td /><td />`;
  const level = source.levels[counter] ?? null;
  return html`
    <td class=${cx("num live-data", level && `text-${level}`)} data-label=${side} data-counter=${counter}>${number(source.counters[counter] ?? 0)}</td>
    <td class="live-data"><span class="use">
      <${Utilization} value=${source.counters[counter] ?? 0} limit=${source.limits[name]} level=${level} marks=${marks} />
      <span class="level">${level && html`<a href=${whyUrl(ptlg, counter, tradable)} title="Why?"><${Level} level=${level} /><span class="sr-only">: why?</span></a>`}</span>
    </span></td>`;
}

function Row({ settings, name, tradable, source, sides, marks, showOwn, selected, onSelect, help }) {
  const entry = spec(name);
  const cell = (when) => html`<td class="num editable" data-label=${HEADINGS[when === "intraday" && showOwn ? "clearer" : when]}><${SettingCell} settings=${settings} name=${name} tradable=${tradable} when=${when} /></td>`;
  const expires = settings.expiring.some((raise) => raise.name === name && (raise.tradable || undefined) === tradable);
  const limited = !settings.new && (tradable ? settings.tradables[tradable] : settings.limits)?.[name] !== entry.default;
  const charted = onSelect && entry.counters.length > 0;
  return html`<tr class=${cx(selected && "charted")}>
    <th scope="row" title=${help ? undefined : entry.help}>
      ${charted ? html`<button type="button" class="name" aria-pressed=${selected} onClick=${() => onSelect(name)}>${entry.label}</button>` : entry.label}
      ${expires && html` <${Badge} tone="info" icon="clock">Expires<//>`}
    </th>
    ${cell("intraday")}${showOwn && cell("own")}${!isUnit && cell("next_day")}
    ${isUnit && html`<td class="ask">${(entry.own || entry.family === "credit") && limited && html`
      <${Button} kind="quiet" small data-cell label="Ask for more: ${entry.label}" onClick=${() => askForLimit({ ptlg: settings.ptlg, account: settings.account, name, tradable })}>Ask<//>`}</td>`}
    ${!help && entry.counters.map((counter, index) => html`<${Use} ptlg=${settings.ptlg} tradable=${tradable} counter=${counter} side=${sides[index]}
      name=${name} source=${source} marks=${marks} />`)}
    ${(!entry.counters.length || help) && html`<td colspan=${Math.max(1, sides.length * 2)} class="hint help">${entry.help}</td>`}
  </tr>`;
}

/** `source` holds the live counters, limits and levels; `sides` names the counters' columns. */
export function LimitTable({ label, settings, names, tradable, source, sides = [], selected, onSelect }) {
  const showOwn = (isUnit && !settings.account) || names.some((name) => ownLimit(settings, name, tradable) !== undefined);
  const marks = [settings.limits.NOTICE_PERCENT, settings.limits.WARN_PERCENT];
  return html`<div class="table-wrap" tabindex="0" role="group" aria-label=${label}>
    <table class=${cx("table limits", showOwn && "crowded")} aria-label=${label} onKeyDown=${moveAmongCells}>
      <thead><tr>
        <th scope="col">${tradable ?? "Check"}</th>
        <th scope="col" class="num">${showOwn ? HEADINGS.clearer : HEADINGS.intraday}</th>
        ${showOwn && html`<th scope="col" class="num" title="Set by the Trading Unit. The lower of the two applies.">${HEADINGS.own}</th>`}
        ${!isUnit && html`<th scope="col" class="num">${HEADINGS.next_day}</th>`}
        ${isUnit && html`<th scope="col"><span class="sr-only">Requests</span></th>`}
        ${sides.map((side) => html`<th scope="col" class="num">${side}</th><th scope="col" class="use-heading">Utilization</th>`)}
        ${!sides.length && html`<th scope="col" class="help">What it does</th>`}
      </tr></thead>
      <tbody>${names.map((name) => html`<${Row} key=${name} settings=${settings} name=${name} tradable=${tradable} source=${source} sides=${sides}
        marks=${name === "ORDER_RATE" ? undefined : marks} showOwn=${showOwn} selected=${name === selected} onSelect=${onSelect} help=${!sides.length} />`)}
      </tbody>
    </table>
  </div>`;
}
