// What if? Limits tried on a stored day before they are saved.
import { api, Badge, Button, Callout, Card, date, dateTime, Empty, ErrorNote, FileDrop, html, Loaded, Loading, mount, Page, plural, Progress,
  Select, setUrlState, Table, useApi, useEffect, useState, useUrlState } from "../ui/index.js";
import { Findings } from "./findings.js";
import { styles } from "./parts.js";

const POLL_MS = 400;
const STATES = { waiting: ["draft", "Waiting"], running: ["info", "Running"], done: ["ok", "Done"], failed: ["breach", "Failed"] };

const dayOptions = (days) => days.map((day, index) => [day, index ? date(day) : `${date(day)}, so far`]);
const show = (run, push = true) => setUrlState({ run: run.id, change_set: null, draft: null, date: null }, { push });

function Run({ id, days }) {
  const from = useApi(`what-if/${encodeURIComponent(id)}/`);
  const run = from.data;
  const busy = ["waiting", "running"].includes(run?.state);
  useEffect(() => {
    const timer = busy && setTimeout(from.reload, POLL_MS);
    return () => clearTimeout(timer);
  }, [run, from.error]);
  const again = (day) => api.post("what-if/", { run: run.id, date: day }).then(show);
  const [fault, setFault] = useState(null);
  const actions = html`
    ${run && days && html`<${Select} label="Business day" options=${dayOptions(days)} value=${run.date} onChange=${(day) => again(day).catch(setFault)} />`}
    <${Button} icon="plus" href="/what-if/">Try other limits<//>`;
  const lead = run && `${run.title}, tried on ${date(run.date)}. Nothing has been saved or changed.`;
  const doing = run?.state === "waiting" ? "Waiting for its turn" : "Playing the day again";
  return html`<${Page} title="What if?" lead=${lead} actions=${actions}>
    <${ErrorNote} error=${fault} />
    <${Loaded} from=${from}>${() => html`
      ${busy && html`<${Card}>
        <div class="row">
          <span class="grow muted" role="status">${doing}…</span>
          <${Button} small onClick=${() => api.delete(`what-if/${run.id}/`).then(() => location.assign("/what-if/"))}>Stop<//>
        </div>
        <${Progress} value=${run.percent} max=${100} label=${doing} />
      <//>`}
      ${run.state === "failed" && html`<${Callout} tone="breach" role="alert">${run.fault} <${Button} small onClick=${() => again(run.date)}>Try again<//><//>`}
      ${run.state === "done" && html`<${Findings} run=${run} />`}`}
    <//>
  <//>`;
}

const RUN_COLUMNS = [
  { key: "title", label: "Limits", render: (run) => html`<a href="?run=${run.id}">${run.title}</a> <span class="hint">${plural(run.limit_count, "limit")}</span>` },
  { key: "date", label: "Tried on", render: (run) => date(run.date) },
  { key: "created", label: "Started", render: (run) => dateTime(run.created) },
  { key: "state", label: "State", render: (run) => html`<${Badge} tone=${STATES[run.state][0]}>${STATES[run.state][1]}<//>` },
];

function Chooser({ listing: { days, runs }, onFault }) {
  const [day, setDay] = useUrlState("date", days[0]);
  const start = (path, body, query) => api.post(path, body, query).then(show, onFault);
  if (!days.length) return html`<${Card}><${Empty} title="No day is stored yet">The first is stored from the first day roll on.<//><//>`;
  return html`
    <${Card} title="Limits to try" actions=${html`<${Select} label="Business day" options=${dayOptions(days)} value=${day} onChange=${setDay} />`}>
      <${FileDrop} onFile=${(file) => start("what-if/file/", file, { date: day })} accept=".csv,.txt,.tsv,.xlsx"
        label="Choose a limits file, or drop it here" hint="CSV or xlsx, as for an import. Nothing is imported." />
      <div class="row">
        <${Button} icon="clock" onClick=${() => start("what-if/", { date: day, staged: true })}>Try the staged changes<//>
        <${Button} icon="refresh" onClick=${() => start("what-if/", { date: day })}>Play the day as it was<//>
      </div>
      <p class="muted">What if? is also offered beside an unsaved draft, a <a href="/changes/">pending change</a>, a <a href="/requests/">request</a> and <a href="/advice/">advice</a>.</p>
    <//>
    <${Card} flush title="Your runs" note="Kept for a week"><${Table} label="Your runs" columns=${RUN_COLUMNS} rows=${runs} rowKey="id" empty="You have tried nothing yet" /><//>`;
}

/** What another page has asked to try, if anything. */
function linkedOrder() {
  const query = new URLSearchParams(location.search);
  if (query.get("change_set")) return { change_set: query.get("change_set"), date: query.get("date") };
  if (!query.get("draft")) return null;
  const { changes } = JSON.parse(sessionStorage.getItem("what-if-draft") ?? "{}");
  return changes ? { changes, date: query.get("date") } : { lost: true };
}

function WhatIf() {
  const [id] = useUrlState("run");
  const listing = useApi("what-if/", { query: { run: id } }); // read afresh for each run
  const [order, setOrder] = useState(linkedOrder);
  const [fault, setFault] = useState(order?.lost ? new Error("The draft is not in this tab. Press What if? beside it again.") : null);
  useEffect(() => {
    if (order && !order.lost) api.post("what-if/", order).then((run) => show(run, false), setFault).finally(() => setOrder(null));
  }, []);
  useEffect(() => void (id && setFault(null)), [id]);
  if (id) return html`<${Run} key=${id} id=${id} days=${listing.data?.days} />`;
  const faults = fault?.data?.faults?.map(({ line, text }) => (line ? `Line ${line}: ${text}` : text));
  const own = html`<${Button} icon="upload" href="/what-if/orders/">Try your own orders<//>`;
  return html`<${Page} title="What if?" width="narrow" actions=${own} lead="Try limits on a stored day before you save them: who would have been blocked, when, and how many orders refused.">
    <${ErrorNote} error=${faults ? { lines: faults.slice(0, 20) } : fault} />
    ${order && !order.lost ? html`<${Loading} />` : html`<${Loaded} from=${listing}>${(data) => html`<${Chooser} listing=${data} onFault=${setFault} />`}<//>`}
  <//>`;
}

await styles;
mount(WhatIf);
