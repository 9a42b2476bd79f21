// Advice: a value for each of a group's limits, from its peaks on the stored days.
import { Badge, Button, Callout, Card, cx, date, Empty, ErrorNote, html, isNoLimit, limitText, Loaded, may, mount, number, Page, plural,
  Segmented, Select, Table, url, useApi, useState, useUrlState } from "../ui/index.js";
import { reviewAndSave } from "../limits/review.js";
import { styles } from "./parts.js";

const FAMILIES = [["", "All"], ["exposure", "Exposure"], ["throttle", "Throttle"], ["order_rate", "Order rate"], ["size", "Size"], ["position", "Position"]];
const DAYS = ["5", "20", "60"].map((days) => [days, `Last ${days} days`]);
const HEADROOMS = ["25", "50", "100", "200"].map((percent) => [percent, `${percent}% headroom`]);

const keyOf = (row) => `${row.name} ${row.tradable}`;
const isRaise = (row) => row.value > row.next_day;
const isUnits = (row) => row.in_force.whose === "unit";
const isOpen = (row) => row.value !== row.next_day;

/** A bar for each day's peak. The dashed line at the top is the suggested value. */
function Evidence({ row, dates }) {
  return html`<span class="evidence" role="img" aria-label="Peaks on ${plural(row.evidence.length, "day")}, of which the highest counts as ${number(row.highest)}">
    ${dates.map((day) => {
      const peak = row.evidence.find((each) => each.date === day);
      const height = peak && `${Math.min(100, (100 * Number(peak.peak)) / row.value)}%`;
      return html`<span class=${cx(peak?.breached && "breached")} title="${date(day)}: ${peak ? number(peak.peak) : "not used"}">${peak && html`<i style=${{ height }}></i>`}</span>`;
    })}
  </span>`;
}

function Highest({ ptlg, row }) {
  const peak = row.evidence.reduce((one, other) => (Number(other.peak) > Number(one.peak) ? other : one));
  return html`<a title="On ${date(peak.date)}. Why?" href=${url("/why/", { ptlg, counter: peak.counter, tradable: row.tradable, date: peak.date, at: peak.at })}>${number(peak.peak)}</a>`;
}

/** The limit in force, and the clearer's value that the suggestion would replace where that is another. */
const Today = ({ row }) => html`${limitText(row.in_force.value)}
  ${isUnits(row) && html`<div class="hint">The unit's own. Clearer's: ${limitText(row.today)}</div>`}
  ${row.next_day !== row.today && html`<div class="hint">Next day: ${limitText(row.next_day)}</div>`}`;

function Change({ row }) {
  if (!isOpen(row) && row.value !== row.today) return html`<${Badge} tone="draft">Staged<//>`;
  if (!isOpen(row)) return html`<${Badge} tone="ok">${isUnits(row) ? "Set" : "In force"}<//>`;
  if (isNoLimit(row.next_day)) return html`<${Badge} tone="info">${row.adds_tradable ? "New tradable" : "New limit"}<//>`;
  return html`<${Badge} tone=${isRaise(row) && "warning"}>${isRaise(row) ? "Raise" : "Cut"}<//>`;
}

