// A group's or an account's figures through the day: the stored samples, then what this page has seen since.
import { Chart, html, isNoLimit, live, useApi, useEffect, useLive, useMemo, useRef, useState } from "../ui/index.js";
import { pathOf, spec } from "./settings.js";

const RELOAD_MS = 120_000;
const MOST_RECENT = 180;
const LEGEND_HEIGHT = 30;

function useRecent({ ptlg, account }, date) {
  const [recent, setRecent] = useState([]);
  useEffect(() => {
    setRecent([]);
    const sample = () => {
      const { groups, accounts, at, feed } = live.get();
      const view = account ? accounts?.get(account) : groups?.get(ptlg);
      if (!view || feed !== "live") return;
      const point = { at: Date.parse(at) / 1000, counters: view.counters, limits: view.limits };
      setRecent((old) => (point.at > (old.at(-1)?.at ?? 0) ? [...old.slice(-MOST_RECENT), point] : old));
    };
    sample();
    const timer = setInterval(sample, 1000);
    return () => clearInterval(timer);
  }, [ptlg, account, date]);
  return recent;
}

/** The height that an element has been given, less the chart's legend. */
function useRoom(element) {
  const [room, setRoom] = useState(null);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setRoom(Math.floor(contentRect.height / 10) * 10 - LEGEND_HEIGHT));
    observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return room;
}

/** `whose` is {ptlg} or {account}. `seriesOf` makes the chart's lines from the day's points, and is read again when `label` changes. */
export function SampledChart({ whose, label, seriesOf, tools }) {
  const date = useLive((state) => state.date);
  const { data, reload } = useApi(pathOf(whose, "samples/"), { every: RELOAD_MS });
  useEffect(() => void (data && data.date !== date && reload()), [date]);
  const recent = useRecent(whose, date);
  const frame = useRef();
  const height = useRoom(frame);
  const lines = useMemo(() => {
    const stored = data?.date === date ? data.samples.filter((sample) => !recent.length || sample.at < recent[0].at) : [];
    const points = [...stored, ...recent];
    return { x: points.map((point) => point.at), series: seriesOf(points) };
  }, [data, recent, label]);
  return html`<figure class="day-chart live-data">
    <figcaption><h3>${label} today</h3>${tools}</figcaption>
    <div ref=${frame} class="frame">
      ${height > 0 && html`<${Chart} label="${label} of ${whose.account ?? whose.ptlg} through the day" height=${height} x=${lines.x} series=${lines.series} />`}
    </div>
  </figure>`;
}

export function DayChart({ ptlg, name }) {
  const { counters, label } = spec(name);
  function seriesOf(points) {
    const limits = points.map((point) => (isNoLimit(point.limits[name]) ? null : point.limits[name]));
    const series = counters.map((counter, index) => ({
      label: counters.length > 1 ? ["Long", "Short"][index] : label,
      tone: ["accent", "ok"][index], step: true, fill: true,
      values: points.map((point) => point.counters[counter] ?? 0),
    }));
    if (limits.some((limit) => limit !== null)) series.push({ label: "Limit", tone: "breach", step: true, dash: true, values: limits });
    return series;
  }
  return html`<${SampledChart} whose=${{ ptlg }} label=${label} seriesOf=${seriesOf} />`;
}
