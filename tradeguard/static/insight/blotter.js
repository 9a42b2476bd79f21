// What if? on a file of the firm's own orders: what was read, what was left out, and what limits would have done.
import {
  api,
  Badge,
  Button,
  Callout,
  Card,
  dateTime,
  ErrorNote,
  Field,
  FileDrop,
  Form,
  html,
  Loaded,
  mount,
  number,
  Page,
  plural,
  Spinner,
  setUrlState,
  Table,
  useApi,
  useEffect,
  useState,
  useUrlState,
  words,
} from "../ui/index.js";
import { styles } from "./parts.js";

/**
 * @typedef {{kind: string, bought: number, sold: number}} Traded
 * @typedef {{reason: string, count: number, lines: number[]}} Omission
 * @typedef {{form: string, orders: number, fills: number, first: string | null, last: string | null,
 *   series: Record<string, Traded>, left_out: Omission[]}} Read
 * @typedef {{ptlg: string, refused: number, breaches: {at: string, label: string, value: string, limit: number}[]}} Group
 * @typedef {{id: number, title: string, state: string, fault: string, created: string, with_limits: boolean,
 *   read: Read, verdict: string, groups: Group[], notes: string[]}} Run
 * @typedef {{orders?: File, limits?: File, options?: string}} Inputs
 */

const ROUTE = "what-if/blotters/";
const POLL_MS = 400;
const MAX_MB = 16;
/** @type {Record<string, string>} */
const TONES = { waiting: "draft", running: "info", done: "ok", failed: "breach" };

const SERIES_COLUMNS = [
  { key: "name", label: "Series" },
  { key: "kind", label: "Kind", render: (/** @type {Traded} */ row) => words(row.kind) },
  { key: "bought", label: "Bought", num: true },
  { key: "sold", label: "Sold", num: true },
];
const GROUP_COLUMNS = [
  { key: "name", label: "Group" },
  { key: "block", label: "First block", render: firstBlock },
  { key: "refused", label: "Orders refused", num: true },
];
const RUN_COLUMNS = [
  { key: "title", label: "File", render: (/** @type {Run} */ run) => html`<a href="?run=${run.id}">${run.title}</a>` },
  { key: "with_limits", label: "Limits", render: (/** @type {Run} */ run) => (run.with_limits ? "Tried" : "None") },
  { key: "created", label: "Started", render: (/** @type {Run} */ run) => dateTime(run.created) },
  {
    key: "state",
    label: "State",
    render: (/** @type {Run} */ run) => html`<${Badge} tone=${TONES[run.state]}>${words(run.state)}<//>`,
  },
];

/** @param {Group} group */
function firstBlock({ breaches: [first] }) {
  return first
    ? `${dateTime(first.at)}: ${first.label} was ${number(first.value)} against ${number(first.limit)}`
    : "None";
}

/** @param {Omission} omission */
function omissionText({ reason, count, lines }) {
  const more = count > lines.length ? ` and ${number(count - lines.length)} more` : "";
  return `${reason}: ${count > 1 ? "lines" : "line"} ${lines.join(", ")}${more}.`;
}

/** @param {{run: Run}} props */
function Findings({ run: { id, title, read, verdict, groups, notes, with_limits } }) {
  const series = Object.entries(read.series).map(([name, traded]) => ({ name, ...traded }));
  const span = read.first ? `, from ${dateTime(read.first)} to ${dateTime(read.last)} in Hong Kong` : "";
  const save = html`<${Button} kind="primary" icon="download" href="/api/v1/${ROUTE}${id}/report/">Save the full report<//>`;
  return html`
    <${Card} title="What was read" note=${title}>
      <p>Read as ${read.form}: ${plural(read.orders, "order")} and ${plural(read.fills, "fill")}${span}.</p>
      ${
        read.left_out.length
          ? html`<${Callout} tone="notice"><b>Left out</b><ul>${read.left_out.map((each) => html`<li>${omissionText(each)}</li>`)}</ul><//>`
          : html`<p>Nothing was left out.</p>`
      }
      <${Table} label="Series read" columns=${SERIES_COLUMNS} rows=${series} rowKey="name" pageSize=${10} />
    <//>
    <${Card} title=${verdict} actions=${save}>
      ${with_limits && html`<${Table} label="Groups" stacks columns=${GROUP_COLUMNS} rows=${groups.map((each) => ({ ...each, name: each.ptlg }))} rowKey="name" pageSize=${10} />`}
      <p class="muted">The report draws each counter, and has suggested limits that you can save, edit and drop above.</p>
    <//>
    <${Card} title="What was assumed"><ul class="assumed">${notes.map((note) => html`<li>${note}</li>`)}</ul><//>`;
}