function Suggestions({ data: { ptlg, version, dates, advice }, reload }) {
  const [family, setFamily] = useUrlState("family");
  const [ticks, setTicks] = useState({});
  const [saved, setSaved] = useState(null);
  if (!advice.length) return html`<${Card}><${Empty} icon="chart" title="No evidence yet">${ptlg} has had no orders on the stored days. Advice comes with its first.<//><//>`;
  const rows = advice.filter((row) => !family || row.family === family);
  // Never ticked unasked: a raise lets more risk through, and a unit's own limit may have held the peaks down.
  const ticked = (row) => isOpen(row) && (ticks[keyOf(row)] ?? !(isRaise(row) || isUnits(row)));
  const limits = rows.filter(ticked).map(({ name, tradable, value }) => ({ ptlg, name, tradable, value }));
  const everywhere = rows.length > 1 ? rows[0].cautions.filter((text) => rows.every((row) => row.cautions.includes(text))) : [];
  const tick = (some, on) => setTicks({ ...ticks, ...Object.fromEntries(some.map((row) => [keyOf(row), on])) });

  function whatIf() {
    sessionStorage.setItem("what-if-draft", JSON.stringify({ changes: limits.map((limit) => ({ kind: "limit", ...limit })) }));
    location.assign("/what-if/?draft=1");
  }

  async function accept() {
    const edits = rows.filter(ticked).map(({ name, tradable, value, next_day }) => ({ kind: "limit", ptlg, name, tradable, value, old: next_day, effective: "next_day" }));
    setSaved(await reviewAndSave({ edits, versions: { [ptlg]: version }, note: "From Advice", fields: { source: "advice" } }));
    await reload();
  }

  const box = (label, checked, disabled, some) => html`
    <input type="checkbox" aria-label=${label} checked=${checked} disabled=${disabled} onChange=${(event) => tick(some, event.target.checked)} />`;
  const open = rows.filter(isOpen);
  const columns = [
    { key: "tick", class: "tick", width: "1%", label: box("Take all", open.length > 0 && open.every(ticked), !open.length, open), render: (row) => box(`Take ${row.label}`, ticked(row), !isOpen(row), [row]) },
    { key: "label", label: "Limit", render: (row) => html`${row.label}${row.cautions.filter((text) => !everywhere.includes(text)).map((text) => html`<div class="hint">${text}</div>`)}` },
    { key: "evidence", label: "Peak of each day", render: (row) => html`<${Evidence} row=${row} dates=${dates} />` },
    { key: "typical", label: "Typical", num: true },
    { key: "highest", label: "Highest", num: true, render: (row) => html`<${Highest} ptlg=${ptlg} row=${row} />` },
    { key: "today", label: "Today's limit", num: true, render: (row) => html`<${Today} row=${row} />` },
    { key: "value", label: "Suggested", num: true, render: (row) => html`<strong>${number(row.value)}</strong>` },
    { key: "change", label: "Change", render: (row) => html`<${Change} row=${row} />` },
  ];
  const actions = html`
    <${Segmented} label="Kind of limit" options=${FAMILIES} value=${family} onChange=${setFamily} />
    <${Button} icon="chart" disabled=${!limits.length} onClick=${whatIf}>What if?<//>
    ${may("set_limits") && html`<${Button} kind="primary" disabled=${!limits.length} onClick=${accept}>Stage ${plural(limits.length, "limit")} for the next day<//>`}`;
  return html`
    ${saved && html`<${Callout} tone="ok" role="status">${saved.text} ${saved.change_sets.map((id) => html` <a href="/changes/?change_set=${id}">See set ${id}</a>`)}<//>`}
    ${everywhere.length > 0 && html`<${Callout} tone="notice">${everywhere.join(" ")}<//>`}
    <${Card} flush title=${plural(dates.length, "stored day")} note=${dates.length > 1 ? `${date(dates[0])} to today, so far` : "Today, so far"} actions=${actions}>
      <${Table} stacks label="Advice" columns=${columns} rows=${rows} rowKey=${keyOf} empty="The group has used no limit of this kind" />
    <//>
    <p class="hint">A suggestion is the highest peak plus the headroom, rounded up. It says what the group has needed, not what its firm can afford to lose.</p>`;
}

function Advice() {
  const settings = useApi("settings/");
  const groups = settings.data?.groups.filter((group) => !group.new).map((group) => group.ptlg) ?? [];
  const [ptlg, setPtlg] = useUrlState("ptlg", groups[0]);
  const [days, setDays] = useUrlState("days", "20");
  const [headroom, setHeadroom] = useUrlState("headroom", "50");
  const from = useApi(ptlg ? "advice/" : null, { query: { ptlg, days, headroom } });
  const actions = ptlg && html`
    <${Select} label="Group" codes="ptlg" options=${groups} value=${ptlg} onChange=${setPtlg} />
    <${Select} label="Days of evidence" options=${DAYS} value=${days} onChange=${setDays} />
    <${Select} label="Headroom" options=${HEADROOMS} value=${headroom} onChange=${setHeadroom} />`;
  return html`<${Page} title="Advice" lead="A value for each limit, from what the group has really used." actions=${actions}>
    <${ErrorNote} error=${settings.error} />
    ${settings.data && !ptlg
      ? html`<${Card}><${Empty} title="There are no groups yet" /><//>`
      : !settings.error && html`<${Loaded} from=${from}>${(data) => html`<${Suggestions} key=${data.ptlg} data=${data} reload=${from.reload} />`}<//>`}
  <//>`;
}

await styles;
mount(Advice);
