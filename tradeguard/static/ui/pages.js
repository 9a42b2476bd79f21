// A list can shrink while one of its later pages is open.

/**
 * The offset of the page to show: the one that was asked for, or the last that has rows.
 * @param {number} offset
 * @param {number} limit rows on a page
 * @param {number} total
 */
export function pageWithRows(offset, limit, total) {
  return offset < total ? offset : Math.max(0, Math.ceil(total / limit) - 1) * limit;
}
