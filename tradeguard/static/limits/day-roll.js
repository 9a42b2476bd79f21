// The business date, what the next roll will do, and rolling by hand.
import { api, Button, Callout, Card, confirm, date, dateTime, html, Loaded, mount, number, Page, plural, Stat, Table, toast,
  useApi } from "../ui/index.js";

const DAYS = [
  { key: "date", label: "Business date", render: (day) => date(day.date) },
  { key: "rolled_at", label: "Rolled at", render: (day) => dateTime(day.rolled_at) },
  { key: "rolled_by", label: "By", render: (day) => day.rolled_by || "set-up" },
  { key: "applied", label: "Changes made", num: true },
  { key: "held", label: "Held back", num: true },
  { key: "dropped", label: "Dropped", num: true },
];

const skipping = ({ skips, date: current, next_date }) =>
  `The roll to ${date(next_date)} skips ${plural(skips, "business day", "business days")} after ${date(current)}, so it waits for you. ` +
  "It ends the good-till orders and the series that expire in between. If that date is wrong, put the engine's clock right instead.";

async function rollTo(outlook) {
  const day = outlook.next_date;
  const body = "Day orders and quotes lapse, traded counters return to zero, and staged changes take effect. Stops and blocks stay. A roll can't be undone.";
  const question = outlook.skips
    ? { body: html`<${Callout} tone="breach">${skipping(outlook)}<//><p>${body}</p>`, action: `Skip to ${date(day)}`, danger: true }
    : { body, action: "Roll the day" };
  if (!(await confirm({ title: `Roll to ${date(day)}?`, ...question }))) return;
  const send = (confirmed) => api.post("day-roll/", { date: day, confirm: confirmed });
  const reply = await send(false).catch(async (error) => {
    if (error.data?.reason !== "trading_hours") throw error;
    const warning = html`<${Callout} tone="breach">${error.data.text}<//>`;
    const sure = await confirm({ title: "Roll during trading hours?", body: warning, action: "Roll anyway", danger: true });
    return sure && send(true);
  });
  if (reply) toast(reply.rolled ? `The business date is now ${date(reply.date)}.` : `The day had already rolled to ${date(reply.date)}.`);
}

function Outlook({ outlook }) {
  const { applied, held, dropped, expiring, exchange } = outlook;
  const steps = [
    ...exchange,
    applied > 0 && `${plural(applied, "staged change takes", "staged changes take")} effect`,
    expiring > 0 && plural(expiring, "temporary raise expires", "temporary raises expire"),
    held > 0 && html`<a href="/changes/?view=held">${plural(held, "change waits", "changes wait")} for a manager to confirm</a>`,
    dropped > 0 && `${plural(dropped, "change no longer fits", "changes no longer fit")}, and will be dropped`,
  ].filter(Boolean);
  return html`
    ${outlook.skips > 0 && html`<${Callout} tone="breach" role="alert">${skipping(outlook)}<//>`}
    ${outlook.overdue && !outlook.skips && html`<${Callout} tone="breach" role="alert">
      The roll is overdue. Check the engine, the Celery worker and beat, or roll by hand.
    <//>`}
    <div class="grid narrow">
      <${Stat} label="Business date" value=${date(outlook.date) || "None yet"} />
      <${Stat} label="Next business date" value=${date(outlook.next_date)}
        note=${outlook.skips ? "Waits for operations" : outlook.due_at && `Rolls by itself on ${dateTime(outlook.due_at).slice(0, -3)}`} tone=${outlook.overdue ? "breach" : undefined} />
      <${Stat} label="Staged changes" value=${number(applied + held + dropped)} />
    </div>
    <${Card} title="At the next roll" actions=${html`<${Button} small href="/changes/">See the changes<//>`}>
      ${steps.length ? html`<ul>${steps.map((step) => html`<li>${step}</li>`)}</ul>` : html`<p class="muted">Nothing is staged.</p>`}
    <//>
    <${Card} flush title="Latest rolls"><${Table} label="Latest rolls" columns=${DAYS} rows=${outlook.days} rowKey="date" empty="The day has never rolled" /><//>`;
}

function DayRoll() {
  const outlook = useApi("day-roll/", { every: 15000 });
  const next = outlook.data?.next_date;
  const button = next && html`<${Button} needs="roll_day" kind="primary" icon="refresh" onClick=${() => rollTo(outlook.data).finally(outlook.reload)}>Roll to ${date(next)}<//>`;
  return html`<${Page} title="Day roll" lead="The day rolls by itself at 06:00 Hong Kong time, after the after-hours session." actions=${button}>
    <${Loaded} from=${outlook}>${(data) => html`<${Outlook} outlook=${data} />`}<//>
  <//>`;
}

mount(DayRoll);
