// The tabs of the limits that cover a whole group: exposure, throttle, order rate and the further controls.
import { html, number, useMemo, useUrlState } from "../../ui/index.js";
import { DayChart } from "../day-chart.js";
import { limitOf, uses, useView } from "../groups.js";
import { specsWhere } from "../settings.js";
import { LimitTable } from "./limit-table.js";

const namesOf = (...families) => specsWhere((entry) => families.includes(entry.family) && !entry.per_tradable).map((entry) => entry.name);

function Family({ settings, family, label, sides, children }) {
  const view = useView(settings.ptlg);
  const [asked, choose] = useUrlState("chart");
  const charted = specsWhere((entry) => entry.family === family && entry.counters.length).map((entry) => entry.name);
  // Chosen once, so that the chart doesn't change under the reader as the counters move.
  const busiest = useMemo(() => uses(view).map((use) => limitOf(use.counter)).find((name) => charted.includes(name)) ?? charted[0], [Boolean(view)]);
  const selected = charted.includes(asked) ? asked : busiest;
  const chart = useMemo(() => html`<${DayChart} ptlg=${settings.ptlg} name=${selected} />`, [selected]);
  return html`
    <${LimitTable} label=${label} settings=${settings} names=${namesOf(family)} source=${view} sides=${sides} selected=${selected} onSelect=${choose} />
    ${view && html`<div class="below">${chart}${children?.(view)}</div>`}`;
}

const OpenOrders = (view) => html`<div class="reference live-data">
  <h3>Open orders</h3>
  <p class="hint">At margin rates, before the coefficient</p>
  <table class="table" aria-label="Open orders at margin rates"><tbody>
    ${["Futures", "Options"].flatMap((product) => ["long", "short"].map((side) => html`<tr>
      <th scope="row">${product} ${side}</th><td class="num">${number(view.counters[`OPEN_${product}_${side}`.toUpperCase()])}</td>
    </tr>`))}
  </tbody></table>
</div>`;

export const Exposure = ({ settings }) => html`
  <${Family} settings=${settings} family="exposure" label="Intraday Exposure" sides=${["Long (HKD)", "Short (HKD)"]}>${OpenOrders}<//>`;

export const Throttle = ({ settings }) => html`
  <${Family} settings=${settings} family="throttle" label="Execution Throttle" sides=${["Long (HKD)", "Short (HKD)"]} />`;

export const OrderRate = ({ settings }) => html`<${Family} settings=${settings} family="order_rate" label="Order Rate" sides=${["In the Period"]} />`;

export const Controls = ({ settings }) => html`<${LimitTable} label="Controls" settings=${settings} names=${namesOf("controls", "alerts")} />`;
