// What to look at before the market opens: the worst first, and then what is all clear.
import { Handover } from "../alerts/handover.js";
import { Badge, Button, Callout, Card, date, html, Icon, Loaded, may, mount, number, Page, Table, useApi } from "../ui/index.js";

const RANK = { breach: 0, warning: 1, notice: 2 };
const COLUMNS = [
  { key: "subject", label: "What", class: "nowrap", width: "30%", render: ({ subject, url }) => (url ? html`<a href=${url}>${subject}</a>` : subject) },
  { key: "text", label: "Finding", class: "wrap" },
];

const Section = ({ section }) => html`
  <${Card} flush title=${section.title} note=${section.total > section.findings.length && `The first ${section.findings.length} are shown.`}
      actions=${html`<${Badge} tone=${section.severity}>${number(section.total)}<//>`}>
    <${Table} stacks label=${section.title} columns=${COLUMNS} rows=${section.findings} pageSize=${10} />
  <//>`;

function Report({ report }) {
  const open = report.sections.filter((section) => section.total).toSorted((a, b) => RANK[a.severity] - RANK[b.severity]);
  const clear = report.sections.filter((section) => !section.total);
  return html`
    ${report.overdue && html`<${Callout} tone="breach" role="alert">
      The day roll to ${date(report.next_date)} is overdue, so yesterday's counters still stand. ${may("roll_day") && html`<a href="/day-roll/">Roll the day</a>`}
    <//>`}
    <div class="grid aside">
      <div class="stack">
        ${!open.length && html`<${Callout} tone="ok">Nothing needs your attention.<//>`}
        ${open.map((section) => html`<${Section} key=${section.name} section=${section} />`)}
      </div>
      <div class="stack">${clear.length > 0 && html`<${Card} title="All clear">
        <div class="stack tight">${clear.map((section) => html`
          <div class="row"><span class="text-ok"><${Icon} name="check" /></span><span class="grow">${section.all_clear}</span></div>`)}
        </div>
      <//>`}</div>
    </div>`;
}

function Morning() {
  const report = useApi("morning/", { every: 30000 });
  const day = report.data && (report.data.date ? `Business date ${date(report.data.date)}.` : "No business day has been opened yet.");
  return html`<${Page} title="Morning" lead="What to look at before the market opens. ${day ?? ""}"
      actions=${html`<${Button} icon="refresh" onClick=${report.reload}>Refresh<//>`}>
    <${Handover} />
    <${Loaded} from=${report}>${(data) => html`<${Report} report=${data} />`}<//>
  <//>`;
}

mount(Morning);
