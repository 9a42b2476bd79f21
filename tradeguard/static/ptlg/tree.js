// The tree of clearers, participants and groups. Only the rows in view are drawn.
import {
  Badge, cx, Empty, html, Icon, Loading, Menu, number, Title, useGroups, useMemo, useReducer, useRef, useState, useStore,
  useUrlState, Utilization, withTitle,
} from "../ui/index.js";
import { rowItems } from "./actions.js";
import { mayPress } from "./buttons.js";
import { LimitCell, moveAmongCells, settingText } from "./cell.js";
import { draft } from "./draft.js";
import { FirmState, GroupState, select, shortName, totals, treeRows, uses, viewsOf } from "./groups.js";
import { ranked, trouble } from "./ranking.js";
import { isHeld, openMenuOfRow, useRowsInView } from "./rows.js";
import { saved, spec } from "./settings.js";

const EDITABLE = ["WARN_PERCENT", "NOTICE_PERCENT", "ORDER_RATE", "ORDER_RATE_PERIOD"];
const limitColumn = (name, label) => ({ key: name.toLowerCase(), label, num: true, score: (view) => view.limits[name] });
const COLUMNS = [
  { key: "state", label: "State", score: trouble },
  { key: "utilization", label: "Highest Utilization", score: (view) => uses(view)[0]?.share ?? -1 },
  ...["Breaches", "Warnings", "Notices"].map((label) => ({ key: label.toLowerCase(), label, num: true, score: (view) => view[label.toLowerCase()] })),
  ...["Warn %", "Notice %", "Order Rate Limit", "Order Rate Period"].map((label, index) => limitColumn(EDITABLE[index], label)),
  { key: "rate", label: "Order Rate", num: true, score: (view) => view.counters.ORDER_RATE },
  { key: "users", label: "Active Users", num: true, score: (view) => view.counters.ACTIVE_USERS },
];

/** `sort` is a column's key, for its highest first, or that with a minus before it. */
export function sortGroups(groups, views, sort) {
  const column = COLUMNS.find(({ key }) => key === sort.replace(/^-/, ""));
  const sign = sort.startsWith("-") ? -1 : 1;
  return column && views ? ranked(groups, ({ ptlg }) => (views.has(ptlg) ? sign * column.score(views.get(ptlg)) : -Infinity)) : groups;
}

/** A `low` column sorts from its lowest first. `usual` is the sort while none is chosen. */
export function Heading({ column: { key, label, num, low }, usual = "" }) {
  const [sort, setSort] = useUrlState("sort", usual);
  const [first, second] = low ? ["ascending", "descending"] : ["descending", "ascending"];
  const [direction, next] = sort === key ? [first, `-${key}`] : sort === `-${key}` ? [second, usual] : [undefined, key];
  return html`<th scope="col" class=${cx(num && "num")} aria-sort=${direction}><button type="button" onClick=${() => setSort(next)}>${label}</button></th>`;
}

/** The groups in their live order. No row moves from under the pointer, the keyboard or an open menu. */
function useSorted(groups, views, box) {
  const [sort] = useUrlState("sort");
  const last = useRef({});
  const held = last.current.groups === groups && last.current.sort === sort && last.current.live && isHeld(box);
  if (!held) last.current = { groups, sort, live: Boolean(views), sorted: sortGroups(groups ?? [], views, sort) };
  return last.current.sorted;
}

const Count = ({ value, tone }) => html`<td class="num">${value ? html`<${Badge} tone=${tone}>${value}<//>` : html`<span class="muted">0</span>`}</td>`;

const Counts = ({ of }) => (of
  ? html`<${Count} value=${of.breaches} tone="breach" /><${Count} value=${of.warnings} tone="warning" /><${Count} value=${of.notices} tone="notice" />`
  : html`<td /><td /><td />`);

export function HighestUse({ view }) {
  const [use] = uses(view);
  if (!use) return view ? html`<span class="hint">No counter is limited</span>` : null;
  return html`<span class="use" title=${use.label}>
    <${Utilization} value=${use.value} limit=${use.limit} level=${use.level} /><span class="hint">${use.share > 0 && use.label}</span>
  </span>`;
}

/** The limit in force. The Trading Unit's own leads to the tab that has the clearer's beside it. */
function Limit({ ptlg, name, view, settings }) {
  if (view && name in view.clearer_limits) {
    const value = settingText(name, view.limits[name]);
    const whose = `The Trading Unit's own limit. The clearer's is ${settingText(name, view.clearer_limits[name])}.`;
    const open = (event) => {
      event.stopPropagation();
      select({ ptlg }, { tab: spec(name).family });
    };
    return html`<button type="button" data-cell class="cell unit" title=${whose} aria-label="${spec(name).label}, ${ptlg}: ${value}. ${whose}" onClick=${open}>
      <small>Own</small> <span>${value}</span>
    </button>`;
  }
  const current = (view ?? settings).limits[name] ?? spec(name).default;
  return html`<${LimitCell} ptlg=${ptlg} name=${name} current=${current} version=${settings.version} readOnly=${settings.new} />`;
}

