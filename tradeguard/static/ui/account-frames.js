// Puts the feed's frames of accounts together. ptlg/live_accounts.py makes them.

/**
 * @typedef {{PNL: string, EQUITY: string, MARGIN: string, WORST_MARGIN: string, AVAILABLE: string | null}} Figures
 * @typedef {{counters: Record<string, number>, limits: Record<string, number>, levels: Record<string, string>}} Gauges
 * @typedef {object} AccountView
 * @property {string} account
 * @property {string} clearer
 * @property {string | null} participant
 * @property {string | null} parent
 * @property {Figures} counters
 * @property {Record<string, number>} limits those that are not at their default
 * @property {Record<string, string>} levels
 * @property {Record<string, Gauges>} tradables
 * @property {string[]} blocks
 * @property {string[]} from_above
 * @property {number} open_orders
 * @property {number} remaining
 * @property {number} unmarked
 * @property {number} stale
 * @property {number} without_array
 * @typedef {{first: boolean, complete: boolean, views: AccountView[], gone: string[], counters: Record<string, Figures>}} Frame
 */

/** @type {Map<string, AccountView>} */
const views = new Map();
/** @type {Set<string>} */
let unconfirmed = new Set();
let whole = false;

/**
 * The views by name, or null until all have arrived. It is the same Map each time, since copying 10,000 for each
 * frame would be felt, but a view that changes is a new object.
 * @param {Frame} frame
 */
export function accountsAfter(frame) {
  if (frame.first) unconfirmed = new Set(views.keys());
  for (const view of frame.views) {
    views.set(view.account, view);
    unconfirmed.delete(view.account);
  }
  for (const [name, counters] of Object.entries(frame.counters)) {
    const view = views.get(name);
    if (view) views.set(name, { ...view, counters });
  }
  for (const name of [...frame.gone, ...(frame.complete ? unconfirmed : [])]) views.delete(name);
  whole ||= frame.complete;
  return whole ? views : null;
}
