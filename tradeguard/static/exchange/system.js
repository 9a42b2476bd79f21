import {
  api, Badge, Button, Callout, Card, date, html, Loaded, mount, number, Page, plural, Stat, Table, useApi, words,
} from "../ui/index.js";
import { Trimming } from "../insight/trimming.js";
import { FirstSteps } from "./first-steps.js";
import { Proposed, usePolicy } from "./proposals.js";
import { act } from "./shared.js";
import { VenueOrders } from "./venue-orders.js";
import { Venues } from "./venues.js";

const MATCHING = {
  internal: ["Built-in market", "Orders that pass the checks trade in TradeGuard's own books."],
  external: ["Another venue", "Orders that pass the checks go on to the venue, and count until it reports on them."],
};

function Health({ checks }) {
  const columns = [
    { key: "title", label: "Part", class: "nowrap" },
    { key: "ok", label: "State", render: ({ ok }) => html`<${Badge} tone=${ok ? "ok" : "breach"}>${ok ? "Working" : "Failing"}<//>` },
    { key: "text", label: "Detail" },
  ];
  const failing = checks.filter(({ ok }) => !ok).length;
  return html`<${Card} flush title="Health" note=${failing ? `${plural(failing, "part")} failing` : "Every part is working."}>
    <${Table} label="Health" columns=${columns} rows=${checks} rowKey="name" />
  <//>`;
}

function Engines({ engines }) {
  const orDash = (key) => (engine) => engine[key] ?? "–";
  const columns = [
    { key: "role", label: "Role", render: ({ role, fault }) => html`<${Badge} tone=${fault ? "breach" : role === "primary" ? "ok" : "info"}>${words(role)}<//> ${fault}` },
    { key: "pid", label: "Process", num: true, render: orDash("pid") },
    { key: "seq", label: "Journal batch", num: true },
    { key: "gateway_port", label: "Gateway port", num: true, render: orDash("gateway_port") },
    { key: "fix_port", label: "FIX port", num: true, render: orDash("fix_port") },
    { key: "connected_users", label: "IDs connected", num: true, render: orDash("connected_users") },
    { key: "set_aside", label: "Commands set aside", num: true, render: orDash("set_aside") },
  ];
  return html`<${Card} flush title="Engines" note=${engines.length === 1 && "No standby is running."}>
    <${Table} label="Engines" columns=${columns} rows=${engines} empty="No engine answers" />
  <//>`;
}

const blockWarnings = ({ breaching, blocked }) => [
  breaching.length && `This would block ${plural(breaching.length, "group")} at once: ${breaching.join(", ")}.`,
  blocked.length && `An older block or stop applies again to ${plural(blocked.length, "group")}: ${blocked.join(", ")}.`,
].filter(Boolean);

function RiskFunctions({ enabled, onChange }) {
  const path = "exchange/risk-functions/";
  const policy = usePolicy("risk_off");
  const off = () => act({
    title: "Switch all risk functions off?", submit: policy.asks ? "Ask for it" : "Switch off", danger: true, path, body: { enabled: false },
    warnings: policy.asks ? ["It takes two people. Nothing changes until a colleague agrees."] : [], waiting: "Asked. A colleague must agree.",
    text: "No limit, block or stop will refuse any firm's order, and no Kill Switch will work. Counters keep counting. Everyone sees a banner.",
  }).then(onChange).then(policy.reload);
  async function on() {
    const warnings = await api.get(path).then(blockWarnings, (error) => [`Which groups this would block is not known. ${error.message}`]);
    const nobody = warnings.length ? "" : " As the counters stand, this would block no group.";
    await act({
      title: "Switch the risk functions on?", submit: "Switch on", path, body: { enabled: true }, done: "The risk functions are on.",
      text: `Old blocks apply again and every limit is tested.${nobody}`, warnings,
    }).then(onChange);
  }
  return html`<${Card} title="Risk functions"><div class="stack">
    <p><${Badge} tone=${enabled ? "ok" : "breach"}>${enabled ? "On" : "Off"}<//> ${enabled
      ? "Every order is checked. Switch off only if the checks themselves are harming the market."
      : "No order is checked against its group's limits."}</p>
    <${Proposed} policy=${policy} path=${path} keep=${{ enabled: true }} words="switch them off" />
    <div class="row"><${Button} needs="run_exchange" kind=${enabled ? "danger" : "primary"} icon="power" onClick=${enabled ? off : on}>
      ${enabled ? "Switch off…" : "Switch on…"}<//></div>
  </div><//>`;
}

function Matching({ matching, onChange }) {
  const other = matching === "internal" ? "external" : "internal";
  const change = () => act({
    title: other === "external" ? "Stand in front of another venue?" : "Match in the built-in market?", submit: "Change",
    text: MATCHING[other][1], path: "exchange/matching/", body: { matching: other }, done: "The matching is changed.",
  }).then(onChange);
  return html`<${Card} title="Matching"><div class="stack">
    <p><${Badge} tone="info">${MATCHING[matching][0]}<//> ${MATCHING[matching][1]} This can change only before the first order.</p>
    <div class="row"><${Button} needs="run_exchange" onClick=${change}>Change…<//></div>
  </div><//>`;
}

function Stuck({ count, onChange }) {
  const clear = () => act({
    title: "Clear the stuck changes?", submit: "Clear", path: "exchange/clear-stuck/", done: "No change is stuck.",
    text: "The console records what the engine answered. A change that still can't be recorded is dropped, and its author is asked to save it again.",
  }).then(onChange);
  return html`<${Callout} tone="breach"><div class="row">
    <p class="grow"><strong>${plural(count, "save")} stuck.</strong> The engine has answered, but the console failed to record it.
      Pages may show "Not in force yet", and the day can't roll meanwhile.</p>
    <${Button} needs="run_exchange" onClick=${clear}>Clear…<//>
  </div><//>`;
}

function System() {
  const status = useApi("exchange/status/", { every: 3000 });
  return html`<${Page} title="System" lead="The health of each part, and the switches for the whole market.">
    <${Loaded} from=${status}>${({ counts, checks, engines, venues, risk_enabled, matching, ...rest }) => html`
      ${rest.stuck > 0 && html`<${Stuck} count=${rest.stuck} onChange=${status.reload} />`}
      <${FirstSteps} counts=${counts} date=${rest.date} />
      <div class="grid narrow">
        <${Stat} label="Business date" value=${rest.date ? date(rest.date) : "None yet"} note=${html`<a href="/day-roll/">Day roll</a>`} />
        <${Stat} label="Participants" value=${number(counts.participants)} note=${plural(counts.trading_ids, "trading ID")} />
        <${Stat} label="Series" value=${number(counts.series)} tone=${counts.unrated_series ? "warning" : null} note=${counts.unrated_series
          ? html`<a href="/operations/series/?state=unrated">${number(counts.unrated_series)} without a rate</a>` : "None without a rate"} />
        <${Stat} label="Uploads waiting for the roll" value=${number(counts.staged_uploads)} note=${html`<a href="/operations/uploads/">Uploads</a>`} />
      </div>
      <div class="grid aside">
        <div class="stack"><${Health} checks=${checks} /><${Venues} venues=${venues} /><${Engines} engines=${engines} /><${Trimming} />${matching === "external" && html`<${VenueOrders} />`}</div>
        <div class="stack">${matching
          ? html`<${RiskFunctions} enabled=${risk_enabled} onChange=${status.reload} /><${Matching} matching=${matching} onChange=${status.reload} />`
          : html`<${Callout} tone="breach">The switches need the engine, which is not answering.<//>`}</div>
      </div>`}
    <//>
  <//>`;
}

mount(System);
