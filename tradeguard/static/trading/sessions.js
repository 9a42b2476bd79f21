// The day's timetable, trading hours and the weather. Operations change them here.
import {
  api, Badge, Button, Callout, Card, confirm, date, dateTime, ErrorNote, Field, formDialog, html, may, Menu, mount, Page, plural, Switch, Table, time, toast, useApi, useUrlState,
} from "../ui/index.js";
import { builtIn, Phase, PHASES, supervise, usePhases } from "./common.js";

const operates = may("supervise_market");
const DAY_MS = 24 * 3600 * 1000;
const DUTIES = { market_open: "Market-open call", finalize: "Finalize", day_end: "Day-end call" };
const SIGNALS = [["", "No warning"], ["typhoon", "Typhoon Signal 8 or above"], ["black_rain", "Black Rainstorm Warning"]];
const TIMES = [
  ["opens", "Opens", true], ["closes", "Closes", true], ["lunch_starts", "Lunch starts"], ["lunch_ends", "Lunch ends"],
  ["night_opens", "After hours opens"], ["night_closes", "After hours closes"], ["half_day_closes", "A half day closes", true],
];
const clock = (at) => time(at).slice(0, 5);
const span = (from, to) => (from ? `${from.slice(0, 5)}–${to.slice(0, 5)}` : "–");

/** The business day from 06:00 to 06:00. */
function DayBar({ day, steps, now }) {
  const place = (at) => (100 * (new Date(at) - new Date(`${day}T06:00:00+08:00`))) / DAY_MS;
  const stretches = steps.slice(0, -1).map((step, index) => ({ ...step, until: steps[index + 1].at })).filter((step) => step.phase !== "closed");
  const describe = (step) => `${PHASES[step.phase][0]} ${clock(step.at)}–${clock(step.until)}`;
  const trading = stretches.filter((step) => ["open", "after_hours"].includes(step.phase));
  return html`<div class="day"><div class="day-bar" aria-hidden="true">
    ${stretches.map((step) => html`<i class=${step.phase} title=${describe(step)} style=${{ left: `${place(step.at)}%`, width: `${place(step.until) - place(step.at)}%` }}></i>`)}
    ${place(now) >= 0 && place(now) <= 100 && html`<b style=${{ left: `${place(now)}%` }}></b>`}
  </div><span class="hint">${trading.map(describe).join(" · ") || "No trading"}</span></div>`;
}

const setPhase = (underlying) => supervise({
  title: `Set the phase of ${underlying ?? "the whole market"}`,
  submit: "Set the phase",
  path: "market/session/",
  initial: { underlying, phase: "closed" },
  fields: (values) => html`
    <${Field} name="phase" label="Phase" options=${Object.entries(PHASES).map(([phase, [label]]) => [phase, label])} hint="It holds until you resume the schedule" />
    ${values.phase === "closed" && html`<${Field} name="day_end" type="checkbox" label="The day session has ended (deletes tailor-made combinations)" />`}
    ${values.phase === "after_hours" && html`<${Callout} tone="warning">Day orders without T+1 are cancelled, and good-till orders become inactive.<//>`}`,
  body: (values) => ({ ...values, day_end: values.phase === "closed" && Boolean(values.day_end) }),
  done: ({ auctions }) => (auctions ? `The auction traded in ${plural(auctions.length, "series", "series")}.` : "The phase is in force."),
});

