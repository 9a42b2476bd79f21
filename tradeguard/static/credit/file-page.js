// What the pages of the morning's file and of risk parameter files share: a file's preview, and the list of files.
import { Faults, snapshot } from "../limits/file-parts.js";
import {
  api,
  apiUrl,
  Badge,
  Button,
  Callout,
  Card,
  date,
  dateTime,
  ErrorNote,
  Field,
  FileDrop,
  Form,
  formDialog,
  html,
  Loaded,
  Loading,
  me,
  number,
  Pager,
  plural,
  setUrlState,
  Table,
  Tabs,
  url,
  useApi,
  useEffect,
  useState,
  useUrlState,
  words,
} from "../ui/index.js";

/** @typedef {Record<string, any>} Row */
/** @typedef {{ label: string, columns: object[], note?: string }} Listing */
/** @typedef {{ path: string, listings: Record<string, Listing> }} Kind A kind of file: its route, and its kinds of line */

const PAGE = 20;
/** @type {Record<string, [string | undefined, string]>} */
const STATES = {
  previewed: ["draft", "Not loaded yet"],
  waiting: ["warning", "Needs a second manager"],
  sending: ["notice", "Waits for the engine"],
  loaded: ["ok", "Loaded"],
  dropped: ["breach", "Dropped"],
};

/** @param {Row} file */
const state = (file) => html`<${Badge} tone=${STATES[file.state][0]}>${STATES[file.state][1]}<//>`;
/** @param {Row} file */
export const nameOf = (file) => file.filename || `File ${file.id}`;
/** @type {(key: string, label: string) => object} */
export const amount = (key, label) => ({ key, label, num: true, sort: true });

export const LINE = { key: "line", label: "Line", num: true, width: "5em" };
export const ACCOUNT = {
  key: "account",
  label: "Account",
  sort: true,
  render: (/** @type {Row} */ { account }) => html`<a href=${url("/credit/", { account })}>${account}</a>`,
};

/** @type {Listing} */
const SHORT = {
  label: "Over a limit",
  note: "At the prices and open orders of the preview's moment. An account over its Max Loss is blocked, and its orders are cancelled.",
  columns: [
    ACCOUNT,
    {
      key: "why",
      label: "Limit",
      render: (/** @type {Row} */ row) =>
        html`${row.why.map(words).join(", ")} <${Badge} tone=${row.already ? undefined : "breach"}>${row.already ? "Already" : "New"}<//>`,
    },
    amount("old_margin", "Worst margin before"),
    amount("margin", "After"),
    amount("old_available", "Available before"),
    amount("available", "After"),
  ],
};

/** @param {{ kind: Kind, findings: Row }} props */
function Findings({ kind, findings }) {
  /** @type {Record<string, Listing>} */
  const listings = { short: SHORT, ...kind.listings };
  /** @type {Record<string, number>} */
  const counts = { short: findings.short_count, ...findings.counts };
  const present = Object.keys(listings).filter((what) => counts[what]);
  const [chosen, choose] = useState(present[0]);
  if (!present.length) return null;
  const { label, columns, note } = listings[chosen];
  const rows =
    chosen === "short" ? findings.short : findings.lines.filter((/** @type {Row} */ line) => line.what === chosen);
  const tabs = present.map((what) => ({ value: what, label: `${listings[what].label} (${number(counts[what])})` }));
  const more = rows.length < counts[chosen] && ` These are the first ${number(rows.length)}. The report has them all.`;
  return html`<${Tabs} label="What the preview found" tabs=${tabs} value=${chosen} onChange=${choose} />
    ${(note || more) && html`<p class="pad muted">${note}${more}</p>`}
    <${Table} key=${chosen} stacks label=${label} columns=${columns} rows=${rows} pageSize=${PAGE} />`;
}

/** @param {{ path: string, file: Row, done: () => Promise<unknown> }} props */
function Decision({ path, file, done }) {
  const [waits, mine] = [file.state === "waiting", file.author === me.username];
  if (!file.findings.changes || !(waits || file.state === "previewed")) return null;
  /** @type {(action: string) => (values: Row) => Promise<unknown>} */
  const send = (action) => (values) => api.post(`${path}${action}/`, values).finally(done);
  const reason = html`<${Field} name="reason" label="Reason (optional)" maxlength="500" class="grow" />`;
  const verb = mine ? "Withdraw" : "Reject";
  const reject = () =>
    formDialog({
      title: `${verb} this file?`,
      wide: false,
      submit: verb,
      danger: true,
      fields: reason,
      onSubmit: send("reject"),
    });
  const drop = waits && html`<${Button} onClick=${reject}>${verb}<//>`;
  if (waits && mine && file.needs_second_manager) return html`<div class="pad row">${drop}</div>`;
  const submit = waits ? "Approve and load" : file.needs_second_manager ? "Ask a second manager" : "Load";
  const danger = file.findings.short.some((/** @type {Row} */ row) => !row.already);
  return html`<div class="pad"><${Form} inline submit=${submit} danger=${danger} actions=${drop} onSubmit=${send("load")}>${!waits && reason}<//></div>`;
}

