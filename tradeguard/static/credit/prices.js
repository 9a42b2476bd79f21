// The marks and their ages. Operations load a file of prices here, and say when a mark is stale.
import { Faults, snapshot, usePreview } from "../limits/file-parts.js";
import {
  api,
  Button,
  Callout,
  Card,
  dateTime,
  ErrorNote,
  Field,
  FileDrop,
  Form,
  formDialog,
  html,
  Loading,
  may,
  mount,
  number,
  Page,
  Pager,
  plural,
  Search,
  Table,
  toast,
  useApi,
  useDebounced,
  useEffect,
  useState,
} from "../ui/index.js";
import { showMark } from "./mark.js";

/** @typedef {Record<string, any>} Row as the API gives it */

const PAGE = 50;
const FILE = "prices/file/";
const SERIES = { key: "series", label: "Series" };
const MARKS = [
  SERIES,
  { key: "mark", label: "Mark", num: true, render: showMark },
  { key: "marked_at", label: "Last set", num: true, render: (/** @type {Row} */ row) => dateTime(row.marked_at) },
];
const MOVES = [
  { key: "line", label: "Line", num: true, width: "5em" },
  SERIES,
  { key: "mark", label: "Mark now", num: true },
  { key: "price", label: "Price", num: true, class: "strong" },
  { key: "percent", label: "Move, %", num: true },
];

/** @param {{preview: Row, onLoad: (values: Row) => Promise<unknown>, onCancel: () => void}} props */
function Preview({ preview: { prices, blank, unknown, moves }, onLoad, onCancel }) {
  const left = [blank && `${plural(blank, "row")} with no price`, unknown && `${number(unknown)} series not listed`];
  return html`<${Callout} tone="draft" role="status">
      The file has ${plural(prices, "price")}, with the largest moves first below.
      ${left.some(Boolean) && ` Left out: ${left.filter(Boolean).join(" and ")}.`} Prices count at once, and can trip a loss limit.
    <//>
    <${Table} label="Moves" columns=${MOVES} rows=${moves} rowKey="series" pageSize=${10} />
    <${Form} inline submit="Set the marks" onSubmit=${onLoad} onCancel=${onCancel}>
      <${Field} name="why" label="Reason (optional)" maxlength="200" class="grow" />
    <//>`;
}

/** @param {{onLoaded: () => unknown}} props */
function NewFile({ onLoaded }) {
  const [file, setFile] = useState(/** @type {File | null} */ (null));
  const [skips, setSkips] = useState(false);
  const { preview, error } = usePreview(FILE, file, { skip_unknown: skips });
  /** @param {Row} values */
  async function load({ why }) {
    if (!file) return;
    const { prices } = await api.post(FILE, file, { skip_unknown: skips, why: why?.trim() || file.name.slice(-200) });
    toast(`${plural(prices, "mark")} set.`);
    setFile(null);
    onLoaded();
  }
  const choose = async (/** @type {File} */ chosen) => setFile(await snapshot(chosen));
  return html`<${Card} title="A file of prices"><div class="stack">
    <${FileDrop} file=${file} onFile=${choose} accept=".csv,.txt,.tsv,.xlsx" hint="CSV or xlsx, with the columns Series and Price. You see the moves first." />
    <${Field} type="checkbox" label="Leave out series that are not listed" value=${skips} onChange=${setSkips} />
    ${file && !preview && !error && html`<${Loading} />`}
    ${error && html`<${Faults} error=${error} />`}
    ${preview && html`<${Preview} preview=${preview} onLoad=${load} onCancel=${() => setFile(null)} />`}
  </div><//>`;
}

/** @param {number} seconds @param {() => unknown} done */
const askStaleAfter = (seconds, done) =>
  formDialog({
    title: "When is a mark stale?",
    wide: false,
    initial: { seconds: String(seconds) },
    fields: html`<${Field} name="seconds" label="Seconds without a price" inputmode="numeric" required
      hint="0 means never. A stale mark still counts: it is shown as stale, and alerts." />`,
    onSubmit: (/** @type {Row} */ values) => api.post("prices/stale-after/", values).then(done),
  });

function Prices() {
  const [[typed, setTyped], [offset, setOffset]] = [useState(""), useState(0)];
  const search = useDebounced(typed.trim().slice(0, 128));
  useEffect(() => setOffset(0), [search]);
  const from = useApi("prices/", { query: { search, offset, limit: PAGE }, every: 2000 });
  const { marks, total, stale, stale_after: seconds } = from.data ?? {};
  const sets = may("run_exchange");
  const rule = seconds ? `A mark is stale after ${number(seconds)} s without a price.` : "No mark is ever stale.";
  const tools = html`<${Search} label="Find a series" value=${typed} onChange=${setTyped} />
    ${sets && from.data && html`<${Button} onClick=${() => askStaleAfter(seconds, from.reload)}>Stale after…<//>`}`;
  return html`<${Page} title="Prices" lead="The marks that profit, loss limits and price collars go by.">
    <${ErrorNote} error=${from.error} />
    ${stale > 0 && html`<${Callout} tone="warning">Prices have stopped coming for ${number(stale)} series.<//>`}
    ${sets && html`<${NewFile} onLoaded=${from.reload} />`}
    <${Card} flush title="Marks" note=${from.data && rule} actions=${tools}>
      <${Table} stacks label="Marks" columns=${MARKS} rows=${marks} rowKey="series" empty="No such series has a mark" />
      ${from.data && html`<${Pager} offset=${offset} limit=${PAGE} total=${total} onChange=${setOffset} />`}
    <//>
  <//>`;
}

mount(Prices);