function GroupCells({ row, view, settings }) {
  const cell = (name) => html`<td class="num editable">${settings && html`<${Limit} ptlg=${row.name} name=${name} view=${view} settings=${settings} />`}</td>`;
  return html`
    <td class="live-data"><${GroupState} brief view=${view} settings=${settings} /></td>
    <td class="live-data"><${HighestUse} view=${view} /></td>
    <${Counts} of=${view} />
    ${EDITABLE.map(cell)}
    <td class=${cx("num", view?.levels.ORDER_RATE && "text-breach")}>${number(view?.counters.ORDER_RATE)}</td>
    <td class="num">${number(view?.counters.ACTIVE_USERS)}</td>`;
}

// An open participant leaves the state to the groups right below it.
const FirmCells = ({ sum, showState }) => html`
  <td class="live-data">${showState && html`<${FirmState} sum=${sum} />`}</td><td /><${Counts} of=${sum} /><td /><td /><td /><td />
  <td class="num">${number(sum.rate)}</td><td class="num">${number(sum.users)}</td>`;

function Row({ row, index, views, settings, selected, collapsed, onToggle }) {
  const { field, name } = row;
  const unsaved = useStore(draft, (state) => field === "ptlg" && Object.values(state.entries).some(({ edit }) => edit.ptlg === name));
  const view = views?.get(name);
  const called = withTitle(field, name);
  const choose = (event) => {
    if (!selected && !event.target.closest(".twist, .menu")) select({ [field]: name }, { push: event.detail > 0 });
  };
  return html`<tr class=${cx(field, selected && "selected", field === "ptlg" && view?.blocks.length > 0 && "blocked")} data-name=${name}
    aria-rowindex=${index + 2} onClick=${choose} onContextMenu=${openMenuOfRow}>
    <th scope="row"><span class="node">
      ${field !== "ptlg" && html`<button type="button" class="twist" aria-expanded=${!collapsed} aria-label="Groups of ${name}" onClick=${onToggle}>
        <${Icon} name=${collapsed ? "right" : "down"} /></button>`}
      <button type="button" class="name" data-cell="row" title=${called} aria-label=${called} aria-current=${selected || undefined}>
        ${row.group ? shortName(row.group) : name}<${Title} field=${field} name=${name} />
      </button>
      ${unsaved && html`<span class="dot" role="img" aria-label="Unsaved changes" title="Unsaved changes"></span>`}
      ${settings?.pending > 0 && html`<${Badge} tone="draft" icon="clock" title="Pending changes">${settings.pending}<span class="sr-only"> pending</span><//>`}
    </span></th>
    ${row.group
      ? html`<${GroupCells} row=${row} view=${view} settings=${settings} />`
      : html`<${FirmCells} sum=${totals(viewsOf(views, field, name))} showState=${collapsed || field === "clearer"} />`}
    <td class="more">${(field !== "clearer" || mayPress(row)) && html`<${Menu} data-cell label="Actions for ${name}" items=${() => rowItems({ field, name })} />`}</td>
  </tr>`;
}

/** `none` is given under a filter, and says that nothing passes it. */
export function Tree({ groups, selected, none }) {
  const filtered = Boolean(none);
  const views = useGroups();
  const settings = useStore(saved, (state) => state.groups);
  const [collapsed, setCollapsed] = useState(new Set());
  const box = useRef();
  const sorted = useSorted(groups, views, box);
  const [, sortAgain] = useReducer((count) => count + 1, 0);
  const rows = useMemo(() => treeRows(sorted, filtered ? new Set() : collapsed), [sorted, collapsed, filtered]);
  const selectedAt = rows.findIndex((row) => row.field === selected?.field && row.name === selected.name);
  const { from, to, above, below, onScroll } = useRowsInView(box, rows.length, selectedAt, selected?.name, COLUMNS.length + 2);

  if (!groups) return html`<${Loading} />`;
  if (!rows.length) {
    return filtered
      ? html`<${Empty} icon="search" title=${none} />`
      : html`<${Empty} title="No groups yet">Exchange operations add participants, and each starts with its BASE group.<//>`;
  }
  const toggle = (key) => () => setCollapsed(new Set(collapsed.has(key) ? [...collapsed].filter((other) => other !== key) : [...collapsed, key]));
  const foldLabel = collapsed.size ? "Expand all" : "Collapse all participants";
  const foldAll = () => setCollapsed(new Set(collapsed.size ? [] : groups.map((group) => `participant:${group.participant}`)));
  return html`<div ref=${box} class="table-wrap tree-box" onScroll=${onScroll}>
    <table class="table tree" aria-label="Groups" aria-rowcount=${rows.length + 1} onKeyDown=${moveAmongCells}>
      <thead><tr>
        <th scope="col"><span class="node">
          <button type="button" class="twist" aria-label=${foldLabel} title=${foldLabel} onClick=${foldAll}><${Icon} name=${collapsed.size ? "right" : "down"} /></button>Group
        </span></th>
        ${COLUMNS.map((column) => html`<${Heading} column=${column} />`)}
        <th scope="col"><span class="sr-only">Actions</span></th>
      </tr></thead>
      <tbody onPointerLeave=${sortAgain}>${[
        above,
        ...rows.slice(from, to).map((row, index) => html`<${Row} key=${row.key} row=${row} index=${from + index} views=${views}
          settings=${row.group && settings?.get(row.name)} selected=${from + index === selectedAt} collapsed=${!filtered && collapsed.has(row.key)} onToggle=${toggle(row.key)} />`),
        below,
      ]}</tbody>
    </table>
  </div>`;
}
