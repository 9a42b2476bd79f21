import { Badge, Button, Card, dateTime, Empty, ErrorNote, html, Level, me, mount, Page, Search, Segmented, Switch, Table, url,
  useApi, useDebounced, useUrlState } from "../ui/index.js";
import { AccountFilter } from "./account-filter.js";
import { GroupFilter } from "./group-filter.js";
import { Older, useFilter } from "./paging.js";

const LEVELS = [["", "All"], ["breach", "Breaches"], ["warning", "Warnings"], ["notice", "Notices"], ["info", "Info"]];

function Concerns({ alert }) {
  if (alert.account) return html`<a href=${url("/credit/", { account: alert.account })}>${alert.account}</a>`;
  if (alert.ptlg) return html`<a href=${url("/", { ptlg: alert.ptlg })}>${alert.ptlg}</a>`;
  return alert.participant || alert.clearer || "The exchange";
}

const COLUMNS = [
  { key: "at", label: "Time", class: "nowrap", render: (alert) => dateTime(alert.at) },
  { key: "level", label: "Level", render: ({ level }) => (level === "info" ? html`<${Badge}>Info<//>` : html`<${Level} level=${level} />`) },
  { key: "ptlg", label: "Concerns", render: (alert) => html`<${Concerns} alert=${alert} />` },
  { key: "title", label: "Alert", class: "wrap", render: (alert) => html`<strong>${alert.title}</strong> <span class="muted">${alert.text}</span>` },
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
  const { data, error } = useApi("alerts/", { query: { level, ptlg, account, exchange, q, before, limit: 100 }, every: q ? undefined : 2000 });
  const empty = level || ptlg || account || exchange || q
    ? "No alert matches these filters"
    : html`<${Empty} icon="bell" title="No alerts yet">One appears when a counter reaches a level, an order is refused for its size, or a button is pressed.<//>`;
  const filters = html`
    ${me.scope === "exchange" && html`<${Switch} checked=${Boolean(exchange)} onChange=${(on) => setExchange(on ? "1" : "")}>Exchange only<//>`}
    <${GroupFilter} value=${ptlg} onChange=${setPtlg} />
    <${AccountFilter} value=${account} onChange=${setAccount} />
    <${Segmented} label="Level" options=${LEVELS} value=${level} onChange=${setLevel} />
    <${Search} label="Alert, group or user" maxlength="150" value=${text} onChange=${setText} />`;
  return html`<${Page} title="Alerts" lead="A counter alerts once at each level, until its limit changes, it is unblocked or the day rolls."
      actions=${html`<${Button} icon="sound" href="/sounds/">Sounds<//>`}>
    <${ErrorNote} error=${error} />
    <${Card} flush title="Last 90 days" actions=${filters}>
      ${(data || !error) && html`<${Table} label="Alerts" columns=${COLUMNS} rows=${data?.alerts} rowKey="id" empty=${empty} />`}
      <${Older} more=${data?.more} lastId=${data?.alerts.at(-1)?.id} />
    <//>
  <//>`;
}

mount(Alerts);