/** The file that the address names. @param {{ kind: Kind, onChange: () => Promise<unknown> }} props */
export function OpenFile({ kind, onChange }) {
  const [id] = useUrlState("file");
  const path = `${kind.path}${encodeURIComponent(id)}/`;
  const from = useApi(id ? path : null);
  if (!id) return null;
  const done = () => Promise.all([from.reload(), onChange()]);
  return html`<${Loaded} from=${from}>${(/** @type {Row} */ file) => {
    const { findings } = file;
    const report = html`<${Button} small icon="download" href=${apiUrl(`${path}report.csv`)}>Report<//>`;
    const when = file.loaded ? `loaded ${dateTime(file.loaded)}` : `previewed ${dateTime(file.created)}`;
    const over = findings.short_count ? plural(findings.short_count, "account is", "accounts are") : "No account is";
    return html`<${Card} flush title=${nameOf(file)} note="By ${file.author} · ${when}${file.reason && ` · “${file.reason}”`}"
        actions=${html`${findings.changes > 0 && state(file)}${report}`}>
      <div class="pad stack">
        <${Callout} tone=${file.loaded || !findings.changes ? "ok" : "draft"} role="status">
          ${file.summary} ${findings.changes > 0 && `${over} over a limit with this file.`} ${file.outcome}
        <//>
        ${findings.notes.length > 0 && html`<${Callout} tone="notice">${findings.notes.map((/** @type {string} */ note) => html`<div>${note}</div>`)}<//>`}
      </div>
      <${Findings} key=${file.id} kind=${kind} findings=${findings} />
      <${Decision} key=${file.id} path=${path} file=${file} done=${done} />
    <//>`;
  }}<//>`;
}

/**
 * Previews a chosen file with these `options`, and opens it. With none, it waits for them.
 * @param {{ kind: Kind, options: Row | null, accept?: string, hint: string, children?: unknown }} props
 */
export function NewFile({ kind, options, accept, hint, children }) {
  const [file, setFile] = useState(/** @type {File | null} */ (null));
  const [result, setResult] = useState(/** @type {Row} */ ({}));
  useEffect(() => {
    if (!file || !options) return undefined;
    let wanted = true;
    setResult({ reading: true });
    setUrlState({ file: null });
    api.ask(kind.path, file, { ...options, filename: file.name.slice(-200) }).then(
      (/** @type {Row} */ preview) => {
        if (!wanted) return;
        setResult({});
        setUrlState({ file: preview.id });
      },
      (/** @type {Error} */ error) => wanted && setResult({ error }),
    );
    return () => {
      wanted = false;
    };
  }, [file, JSON.stringify(options)]);
  const choose = async (/** @type {File} */ chosen) => setFile(await snapshot(chosen));
  return html`
    <${Card} title="New file"><div class="stack">
      ${children}
      <${FileDrop} file=${file} onFile=${choose} accept=${accept} hint=${hint} />
      ${file && !options && html`<${Callout} tone="notice" role="status">Answer the question above to see the preview.<//>`}
    </div><//>
    ${result.reading && html`<${Loading} />`}
    ${result.error && html`<${Faults} error=${result.error} />`}`;
}

/** @param {Kind} kind */
export function useFiles(kind) {
  const [offset, setOffset] = useState(0);
  const list = useApi(kind.path, { query: { offset, limit: PAGE }, every: 10000, follow: true });
  return { ...list, offset, setOffset };
}

/** @param {{ list: ReturnType<typeof useFiles>, opens: boolean }} props */
export function FileList({ list, opens }) {
  /** @type {(key: string, label: string, render: (file: Row) => unknown) => object} */
  const column = (key, label, render) => ({ key, label, render });
  const columns = [
    column("filename", "File", (file) =>
      opens ? html`<a href=${url(location.pathname, { file: file.id })}>${nameOf(file)}</a>` : nameOf(file),
    ),
    column("business_date", "Business day", (file) => date(file.business_date)),
    { key: "summary", label: "Contents" },
    column("author", "By", (file) => [file.author, file.approver].filter(Boolean).join(" and ")),
    column(
      "state",
      "State",
      (file) => html`${state(file)} <span class="muted">${dateTime(file.loaded)}${file.outcome}</span>`,
    ),
  ];
  return html`<${ErrorNote} error=${list.error} />
    <${Card} flush title="Files so far">
      <${Table} label="Files so far" columns=${columns} rows=${list.data?.results} rowKey="id" empty="No file has been loaded yet" />
      ${list.data && html`<${Pager} offset=${list.offset} limit=${PAGE} total=${list.data.total} onChange=${list.setOffset} />`}
    <//>`;
}
