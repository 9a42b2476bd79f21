// The tree of accounts in money. Only the rows in view are drawn.
import { moveAmongCells } from "../ptlg/cell.js";
import { draft } from "../ptlg/draft.js";
import { openMenuOfRow, ROW_HEIGHT, useRowsInView } from "../ptlg/rows.js";
import { Heading } from "../ptlg/tree.js";
import {
  Badge,
  cx,
  html,
  Icon,
  Menu,
  number,
  Utilization,
  useLayoutEffect,
  useRef,
  useStore,
  useUrlState,
} from "../ui/index.js";
import { AccountState, highestUse, Money, select, shortName, TONES, useAccount, useTitle } from "./accounts.js";
import { rowItems } from "./actions.js";
import { COLUMNS } from "./ordering.js";

/** @typedef {import("./ordering.js").Row} Row */

/** @param {{view: import("./accounts.js").AccountView}} props */
function Figures({ view }) {
  const { counters, levels } = view;
  const use = highestUse(view);
  const bar = use
    ? html`<span class="use" title=${use.label}>
        <${Utilization} value=${use.value} limit=${use.limit} level=${use.level} /><span class="hint">${use.label}</span>
      </span>`
    : html`<span class="hint">No limit is set</span>`;
  return html`
    <td>${bar}</td>
    <td class="num"><${Money} value=${counters.EQUITY} /></td>
    <td class="num"><${Money} value=${counters.PNL} gain level=${levels.LOSS} /></td>
    <td class="num"><${Money} value=${counters.MARGIN} /></td>
    <td class="num"><${Money} value=${counters.WORST_MARGIN} level=${levels.WORST_MARGIN} /></td>
    <td class="num">
      ${counters.AVAILABLE === null && html`<span class="hint">No credit line</span>`}
      <${Money} value=${counters.AVAILABLE} level=${levels.AVAILABLE} />
    </td>
    <td class=${cx("num", !view.open_orders && "muted")}>${number(view.open_orders)}</td>`;
}

/** @param {{row: Row, index: number, selected: boolean, onFold: (name: string) => void}} props */
function AccountRow({ row: { name, depth, folds, folded, troubled, worst }, index, selected, onFold }) {
  const [view, title] = [useAccount(name), useTitle(name)];
  const unsaved = useStore(draft, (state) => Object.values(state.entries).some(({ edit }) => edit.account === name));
  if (!view) return null;
  /** @param {MouseEvent & {target: HTMLElement}} event */
  function choose(event) {
    if (!selected && !event.target.closest(".twist, .menu")) select(name, event.detail > 0);
  }
  /** @param {KeyboardEvent} event */
  function foldByKey(event) {
    if (!folds || event.key !== (folded ? "ArrowRight" : "ArrowLeft") || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    onFold(name);
  }
  const below =
    troubled > 0 &&
    html`<${Badge} tone=${TONES[worst]} icon="alert" title="Accounts below it that need attention">${number(troubled)} below<//>`;
  const twist = html`<button type="button" class="twist" tabindex="-1" aria-expanded=${!folded}
    aria-label="Accounts below ${name}" onClick=${() => onFold(name)}><${Icon} name=${folded ? "right" : "down"} /></button>`;
  return html`<tr class=${cx(view.participant === null && "parent", selected && "selected", view.blocks.length > 0 && "blocked")}
    data-name=${name} aria-rowindex=${index + 2} onClick=${choose} onContextMenu=${openMenuOfRow}>
    <th scope="row" style=${{ "--depth": depth }}><span class="node">
      ${folds ? twist : html`<span class="leaf"></span>`}
      <button type="button" class="name" data-cell="row" title=${`${name} ${title}`.trim()} aria-current=${selected || undefined}
        onKeyDown=${foldByKey}>${shortName(view)}${title && html` <bdi>${title}</bdi>`}</button>
      ${unsaved && html`<span class="dot" role="img" aria-label="Unsaved changes" title="Unsaved changes"></span>`}
    </span></th>
    <td><${AccountState} view=${view} most=${below ? 1 : 2} below=${below} /></td>
    <${Figures} view=${view} />
    <td class="more"><${Menu} data-cell label="Actions for ${name}" items=${() => rowItems(name)} /></td>
  </tr>`;
}

/**
 * `onFold` takes an account's name, or nothing for all of them.
 * @param {{box: import("../ptlg/rows.js").Box, rows: Row[], selected?: string, onFold: (name?: string) => void}} props
 */
export function Tree({ box, rows, selected, onFold }) {
  const [sort, setSort] = useUrlState("sort");
  const [[query], [show], [layout]] = ["q", "show", "as"].map((key) => useUrlState(key));
  useLayoutEffect(() => void box.current?.scrollTo({ top: 0 }), [sort, query, show, layout]);
  const last = useRef({ selected, selectedAt: -1, seen: false });
  const selectedAt = rows.findIndex(({ name }) => name === selected);
  const { from, to, above, below, onScroll } = useRowsInView(
    box,
    rows.length,
    selectedAt,
    selected,
    COLUMNS.length + 2,
  );
  useLayoutEffect(() => {
    // The worst are at the top, so an account that rises out of view is followed.
    const row = box.current?.querySelector("tr.selected");
    const rose = last.current.selected === selected && selectedAt >= 0 && selectedAt < last.current.selectedAt;
    if (rose && last.current.seen) box.current?.scrollBy(0, (selectedAt - last.current.selectedAt) * ROW_HEIGHT);
    last.current = { selected, selectedAt, seen: Boolean(row) };
  });
  const anyFolded = rows.some((row) => row.folded);
  const foldLabel = anyFolded ? "Expand all" : "Collapse all";
  const drawn = rows
    .slice(from, to)
    .map(
      (row, index) =>
        html`<${AccountRow} key=${row.name} row=${row} index=${from + index} selected=${row.name === selected} onFold=${onFold} />`,
    );
  return html`<div ref=${box} class="table-wrap tree-box" onScroll=${onScroll}>
    <table class="table tree accounts" aria-label="Accounts" aria-rowcount=${rows.length + 1} onKeyDown=${moveAmongCells}>
      <thead><tr>
        <th scope="col" aria-sort=${sort === "name" ? "ascending" : undefined}>
          <button type="button" class="twist" aria-label=${foldLabel} title=${foldLabel} disabled=${!rows.some((row) => row.folds)}
            onClick=${() => onFold()}><${Icon} name=${anyFolded ? "right" : "down"} /></button>
          <button type="button" onClick=${() => setSort(sort === "name" ? "" : "name")}>Account</button>
        </th>
        ${COLUMNS.map((column) => html`<${Heading} column=${column} usual="state" />`)}
        <th scope="col"><span class="sr-only">Actions</span></th>
      </tr></thead>
      <tbody class="live-data">${[above, ...drawn, below]}</tbody>
    </table>
  </div>`;
}
