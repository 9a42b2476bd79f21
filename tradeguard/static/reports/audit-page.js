import { AccountFilter } from "../alerts/account-filter.js";
import { GroupFilter } from "../alerts/group-filter.js";
import { useFilter } from "../alerts/paging.js";
import { Card, date, ErrorNote, html, me, mount, Page, Search, Select, useApi, useDebounced, useUrlState } from "../ui/index.js";
import { ClearerFilter, DayPicker, Downloads } from "./parts.js";
import { CatchingUp, Records } from "./records.js";

const CATEGORIES = ["Ref Data", "Notice", "Warning", "Breach", "Supervisory Action", ...(me.scope === "exchange" ? ["Access"] : [])];

function Audit() {
  const [day, setDay] = useFilter("date");
  const [clearer, setClearer] = useFilter("clearer");
  const [ptlg, setPtlg] = useFilter("ptlg");
  const [account, setAccount] = useFilter("account");
  const [category, setCategory] = useFilter("category");
  const [text, setText] = useFilter("q");
  const [before] = useUrlState("before");
  const q = useDebounced(text);
  // A search reads the whole day, so it isn't repeated unasked.
  const every = day || before || q ? undefined : 3000;
  const { data, error } = useApi("audit/", { query: { date: day, clearer, ptlg, account, category, q, before }, every });
  const filters = html`
    <${ClearerFilter} value=${clearer} onChange=${setClearer} />
    <${GroupFilter} value=${ptlg} onChange=${setPtlg} />
    <${AccountFilter} value=${account} onChange=${setAccount} />
    <${Select} label="Category" placeholder="All categories" options=${CATEGORIES} value=${category} onChange=${setCategory} />
    <${Search} label="User, order, series…" maxlength="150" value=${text} onChange=${setText} />`;
  const actions = html`
    <${DayPicker} value=${day} days=${data} onChange=${setDay} />
    <${Downloads} report="audit" query=${{ date: day, clearer, ptlg, account, category, q }} />`;
  const empty = clearer || ptlg || account || category || q ? "No record matches these filters" : "Nothing was recorded on this day";
  return html`<${Page} title="Audit trail" lead="Every change, alert, refusal and button of a business day." width="wide" actions=${actions}>
    <${ErrorNote} error=${error} />
    <${CatchingUp} page=${data} />
    <${Card} flush title=${date(day || data?.date) || "Today"} actions=${filters}>
      ${(data || !error) && html`<${Records} firms page=${data} empty=${empty} />`}
    <//>
  <//>`;
}

mount(Audit);