/** @param {{id: string, onEnd: () => void}} props */
function Outcome({ id, onEnd }) {
  const from = useApi(`${ROUTE}${encodeURIComponent(id)}/`);
  /** @type {Run | undefined} */
  const run = from.data;
  const busy = run?.state === "waiting" || run?.state === "running";
  useEffect(() => {
    if (run && !busy) onEnd();
    const timer = busy ? setTimeout(from.reload, POLL_MS) : undefined;
    return () => clearTimeout(timer);
  }, [run, from.error]);
  const forget = () => api.delete(`${ROUTE}${id}/`).then(() => setUrlState({ run: null }));
  return html`<${Loaded} from=${from}>${(/** @type {Run} */ run) => html`
    ${busy && html`<${Card}><div class="row" role="status"><${Spinner} />${run.state === "waiting" ? "Waiting for its turn…" : "Reading the file…"}</div><//>`}
    ${run.state === "failed" && html`<${ErrorNote} error=${{ lines: run.fault.split("\n") }} />`}
    ${run.state === "done" && html`<${Findings} run=${run} />`}
    <div class="row"><${Button} small onClick=${forget}>Forget this run<//></div>`}<//>`;
}

/** @param {Inputs} inputs */
async function start({ orders, limits, options }) {
  if (!orders) throw new Error("Choose a file of orders first.");
  const files = new FormData();
  for (const [name, file] of Object.entries({ orders, limits })) {
    if (file && file.size > MAX_MB * 2 ** 20)
      throw new Error(`${file.name} is larger than ${MAX_MB} MB. The command tradeguard what-if reads larger files.`);
    if (file) files.append(name, file);
  }
  const run = await api.post(ROUTE, files, { name: orders.name.slice(-200), options: options?.trim() });
  setUrlState({ run: run.id }, { push: true });
}

function OwnOrders() {
  const [id] = useUrlState("run");
  const runs = useApi(ROUTE, { query: { run: id } }); // read afresh for each run
  const [fault, setFault] = useState(null);
  /** @type {(values: Inputs, set: (name: string, file: File) => void) => unknown} */
  const fields = (values, set) => {
    const take = (/** @type {string} */ name) => (/** @type {File} */ file) => {
      const inputs = { ...values, [name]: file };
      set(name, file);
      setFault(null);
      if (inputs.orders) start(inputs).catch(setFault);
    };
    return html`
      <div class="drops">
        <${FileDrop} file=${values.orders} onFile=${take("orders")} label="Choose your orders, or drop them here"
          hint="A broker's export as CSV, xlsx or Flex XML, or a FIX log, of up to ${MAX_MB} MB" />
        <${FileDrop} file=${values.limits} onFile=${take("limits")} accept=".csv,.txt,.tsv,.xlsx" label="Limits to try, if you have some"
          hint="A limits file, in which * stands for every group" />
      </div>
      <${Field} name="options" label="Options" hint="Only if a message asks for one, such as --dates dmy, --zone America/New_York or --rate USD=7.8" />
      <${ErrorNote} error=${fault} />`;
  };
  const again = (/** @type {Inputs} */ values) => {
    setFault(null);
    return start(values);
  };
  return html`<${Page} title="What if? on your own orders" width="narrow" actions=${html`<${Button} href="/what-if/">Stored days<//>`}
    lead="See what limits would have done to the orders in a file. Nothing is imported, and only you see the result.">
    <${Card}><${Form} submit="Try" onSubmit=${again}>${fields}<//><//>
    ${id && html`<${Outcome} key=${id} id=${id} onEnd=${runs.reload} />`}
    <${Card} flush title="Your runs" note="Kept for a week. The files themselves are not kept">
      <${Loaded} from=${runs}>${(/** @type {Run[]} */ rows) => html`<${Table} label="Your runs" stacks columns=${RUN_COLUMNS} rows=${rows} rowKey="id" empty="You have tried nothing yet" />`}<//>
    <//>
  <//>`;
}

await styles;
mount(OwnOrders);
