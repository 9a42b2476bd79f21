import { AccountFilter } from "../alerts/account-filter.js";
import { GroupFilter } from "../alerts/group-filter.js";
import { useFilter } from "../alerts/paging.js";
import { Card, date, dateTime, ErrorNote, html, limitText, mount, number, Page, Pager, Search, Table, time, Title, useApi, useDebounced, useUrlState,
  Utilization } from "../ui/index.js";
import { ClearerFilter, DayPicker, Downloads } from "./parts.js";

const PAGE = 100;
// A size has no notice or warning level.
const Bar = ({ peak, of = peak }) => html`<${Utilization} value=${of.value} limit=${of.limit} level=${peak.counter.startsWith("MAX_") ? null : undefined} />`;
const Fullest = ({ peak }) => html`<div class="stack tight">
  <${Bar} peak=${peak} of=${peak.fullest} /><a href=${peak.fullest.why}>${number(peak.fullest.value)} of ${number(peak.fullest.limit)} at ${(date(peak.at) === date(peak.fullest.at) ? time : dateTime)(peak.fullest.at)}</a>
</div>`;
const COLUMNS = [
  { key: "ptlg", label: "Concerns", render: (peak) => peak.account || html`${peak.ptlg}<${Title} field="ptlg" name=${peak.ptlg} />` },
  { key: "tradable", label: "Tradable", render: (peak) => peak.tradable || html`<span class="muted">Whole ${peak.account ? "account" : "group"}</span>` },
  { key: "risk_check", label: "Risk check" },
  { key: "value", label: "Peak", num: true },
  { key: "limit", label: "Limit then", num: true, render: (peak) => limitText(peak.limit) },
  { key: "percent", label: "Utilization", width: "220px", render: (peak) => html`<${Bar} peak=${peak} />` },
  { key: "at", label: "Reached", class: "nowrap", render: (peak) => dateTime(peak.at) },
  { key: "fullest", label: "Highest, under another limit", render: (peak) => peak.fullest && html`<${Fullest} peak=${peak} />` },
  { key: "why", num: true, render: (peak) => html`<a href=${peak.why}>Why?</a>` },
];

function Peaks() {
  const [day, setDay] = useFilter("date");
  const [since, setSince] = useFilter("since");
  const [clearer, setClearer] = useFilter("clearer");
  const [ptlg, setPtlg] = useFilter("ptlg");
  const [account, setAccount] = useFilter("account");
  const [text, setText] = useFilter("q");
  const [offset, setOffset] = useUrlState("offset", "0");
  const q = useDebounced(text);
  const query = { since, date: day, clearer, ptlg, account, q, offset, limit: PAGE };
  const { data, error } = useApi("utilization/", { query, every: day || since ? undefined : 15000 });
  const filters = html`
    <${ClearerFilter} value=${clearer} onChange=${setClearer} />
    <${GroupFilter} value=${ptlg} onChange=${setPtlg} />
    <${AccountFilter} value=${account} onChange=${setAccount} />
    <${Search} label="Tradable or risk check" maxlength="150" value=${text} onChange=${setText} />`;
  const actions = html`
    <label class="row">From <input type="date" aria-label="First day of a range" max=${day || data?.date} value=${since}
      onChange=${({ target }) => (target.value >= "1970" || !target.value) && setSince(target.value)} /> to</label>
    <${DayPicker} value=${day} days=${data} onChange=${setDay} />
    <${Downloads} report="utilization" query=${{ since, date: day, clearer, ptlg, account, q }} />`;
  const columns = COLUMNS.filter((column) => column.key !== "fullest" || data?.peaks.some((peak) => peak.fullest));
  const empty = clearer || ptlg || account || q ? "No peak matches these filters" : `No limit was used on ${since ? "these days" : "this day"}`;
  return html`<${Page} title="Utilization" lead="Each limit's peak of a business day or a range of them, those nearest their limits first." width="wide" actions=${actions}>
    <${ErrorNote} error=${error} />
    <${Card} flush title=${(since && `${date(since)} to `) + (date(day || data?.date) || "Today")} note=${data && data.date === data.today && "So far"} actions=${filters}>
      ${(data || !error) && html`<${Table} label="Peaks" columns=${columns} rows=${data?.peaks} empty=${empty} />`}
      ${data && html`<${Pager} offset=${Number(offset)} limit=${PAGE} total=${data.total} onChange=${(next) => setOffset(String(next))} />`}
    <//>
  <//>`;
}

mount(Peaks);
