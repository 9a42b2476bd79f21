// An account at a glance: how what is available is made up, its use of each limit, and its day.
import { SampledChart } from "../ptlg/day-chart.js";
import { html, live, number, plural, Segmented, scaled, Utilization, useLive, useUrlState } from "../ui/index.js";
import { funds, Money, toCents, useAccount, uses, viewOf, whyUrl } from "./accounts.js";

/** @typedef {import("./accounts.js").AccountView} AccountView */
/** @typedef {{counters: Record<string, string | null>, limits: Record<string, number>}} Point */
/** @typedef {[label: string, tone: string, value: (point: Point) => string | number | null]} Line */

/** @param {string} name @returns {Line[2]} */
const figure = (name) => (point) => point.counters[name] ?? 0;

/** A line in the tone of a breach is a limit. @type {Record<string, {label: string, lines: Line[]}>} */
const CHARTS = {
  profit: {
    label: "Profit",
    lines: [
      ["Profit", "accent", figure("PNL")],
      ["Limit", "breach", ({ limits }) => ("MAX_LOSS" in limits ? -limits.MAX_LOSS : null)],
    ],
  },
  margin: {
    label: "Margin",
    lines: [
      ["Worst", "accent", figure("WORST_MARGIN")],
      ["Equity", "ok", figure("EQUITY")],
      ["Limit", "breach", ({ limits }) => limits.MAX_MARGIN ?? null],
    ],
  },
  available: {
    label: "Available",
    lines: [["Available", "accent", (point) => ("CREDIT_LINE" in point.limits ? figure("AVAILABLE")(point) : null)]],
  },
};

/** @param {{account: string, hasLine: boolean}} props */
function DayChart({ account, hasLine }) {
  const [asked, choose] = useUrlState("chart", "profit");
  const offered = Object.keys(CHARTS).filter((key) => hasLine || key !== "available");
  const chosen = offered.includes(asked) ? asked : "profit";
  /** @param {Point[]} points */
  const seriesOf = (points) =>
    CHARTS[chosen].lines
      .map(([label, tone, value], at) => {
        return { label, tone, step: true, fill: at === 0, dash: tone === "breach", values: points.map(value) };
      })
      .filter(({ dash, values }) => !dash || values.some((value) => value !== null));
  const options = offered.map((key) => [key, CHARTS[key].label]);
  const tools = html`<${Segmented} label="Which chart" options=${options} value=${chosen} onChange=${choose} />`;
  return html`<${SampledChart} whose=${{ account }} label=${CHARTS[chosen].label} seriesOf=${seriesOf} tools=${tools} />`;
}

/** @param {{view: AccountView}} props */
function Statement({ view }) {
  const { counters, limits, levels } = view;
  const cover = funds(view);
  const share = limits.MARGIN_PERCENT ? ` × ${number(limits.MARGIN_PERCENT)}%` : "";
  /** @param {string} label @param {Parameters<typeof Money>[0]} money @param {string} [kind] */
  const line = (label, money, kind) =>
    html`<tr class=${kind}><th scope="row">${label}</th><td class="num"><${Money} ...${money} /></td></tr>`;
  const available = cover && [
    line("Credit line", { value: limits.CREDIT_LINE }),
    line(`Worst margin${share}`, { value: toCents(-cover.taken) }),
    line("Available", { value: counters.AVAILABLE, level: levels.AVAILABLE }, "sum"),
  ];
  return html`<table class="statement" aria-label="Funds in HKD"><tbody>
    ${line("Opening equity", { value: toCents(scaled(counters.EQUITY) - scaled(counters.PNL)) })}
    ${line("Today's profit", { value: counters.PNL, gain: true, level: levels.LOSS })}
    ${line("Equity", { value: counters.EQUITY }, "sum")}
    ${available ?? line("Worst margin", { value: counters.WORST_MARGIN, level: levels.WORST_MARGIN })}
  </tbody></table>`;
}

/** The engine counts only an account's own positions. @param {AccountView} top */
function staleWithin(top) {
  if (top.participant !== null) return top.stale;
  /** @type {(view: AccountView | undefined) => boolean} */
  const isBelow = (view) => Boolean(view?.parent && (view.parent === top.account || isBelow(viewOf(view.parent))));
  /** @type {AccountView[]} */
  const views = [...(live.get().accounts?.values() ?? [])];
  return views.reduce((sum, view) => sum + (view.stale && isBelow(view) ? view.stale : 0), 0);
}

/** @param {{view: AccountView}} props */
function Gauges({ view }) {
  const gauge = (/** @type {import("./accounts.js").Use} */ use) => html`<li key=${use.label}>
    <span class="row">
      <span class="grow">${use.label} <span class="hint">${number(use.value)} of ${number(use.limit)}</span></span>
      <a class="small" href=${whyUrl(view.account, use.counter, use.tradable)} aria-label="Why? ${use.label}">Why?</a>
    </span>
    <${Utilization} value=${use.value} limit=${use.limit} level=${use.level} />
  </li>`;
  const { unmarked, without_array: bare } = view;
  const stale = useLive(() => staleWithin(view));
  return html`<ul class="gauges" aria-label="Use of its limits">
    ${uses(view).map(gauge)}
    ${uses(view).length === 0 && html`<li class="hint">It has no limit of its own.${view.parent && " Any above it still holds."}</li>`}
    ${unmarked > 0 && html`<li class="small text-warning">The profit leaves out ${plural(unmarked, "position")} with no mark.</li>`}
    ${stale > 0 && html`<li class="small text-warning">The profit goes by a stale mark for ${plural(stale, "position")}.</li>`}
    ${bare > 0 && html`<li class="hint">With no risk array, ${plural(bare, "position is", "positions are")} margined at the UMR.</li>`}
  </ul>`;
}

/** @param {{account: string}} props */
export function Overview({ account }) {
  const view = useAccount(account);
  if (!view) return null;
  return html`<div class="overview live-data">
    <${Statement} view=${view} />
    <${Gauges} view=${view} />
    <${DayChart} account=${account} hasLine=${view.counters.AVAILABLE !== null} />
  </div>`;
}
