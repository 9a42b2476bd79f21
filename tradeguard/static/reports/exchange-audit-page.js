import { useFilter } from "../alerts/paging.js";
import { Card, date, ErrorNote, html, mount, Page, Search, Select, useApi, useDebounced, useUrlState } from "../ui/index.js";
import { Downloads } from "./parts.js";
import { CatchingUp, Records } from "./records.js";

const CATEGORIES = ["Access", "Ref Data", "Supervisory Action", "Warning", "Breach"];

function ExchangeAudit() {
  const [day, setDay] = useFilter("date");
  const [category, setCategory] = useFilter("category");
  const [text, setText] = useFilter("q");
  const [before] = useUrlState("before");
  const q = useDebounced(text);
  const every = day || before || q || category ? undefined : 3000;
  const { data, error } = useApi("exchange-audit/", { query: { date: day, category, q, before }, every });
  const filters = html`
    <input type="date" aria-label="Business day" max="9999-12-31" value=${day} onChange=${(event) => setDay(event.target.value)} />
    <${Select} label="Category" placeholder="All categories" options=${CATEGORIES} value=${category} onChange=${setCategory} />
    <${Search} label="User, item, reason…" maxlength="150" value=${text} onChange=${setText} />`;
  const empty = day || category || q ? "No record matches these filters" : "Nothing has been recorded yet";
  return html`<${Page} title="Exchange audit" width="wide" actions=${html`<${Downloads} report="exchange-audit" query=${{ date: day, category, q }} />`}
      lead="What concerns no one firm: logins, uploads, sessions, day rolls and contingency switches, with their reasons.">
    <${ErrorNote} error=${error} />
    <${CatchingUp} page=${data} />
    <${Card} flush title=${date(day) || "All days"} actions=${filters}>
      ${(data || !error) && html`<${Records} page=${data} empty=${empty} />`}
    <//>
  <//>`;
}

mount(ExchangeAudit);
