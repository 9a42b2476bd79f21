// Stress: what shocks to prices and volatilities would do to the accounts. Every amount here is an estimate.
import {
  Badge,
  Button,
  Callout,
  Card,
  compact,
  cx,
  Empty,
  ErrorNote,
  Field,
  Form,
  html,
  Loading,
  mount,
  number,
  Page,
  Pager,
  Progress,
  plural,
  Stat,
  setUrlState,
  stylesheet,
  Table,
  time,
  useApi,
  useEffect,
  useState,
  useUrlState,
} from "../ui/index.js";

/**
 * @typedef {{gain: number, under_water: number, shortfall: number}} Cell
 * @typedef {{account: string, title: string, equity: number, gain: number, equity_after: number,
 *   gains: number[], left_out: string[]}} Row
 * @typedef {{fault: keyof typeof FAULTS, counted: keyof typeof TREATMENTS, series: string[], series_count: number,
 *   contracts: number}} Doubt
 * @typedef {{moment: number, at: string, underlyings: string[], accounts: number, positions: number, prices: number[],
 *   volatilities: number[], grid: Cell[][], price: number, volatility: number, results: Row[], doubts: Doubt[]}} Estimate
 */

const PAGE = 50;
const RETRY_MS = 200;
const FAULTS = {
  no_mark: "No mark",
  no_terms: "No strike or no expiry",
  no_future: "No future of its month",
  no_time: "No time left",
  below_intrinsic: "Marked at or below intrinsic value",
  too_dear: "Marked above what any volatility gives",
  stale_mark: "Its mark is stale",
};
const TREATMENTS = {
  left_out: "Not counted: its risk is missing from every figure",
  intrinsic: "By the change in its intrinsic value, with no volatility",
  nearest_strike: "At the implied volatility of the nearest strike that has one",
  parity: "Against the future that its month's calls and puts imply",
  nearest_month: "Against the future of the nearest month",
  last_mark: "From that mark, which the market may have left",
};

/** @type {(value: number, write?: (size: number) => string) => string} */
const signed = (value, write = number) => (value ? `${value < 0 ? "−" : "+"}${write(Math.abs(value))}` : "0");
/** @type {(value: number) => string} */
const amount = (value) => (value < 0 ? signed(value) : number(value));
/** @type {(price: number, volatility: number) => string} */
const shockText = (price, volatility) => `Price ${signed(price)}%, volatility ${signed(volatility)} points`;
/** @type {(gain: number, largest: number) => Record<string, string>} */
const heat = (gain, largest) => ({
  "--heat": `var(${gain < 0 ? "--breach-solid" : "--ok-solid"})`,
  "--share": `${Math.round((55 * Math.abs(gain)) / (largest || 1))}%`,
});

/** @param {{estimate: Estimate, onChoose: (price: number, volatility: number) => void}} props */
function HeatMap({ estimate, onChoose }) {
  const { grid, prices, volatilities } = estimate;
  const largest = Math.max(...grid.flat().map(({ gain }) => Math.abs(gain)));
  /** @type {(cell: Cell, price: number, volatility: number) => unknown} */
  const square = ({ gain, under_water: sunk }, price, volatility) => html`<td>
    <button type="button" style=${heat(gain, largest)} onClick=${() => onChoose(price, volatility)}
      aria-pressed=${price === estimate.price && volatility === estimate.volatility}
      title=${shockText(price, volatility)}>
      <strong>${signed(gain, compact)}</strong><span>${sunk ? `${number(sunk)} under water` : "\u00a0"}</span>
    </button>
  </td>`;
  return html`<div class="table-wrap" tabindex="0" role="group" aria-label="Heat map">
    <table class="matrix heat-map">
      <thead><tr>
        <th scope="col">Volatility ↓ Price →</th>${prices.map((price) => html`<th scope="col">${signed(price)}%</th>`)}
      </tr></thead>
      <tbody>${grid.map(
        (cells, row) => html`<tr>
          <th scope="row">${signed(volatilities[row])} points</th>
          ${cells.map((cell, column) => square(cell, prices[column], volatilities[row]))}
        </tr>`,
      )}</tbody>
    </table>
  </div>`;
}

