import {
  api, Badge, Button, Card, cx, date, Field, formDialog, html, Loaded, may, mount, Page, Select, stylesheet, Table, toast, useApi, useLive, useUrlState,
} from "../ui/index.js";
import { Reason } from "./shared.js";

await stylesheet(new URL("./calendar.css", import.meta.url));

const KINDS = { full: "Full day", half: "Half day", closed: "Closed" };
const WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const weekday = (day) => (new Date(day.date).getUTCDay() + 6) % 7;
const monthName = (day) => new Date(day.date).toLocaleString("en", { month: "long", timeZone: "UTC" });
const overruled = (day) => day.kind !== day.published;
const why = (day) => day.reason || day.name || (day.kind === "full" ? day.no_after_hours && `No after-hours session. ${day.no_after_hours}` : "");

const exceptions = (day) => Object.entries(day.exceptions).map(([name, kind]) => `${name}: ${KINDS[kind].toLowerCase()}`).join(", ");

const edit = (day, underlying) => formDialog({
  title: date(day.date), initial: { kind: day.kind },
  fields: html`<${Field} name="kind" label=${underlying || "The market"} options=${Object.entries(KINDS)}
    hint="${underlying ? "Unless it is overruled" : "Published as"}: ${KINDS[day.published]}${day.name && ` (${day.name})`}" /><${Reason} />`,
  onSubmit: (values) => api.post("exchange/calendar/", { date: day.date, underlying, shown: day.kind, ...values }).then(() => toast("Calendar saved.")),
});

function Month({ days, openFrom, current, onPick }) {
  return html`<section class="month" aria-label=${monthName(days[0])}>
    <h3>${monthName(days[0])}</h3>
    <div class="days">
      ${WEEK.map((name) => html`<span class="muted" aria-hidden="true">${name[0]}</span>`)}
      ${days.map((day, index) => {
        const label = [date(day.date), KINDS[day.kind], why(day), exceptions(day)].filter(Boolean).join(": ");
        const look = day.kind === "closed" && !why(day) ? "weekend" : day.kind;
        return html`<button type="button" class=${cx("day", look, overruled(day) && "overruled")} title=${label} aria-label=${label}
          aria-current=${day.date === current ? "date" : undefined} disabled=${day.date < openFrom || !may("run_exchange")}
          style=${index ? undefined : { gridColumnStart: weekday(day) + 1 }} onClick=${() => onPick(day)}>${index + 1}</button>`;
      })}
    </div>
  </section>`;
}

function SpecialDays({ days, openFrom }) {
  const columns = [
    { key: "date", label: "Date", class: "nowrap", render: (day) => date(day.date).replace(/ \d{4}$/, "") },
    { key: "kind", label: "Market", render: (day) => html`<div class="stack tight">
      <span><${Badge} tone=${overruled(day) ? "draft" : day.kind === "half" && "info"}>${KINDS[day.kind]}<//></span><span class="small">${[why(day), exceptions(day)].filter(Boolean).join(" · ")}</span></div>` },
  ];
  const underWay = days[0].date < openFrom && openFrom <= days.at(-1).date;
  const rows = days.filter((day) => (why(day) || exceptions(day)) && (!underWay || day.date >= openFrom));
  return html`<${Card} flush title=${underWay ? "Special days to come" : "Special days"}>
    <${Table} label="Special days" columns=${columns} rows=${rows} rowKey="date" empty="None this year" />
  <//>`;
}

function Calendar() {
  const [year, setYear] = useUrlState("year");
  const [underlying, setUnderlying] = useUrlState("underlying");
  const calendar = useApi("exchange/calendar/", { query: { year, underlying } });
  const current = useLive((state) => state.date);
  const shownYear = calendar.data?.year;
  const actions = shownYear && html`
    <${Select} label="Product" placeholder="The whole market" options=${calendar.data.underlyings} value=${underlying} onChange=${setUnderlying} />
    <${Button} icon="left" label="Previous year" disabled=${shownYear <= 2015} onClick=${() => setYear(shownYear - 1)} />
    <strong class="num">${shownYear}</strong>
    <${Button} icon="right" label="Next year" disabled=${shownYear >= 2099} onClick=${() => setYear(shownYear + 1)} />`;
  return html`<${Page} title="Calendar" actions=${actions}
      lead="Hong Kong's published holidays and half days. Pick a date to overrule it, for the market or for one product; the day roll and the sessions follow.">
    <${Loaded} from=${calendar}>${({ days, open_from }) => html`<div class="grid aside">
      <${Card}><div class="stack">
        <div class="months">${Object.values(Object.groupBy(days, (day) => day.date.slice(0, 7))).map((month) => html`
          <${Month} days=${month} openFrom=${open_from} current=${current} onPick=${(day) => edit(day, underlying).then(calendar.reload)} />`)}
        </div>
        <div class="row legend small">
          <span class="day closed"></span>Closed<span class="day half"></span>Half day<span class="day overruled"></span>Overruled by operations
          <span class="day" aria-current="date"></span>Business date
        </div>
      </div><//>
      <${SpecialDays} days=${days} openFrom=${open_from} />
    </div>`}<//>
  <//>`;
}

mount(Calendar);