function Timetable({ phases, schedule, reload }) {
  const day = schedule.data;
  const resume = (underlying) => api.post("market/session/resume/", { underlying }).then(reload);
  const menu = (row) => [
    { label: "Set the phase", onClick: () => setPhase(row.underlying).then(reload) },
    row.held && { label: "Resume the schedule", onClick: () => resume(row.underlying) },
  ];
  const columns = [
    { key: "underlying", label: "Underlying" },
    { key: "phase", label: "Now", class: "nowrap", render: (row) => html`<${Phase} phase=${row.phase} /> ${row.held && html`<${Badge} tone="draft">By hand<//>`}` },
    { key: "day", label: date(day.date), width: "75%", render: (row) => html`<${DayBar} day=${day.date} steps=${day.steps[row.underlying] ?? []} now=${phases.at} />` },
    operates && { key: "menu", num: true, render: (row) => html`<${Menu} label="Actions for ${row.underlying}" items=${menu(row)} />` },
  ];
  const actions = operates && html`
    ${phases.underlyings.some((row) => row.held) && html`<${Button} small icon="play" onClick=${() => resume()}>Resume all<//>`}
    <${Button} small onClick=${() => setPhase().then(reload)}>Set every phase<//>`;
  return html`<${Card} flush title="Timetable" actions=${actions} note=${Object.entries(day.duties).map(([duty, at]) => `${DUTIES[duty]} ${clock(at)}`).join(" · ")}>
    <${Table} label="Timetable" columns=${columns} rows=${phases.underlyings} rowKey="underlying" pageSize=${25} empty="No series are listed yet" />
  <//>`;
}

function Controls({ day, reload }) {
  const change = (request) => request.then(reload, toast.error);
  async function follow(on) {
    const body = on ? "Every underlying that isn't held goes at once to its scheduled phase, which may close the market." : "Phases and margin calls then change only by hand.";
    if (await confirm({ title: `Switch the schedule ${on ? "on" : "off"}?`, body, action: on ? "Switch on" : "Switch off" })) {
      await change(api.patch("market/schedule/", { follow_schedule: on }));
    } else reload();
  }
  return html`<${Card} title="Schedule and weather"><div class="row bottom apart">
    <${Switch} checked=${day.weather_rule} onChange=${(on) => change(api.patch("market/schedule/", { weather_rule: on }))}>Severe weather drops the after-hours session<//>
    ${day.weather_rule && html`<${Field} label="Still up at noon on ${date(day.date)}" options=${SIGNALS} value=${day.weather ?? ""}
      onChange=${(signal) => change(api.post("market/weather/", { date: day.date, signal: signal || null }))} />`}
    <${Switch} checked=${day.follow_schedule} onChange=${follow}>Follow the schedule<//>
  </div><//>`;
}

function Hours({ day, reload }) {
  const list = useApi("market/hours/");
  const changed = () => [list.reload(), reload()];
  const shownOn = ({ underlying, since }) =>
    all?.findLast((row) => row.underlying.toLowerCase() === underlying.trim().toLowerCase() && row.since <= since)?.digest ?? "";
  const edit = (row) => formDialog({
    title: "Trading hours from a date on",
    initial: { ...row, since: row.since > day ? row.since : "" },
    fields: html`<div class="pairs">
      <${Field} name="underlying" label="Underlying" required hint="* for all without hours of their own" />
      <${Field} name="since" label="From" type="date" required hint="Today's date applies at once" />
      ${TIMES.map(([name, label, required]) => html`<${Field} name=${name} label=${label} type="time" required=${required} />`)}
    </div><${Field} name="auction" type="checkbox" label="Each day session opens with an auction" />`,
    onSubmit: (values) => api.post("market/hours/", { ...values, shown: shownOn(values), ...Object.fromEntries(TIMES.map(([name]) => [name, values[name] || null])) }),
  }).then(changed);
  async function withdraw(row) {
    if (!(await confirm({ title: `Withdraw ${row.underlying}'s hours from ${date(row.since)}?`, action: "Withdraw", danger: true }))) return;
    await api.delete(`market/hours/${row.id}/?shown=${row.digest}`).finally(changed);
  }
  const all = list.data?.hours.toSorted((a, b) => a.since.localeCompare(b.since));
  const inForce = new Map(all?.filter((row) => row.since <= day).map((row) => [row.underlying, row]));
  const rows = all && [...inForce.values(), ...all.filter((row) => row.since > day)];
  const menu = (row) => [{ label: "Change from a date", onClick: () => edit(row) }, row.id && { label: "Withdraw", danger: true, onClick: () => withdraw(row) }];
  const columns = [
    { key: "underlying", label: "Underlying", render: (row) => (row.underlying === "*" ? "All others" : row.underlying) },
    { key: "since", label: "From", render: (row) => html`${date(row.since)} ${row.since > day && html`<${Badge} tone="draft">Announced<//>`}` },
    { key: "opens", label: "Day", render: (row) => span(row.opens, row.closes) },
    { key: "lunch", label: "Lunch", render: (row) => span(row.lunch_starts, row.lunch_ends) },
    { key: "half", label: "Half day", render: (row) => span(row.opens, row.half_day_closes) },
    { key: "night", label: "After hours", render: (row) => span(row.night_opens, row.night_closes) },
    { key: "auction", label: "Auction", render: (row) => (row.auction ? "Yes" : "No") },
    operates && { key: "menu", num: true, render: (row) => html`<${Menu} label="Hours of ${row.underlying} from ${row.since}" items=${menu(row)} />` },
  ];
  return html`<${Card} flush title="Trading hours" note="Hong Kong time" actions=${operates && html`<${Button} small icon="plus" onClick=${() => edit({})}>New hours<//>`}>
    <${Table} label="Trading hours" columns=${columns} rows=${rows} />
  <//>`;
}

function Sessions() {
  const [wanted, setDate] = useUrlState("date");
  const phases = usePhases(1500);
  const schedule = useApi("market/schedule/", { query: { date: wanted }, every: 10000 });
  const reload = () => Promise.all([phases.reload(), schedule.reload()]);
  const day = schedule.data;
  const stillOpen = Object.keys(day?.steps ?? {}).filter((name) => day.steps[name].length);
  const picker = html`<input type="date" aria-label="Business date" value=${wanted || day?.date} onChange=${(event) => setDate(event.target.value)} />`;
  return html`<${Page} title="Sessions" lead=${phases.data && `The market's clock is at ${dateTime(phases.data.at)}.`} actions=${picker}>
    <${ErrorNote} error=${phases.error ?? schedule.error} />
    ${day && phases.data && html`
      ${!day.follow_schedule && html`<${Callout}>The schedule is switched off, so phases change only by hand.<//>`}
      ${day.no_after_hours && html`<${Callout} tone="notice">
        ${date(day.date)}${day.holiday && `, ${day.holiday}`}: ${day.kind === "closed" ? `the market is closed${stillOpen.length ? `, except in ${stillOpen.join(", ")}` : ""}.` : `no after-hours session. ${day.no_after_hours}.`}
      <//>`}
      ${operates && html`<${Controls} day=${day} reload=${reload} />`}
      <${Timetable} phases=${phases.data} schedule=${schedule} reload=${reload} />
      <${Hours} day=${day.date} reload=${reload} />`}
  <//>`;
}

mount(builtIn("Sessions", Sessions));