/** @param {Estimate} estimate */
function accountColumns({ prices }) {
  /** @param {Row} row */
  const strip = ({ gains }) => {
    const largest = Math.max(...gains.map(Math.abs));
    const titles = gains.map((gain, index) => `${signed(prices[index])}%: ${signed(gain, compact)}`);
    return html`<span class="heat-strip" role="img" aria-label=${titles.join(", ")}>
      ${gains.map((gain, index) => html`<i style=${heat(gain, largest)} title=${titles[index]}></i>`)}
    </span>`;
  };
  /** @param {Row} row */
  const name = ({ account, title: shown }) => html`
    <a href="/stress/?${new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(location.search)), account })}"
      >${shown || account}</a> ${shown && html`<span class="hint">${account}</span>`}`;
  /** @param {Row} row */
  const state = (row) => html`<span class="row">
    ${row.equity_after < 0 && html`<${Badge} tone="breach">Under water<//>`}
    ${row.left_out.length > 0 && html`<span title=${row.left_out.join(", ")}><${Badge} tone="warning">${plural(row.left_out.length, "position")} not counted<//></span>`}
    <a href="/credit/?${new URLSearchParams({ account: row.account })}">Positions</a>
  </span>`;
  /** @type {(key: "equity" | "gain" | "equity_after", label: string) => object} */
  const money = (key, label) => ({ key, label, num: true, render: (/** @type {Row} */ row) => amount(row[key]) });
  return [
    { key: "account", label: "Account", render: name },
    money("equity", "Equity now"),
    money("gain", "Estimated gain"),
    money("equity_after", "Equity after"),
    { key: "gains", label: `Price ${signed(prices[0])}% to ${signed(prices[prices.length - 1])}%`, render: strip },
    { key: "state", label: "", render: state },
  ];
}

/** @type {{key: string, label: string, class?: string, num?: boolean, render?: (doubt: Doubt) => unknown}[]} */
const DOUBT_COLUMNS = [
  { key: "fault", label: "Why", render: ({ fault }) => FAULTS[fault] },
  { key: "counted", label: "How it was counted", class: "wrap", render: ({ counted }) => TREATMENTS[counted] },
  {
    key: "series",
    label: "Series",
    class: "wrap",
    render: ({ series, series_count: count }) =>
      series.join(", ") + (count > series.length ? ` and ${number(count - series.length)} more` : ""),
  },
  { key: "contracts", label: "Contracts", num: true },
];

/** @param {{estimate: Estimate, offset: number, onChoose: (price: number, volatility: number, offset?: number) => void}} props */
function Findings({ estimate, offset, onChoose }) {
  const { price, volatility, doubts, accounts } = estimate;
  if (!accounts) {
    return html`<${Card}><${Empty} title="No account holds a position">Positions come from trades, and from the morning's file.<//><//>`;
  }
  const cell = estimate.grid[estimate.volatilities.indexOf(volatility)][estimate.prices.indexOf(price)];
  const missing = doubts.reduce((sum, doubt) => sum + (doubt.counted === "left_out" ? doubt.series_count : 0), 0);
  const note = `${plural(estimate.positions, "position")} in ${plural(accounts, "account")} at ${time(estimate.at)}. Choose a cell.`;
  return html`
    ${
      missing > 0 &&
      html`<${Callout} tone="warning">These figures leave out ${plural(missing, "series", "series")} that could not be repriced.
        ${" "}<a href="#doubts">See which</a>.<//>`
    }
    <${Card} flush title="Estimated gain or loss, in HKD" note=${note}><${HeatMap} estimate=${estimate} onChoose=${onChoose} /><//>
    <h2>${shockText(price, volatility)}</h2>
    <div class="grid narrow">
      <${Stat} label="Estimated gain or loss" value=${signed(cell.gain, compact)} note="Of all these accounts together" />
      <${Stat} label="Under water" value=${plural(cell.under_water, "account")} tone=${cell.under_water && "breach"} note="Their equity would be negative" />
      <${Stat} label="Estimated shortfall" value=${compact(cell.shortfall)} tone=${cell.shortfall && "breach"} note="What those accounts would owe" />
    </div>
    <${Card} flush title="By account" note="The least equity after the shock comes first">
      <${Table} label="Stressed accounts" columns=${accountColumns(estimate)} rows=${estimate.results} rowKey="account" />
      <${Pager} offset=${offset} limit=${PAGE} total=${accounts} onChange=${(/** @type {number} */ to) => onChoose(price, volatility, to)} />
    <//>
    ${
      doubts.length > 0 &&
      html`<div id="doubts"><${Card} flush title="What could not be repriced from a fresh mark and its own future">
        <${Table} label="Not repriced" columns=${DOUBT_COLUMNS} rows=${doubts} />
      <//></div>`
    }`;
}

function Stress() {
  const [account] = useUrlState("account");
  const [underlying] = useUrlState("underlying");
  const [prices] = useUrlState("prices");
  const [volatilities] = useUrlState("volatilities");
  const [price] = useUrlState("price");
  const [volatility] = useUrlState("volatility");
  // Choosing a cell keeps to the moment of the map on the screen.
  const [{ moment, offset }, setView] = useState({ moment: 0, offset: 0 });
  const query = { account, underlying, prices, volatilities, price, volatility, moment, offset, limit: PAGE };
  const from = useApi("stress/", /** @type {any} */ ({ query }));
  /** @type {Estimate | undefined} */
  const estimate = from.data?.estimate;
  useEffect(() => {
    const timer = from.data && !estimate ? setTimeout(from.reload, RETRY_MS) : undefined;
    return () => clearTimeout(timer);
  }, [from.data]);

  /** @type {(price: number, volatility: number, offset?: number) => void} */
  const choose = (price, volatility, offset = 0) => {
    setView({ moment: estimate?.moment ?? 0, offset });
    setUrlState({ price, volatility });
  };
  /** @param {Record<string, string>} values */
  const run = (values) => {
    const sameCells = values.prices === shocks.prices && values.volatilities === shocks.volatilities;
    setView({ moment: 0, offset: 0 });
    setUrlState(sameCells ? { underlying: values.underlying } : { ...values, price: null, volatility: null });
    return from.reload();
  };
  const shocks = {
    underlying,
    prices: prices || estimate?.prices.join(", "),
    volatilities: volatilities || estimate?.volatilities.join(", "),
  };
  const underlyings = [...new Set([...(estimate?.underlyings ?? []), underlying])].filter(Boolean);
  const lead = `What a sudden move would do to ${account || "the accounts"}. These are a model's estimates, and leave out open orders.`;
  const waiting = html`<${Card}>
    <span class="muted" role="status">Reading today's journal…</span>
    <${Progress} value=${from.data?.percent} max=${100} label="Reading today's journal" />
  <//>`;
  return html`<${Page} title="Stress" lead=${lead} actions=${account && html`<${Button} href="/stress/">All accounts<//>`}>
    ${
      (estimate || from.error) &&
      html`<${Card}><${Form} inline initial=${shocks} submit="Run on the latest prices" onSubmit=${run}>
        <${Field} name="underlying" label="What moves" options=${[["", "All underlyings"], ...underlyings]} />
        <${Field} name="prices" class="shocks" label="Price shocks, in percent" error=${from.error?.fields.prices} />
        <${Field} name="volatilities" class="shocks" label="Volatility shocks, in points" error=${from.error?.fields.volatilities} />
      <//><//>`
    }
    ${!from.error?.fields.prices && !from.error?.fields.volatilities && html`<${ErrorNote} error=${from.error} />`}
    ${!from.error && !estimate && (from.data ? waiting : html`<${Loading} />`)}
    ${
      estimate &&
      html`<div class=${cx("stack", from.loading && "outdated")} aria-busy=${from.loading}>
        <${Findings} estimate=${estimate} offset=${offset} onChoose=${choose} />
      </div>`
    }
  <//>`;
}

await stylesheet(new URL("./stress.css", import.meta.url));
mount(Stress);
