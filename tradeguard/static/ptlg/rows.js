// The rows of a long, live tree, of which only those in view are drawn.
import { html, useLayoutEffect, useState } from "../ui/index.js";

export const ROW_HEIGHT = 28; // as in monitor.css
const SPARE_ROWS = 6;

/** @typedef {{current?: HTMLElement | null}} Box the element that scrolls */

/**
 * Which rows to draw, and the gaps that stand for the rest. A newly selected row is scrolled into view.
 * @param {Box} box
 * @param {number} count
 * @param {number} selectedAt
 * @param {unknown} selected
 * @param {number} columns
 */
export function useRowsInView(box, count, selectedAt, selected, columns) {
  const [first, setFirst] = useState(0);
  useLayoutEffect(() => {
    const { current } = box;
    if (!current || selectedAt < 0) return;
    const top = selectedAt * ROW_HEIGHT;
    if (top < current.scrollTop || top > current.scrollTop + current.clientHeight - 2 * ROW_HEIGHT)
      current.scrollTop = top - 2 * ROW_HEIGHT;
  }, [selected, selectedAt < 0]);
  const inView = Math.ceil(Math.max(box.current?.clientHeight ?? 0, innerHeight / 2) / ROW_HEIGHT);
  const from = Math.max(0, Math.min(first, count - inView) - SPARE_ROWS);
  const to = Math.min(count, from + inView + 2 * SPARE_ROWS);
  /** @param {string} key @param {number} rows */
  const gap = (key, rows) =>
    rows > 0 &&
    html`<tr key=${key} class="gap" aria-hidden="true"><td colspan=${columns} style=${{ height: `${rows * ROW_HEIGHT}px` }} /></tr>`;
  /** @param {{target: HTMLElement}} event */
  const onScroll = ({ target }) => setFirst(Math.floor(target.scrollTop / ROW_HEIGHT));
  return { from, to, above: gap("above", from), below: gap("below", count - to), onScroll };
}

/**
 * Whether the rows must keep their order: none may move from under the pointer, the keyboard or an open menu.
 * @param {Box} box
 */
export const isHeld = (box) => Boolean(box.current?.querySelector("tbody:hover, tbody :is(:focus-visible, .menu)"));

/** A row's onContextMenu. @param {MouseEvent & {currentTarget: HTMLElement, target: HTMLElement}} event */
export function openMenuOfRow(event) {
  const button = event.currentTarget.querySelector("[aria-haspopup]");
  if (!(button instanceof HTMLElement) || event.target.closest("input, .menu")) return;
  event.preventDefault();
  // A menu opened while the mouse button is down would close as it is released.
  if (event.buttons) addEventListener("pointerup", () => setTimeout(() => button.click()), { once: true });
  else button.click();
}
