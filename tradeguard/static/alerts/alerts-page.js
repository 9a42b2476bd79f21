import { Badge, Button, Card, dateTime, Empty, ErrorNote, html, Level, me, mount, Page, Search, Segmented, Switch, Table, Title, url,
  useApi, useDebounced, useUrlState } from "../ui/index.js";
import { AccountFilter } from "./account-filter.js";
import { GroupFilter } from "./group-filter.js";
import { Older, useFilter } from "./paging.js";
import { acknowledge, awaitsAnswer, Remarks } from "./remarks.js";

const LEVELS = [["", "All"], ["breach", "Breaches"], ["warning", "Warnings"], ["notice", "Notices"], ["info", "Info"]];

function Concerns({ alert }) {
  if (alert.account) return html`<a href=${url("/credit/", { account: alert.account })}>${alert.account}</a>`;
  if (alert.ptlg) return html`<a href=${url("/", { ptlg: alert.ptlg })}>${alert.ptlg}</a><${Title} field="ptlg" name=${alert.ptlg} />`;
  return alert.participant || alert.clearer || "The exchange";
}

const columns = (reload) => [
  { key: "at", label: "Time", class: "nowrap", render: (alert) => dateTime(alert.at) },
  { key: "level", label: "Level", render: ({ level }) => (level === "info" ? html`<${Badge}>Info<//>` : html`<${Level} level=${level} />`) },
  { key: "ptlg", label: "Concerns", render: (alert) => html`<${Concerns} alert=${alert} />` },
  { key: "title", label: "Alert", class: "wrap", render: (alert) => html`<strong>${alert.title}</strong> <span class="muted">${alert.text}</span>
    <${Remarks} alert=${alert} onChange=${reload} />` },
  { key: "user", label: "User" },
  { key: "why", num: true, render: (alert) => (alert.why ? html`<a href=${alert.why}>Why?</a>` : alert.url && html`<a href=${alert.url}>Open</a>`) },
];

function Alerts() {
  const [level, setLevel] = useFilter("level");
  const [ptlg, setPtlg] = useFilter("ptlg");
  const [account, setAccount] = useFilter("account");
  const [exchange, setExchange] = useFilter("exchange");
  const [text, setText] = useFilter("q");
  const q = useDebounced(text);
  const [before] = useUrlState("before");
  const [unacknowledged, setUnacknowledged] = useFilter("unacknowledged");
  const [id] = useUrlState("id");
  const query = { level, ptlg, account, exchange, q, unacknowledged, id, before, limit: 100 };
  const { data, error, reload } = useApi("alerts/", { query, every: q ? undefined : 2000 });
  const open = data?.alerts.filter(awaitsAnswer) ?? [];
  const empty = id || unacknowledged || level || ptlg || account || exchange || q
    ? "No alert matches these filters"
    : html`<${Empty} icon="bell" title="No alerts yet">One appears when a counter reaches a level, an order is refused for its size, or a button is pressed.<//>`;
  const filters = id ? html`<${Button} small href="/alerts/">All alerts<//>` : html`
    <${Switch} checked=${Boolean(unacknowledged)} onChange=${(on) => setUnacknowledged(on ? "1" : "")}>Unacknowledged<//>
    ${me.scope === "exchange" && html`<${Switch} checked=${Boolean(exchange)} onChange=${(on) => setExchange(on ? "1" : "")}>Exchange only<//>`}
    <${GroupFilter} value=${ptlg} onChange=${setPtlg} />
    <${AccountFilter} value=${account} onChange=${setAccount} />
    <${Segmented} label="Level" options=${LEVELS} value=${level} onChange=${setLevel} />
    <${Search} label="Alert, group or user" maxlength="150" value=${text} onChange=${setText} />`;
  return html`<${Page} title="Alerts" lead="A counter alerts once at each level, until its limit changes, it is unblocked or the day rolls."
      actions=${html`${open.length > 1 && html`<${Button} icon="check" onClick=${() => void acknowledge(open).then(reload)}>Acknowledge these ${open.length}<//>`}
        <${Button} icon="sound" href="/sounds/">Sounds<//>`}>
    <${ErrorNote} error=${error} />
    <${Card} flush title=${id ? "One alert" : "Last 90 days"} actions=${filters}>
      ${(data || !error) && html`<${Table} label="Alerts" columns=${columns(reload)} rows=${data?.alerts} rowKey="id" empty=${empty} />`}
      <${Older} more=${data?.more} lastId=${data?.alerts.at(-1)?.id} />
    <//>
  <//>`;
}

mount(Alerts);
