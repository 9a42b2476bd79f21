// How a series' terms are named and shown.
import { html, number } from "../ui/index.js";

export const LABELS = {
  series: "Series", kind: "Kind", type: "Type", class: "Class", underlying: "Underlying", expiry: "Expiry", strike: "Strike",
  tick: "Tick", multiplier: "Multiplier", long_umr: "Long rate", short_umr: "Short rate", margin: "Clearing margin",
  settlement: "Settlement price", price_currency: "Currency of its price",
  currency_rate: "HKD a unit of its currency", central_max_size: "Central size limit",
  clearing_house: "Clearing house", after_hours: "After hours", adjusted: "Capital-adjusted", baits: "Makes baits", legs: "Legs",
};

export const shown = (text) => (/^-?\d+(\.\d+)?$/.test(text) ? number(text) : text || "none");

export const Differences = ({ differences }) => html`<div class="stack tight">
  ${differences.map((each) => html`<span><span class="muted">${LABELS[each.field]}:</span> ${shown(each.old)} → <strong>${shown(each.new)}</strong></span>`)}
</div>`;
