// Tables that sort and page.
import { Button } from "./controls.js";
import { Empty, Loading } from "./display.js";
import { number, scaled } from "./format.js";
import { pageWithRows } from "./pages.js";
import { cx, html, useEffect, useMemo, useState } from "./preact.js";
import { Title } from "./titles.js";

const CODES = ["clearer", "participant", "ptlg", "user"]; // keys whose cells get their display names
const DECIMAL = /^-?\d+(\.\d+)?$/;
const MOST_ON_A_PHONE = 3; // columns
const collator = new Intl.Collator("en", { numeric: true });

function compare(a, b) {
  if (DECIMAL.test(a) && DECIMAL.test(b)) return Math.sign(Number(scaled(a) - scaled(b)));
  return collator.compare(a ?? "", b ?? "");
}

export function Pager({ offset: asked, limit, total, onChange }) {
  const offset = pageWithRows(asked, limit, total);
  // A total of 0 may only mean that the list has yet to load.
  useEffect(() => void (total > 0 && offset !== asked && onChange(offset)), [offset, asked, total]);
  if (total <= limit && offset === 0) return null;
  return html`<div class="pager">
    <span>${number(Math.min(offset + 1, total))}–${number(Math.min(offset + limit, total))} of ${number(total)}</span>
    <${Button} small icon="left" label="Previous page" disabled=${offset === 0} onClick=${() => onChange(Math.max(0, offset - limit))} />
    <${Button} small icon="right" label="Next page" disabled=${offset + limit >= total} onClick=${() => onChange(offset + limit)} />
  </div>`;
}

function Heading({ column, order, onSort }) {
  const direction = order && order.key === column.key ? (order.sign > 0 ? "ascending" : "descending") : undefined;
  const label = column.label || html`<span class="sr-only">Actions</span>`;
  return html`<th scope="col" class=${cx(column.num && "num")} aria-sort=${direction} style=${{ width: column.width }}>
    ${column.sort ? html`<button type="button" onClick=${() => onSort({ key: column.key, sign: direction === "ascending" ? -1 : 1 })}>${label}</button>` : label}
  </th>`;
}

function cell(column, row) {
  if (column.render) return column.render(row);
  if (CODES.includes(column.key)) return html`${row[column.key]}<${Title} field=${column.key} name=${row[column.key]} />`;
  return column.num ? number(row[column.key]) : row[column.key];
}

/**
 * Columns are {key, label, render(row), num, sort: true or a function of the row, class, width}.
 * With `stacks`, a phone shows each row as a list of its cells, and nothing is off to the side. A wide table always does.
 */
export function Table({ columns, rows, label, rowKey, rowClass, onRow, empty = "Nothing here yet", pageSize = 200, tall, stacks }) {
  const [order, setOrder] = useState(null);
  const [wanted, setOffset] = useState(0);
  const shown = columns.filter(Boolean);
  const stacked = stacks || shown.length > MOST_ON_A_PHONE;
  const sorted = useMemo(() => {
    const column = order && shown.find(({ key }) => key === order.key);
    if (!rows || !column) return rows;
    const value = typeof column.sort === "function" ? column.sort : (row) => row[column.key];
    return rows.toSorted((a, b) => order.sign * compare(value(a), value(b)));
  }, [rows, order]);
  if (!sorted) return html`<${Loading} />`;
  if (!sorted.length) return typeof empty === "string" ? html`<${Empty} title=${empty} />` : empty;
  const offset = pageWithRows(wanted, pageSize, sorted.length);
  const keyOf = typeof rowKey === "function" ? rowKey : (row, index) => row[rowKey] ?? index;
  const opens = (row) => onRow && {
    tabindex: 0,
    onClick: (event) => event.target.closest("a, button, input, select, label") || onRow(row),
    onKeyDown: (event) => event.key === "Enter" && event.target === event.currentTarget && onRow(row),
  };
  return html`
    <div class=${cx("table-wrap", tall && "tall")} tabindex="0" role="group" aria-label=${label ?? "Table"}>
      <table class=${cx("table", stacked && "stacks")} aria-label=${label}>
        <thead><tr>${shown.map((column) => html`<${Heading} column=${column} order=${order} onSort=${setOrder} />`)}</tr></thead>
        <tbody>${sorted.slice(offset, offset + pageSize).map((row, index) => html`
          <tr key=${keyOf(row, index)} class=${cx(onRow && "clickable", rowClass?.(row))} ...${opens(row)}>
            ${shown.map((column) => html`<td class=${cx(column.num && "num", column.class)} data-label=${stacked && typeof column.label === "string" ? column.label : undefined}>${cell(column, row)}</td>`)}
          </tr>`)}
        </tbody>
      </table>
    </div>
    <${Pager} offset=${wanted} limit=${pageSize} total=${sorted.length} onChange=${setOffset} />`;
}
