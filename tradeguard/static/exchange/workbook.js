// The workbook: its preview and import, the new secrets, and its template and export.
import { snapshot, usePreview } from "../limits/file-parts.js";
import { Breaches, blocksAny, State } from "../limits/parts.js";
import {
  api,
  apiUrl,
  Button,
  Callout,
  Card,
  date,
  ErrorNote,
  Field,
  FileDrop,
  Form,
  html,
  Loading,
  may,
  mount,
  number,
  Page,
  plural,
  Table,
  useApi,
  useEffect,
  useState,
} from "../ui/index.js";
import { FirstSteps } from "./first-steps.js";

/**
 * @typedef {{ sheet: string, line: number, text: string, what?: string, loosens?: boolean }} Line
 * @typedef {{ user: string, secret: string }} Secret
 * @typedef {{ text: string, opening_day: string | null, sheets: string[], total: number, changes: Line[], left_out: Line[],
 *   warnings: string[], digest: string, in_force: boolean, change_sets: number[], secrets: Secret[] }} Outcome
 */

const UNHEARD =
  "A reply was lost, so press Import again. If nothing is left to import and no secrets are offered, give each new ID another under Trading IDs.";
const PLACE = [
  { key: "sheet", label: "Sheet", class: "nowrap", width: "9em", sort: true },
  { key: "line", label: "Line", num: true, width: "5em", render: (/** @type {Line} */ { line }) => line || "" },
];

/** @param {{ title: string, column: string, lines: Line[] }} props */
const Lines = ({ title, column, lines }) => html`<${Card} flush title=${title}>
  <${Table} label=${title} columns=${[...PLACE, { key: "text", label: column }]} rows=${lines} pageSize=${20} />
<//>`;

/** @param {{ error: { data?: { faults?: Line[] } } }} props */
function Faults({ error }) {
  const faults = error.data?.faults;
  if (!faults?.[0].sheet) return html`<${ErrorNote} error=${faults ? { lines: [faults[0].text] } : error} />`;
  return html`<${Callout} tone="breach" role="alert">
      The workbook has ${plural(faults.length, "fault")}, so none of it can be imported. Correct it and choose it again.<//>
    <${Lines} title="Faults" column="Fault" lines=${faults} />`;
}

/** @param {{ preview: Outcome, onImport: (values: { reason?: string }) => Promise<void> }} props */
function Preview({ preview, onImport }) {
  const { changes, total, left_out: leftOut, opening_day: day } = preview;
  const columns = [
    ...PLACE,
    { key: "text", label: "Change" },
    {
      key: "loosens",
      label: "Effect",
      sort: true,
      render: (/** @type {Line} */ { loosens }) => loosens && html`<span class="text-warning nowrap">May loosen</span>`,
    },
    {
      key: "state",
      label: "When",
      render: (/** @type {Line} */ change) => html`<${State} preview change=${change} />`,
    },
  ];
  const listed = total > changes.length ? ` The first ${number(changes.length)} changes are listed.` : "";
  const blocks = blocksAny(preview);
  return html`
    <${Callout} tone=${total ? "draft" : "ok"} role="status">
      ${preview.text}${day && total > 0 && ` The installation is empty, so nothing waits. Its business day is ${date(day)}.`}
    <//>
    <${Breaches} review=${preview} />
    ${
      leftOut.length > 0 &&
      html`<${Callout} tone="warning">Your role may not make these changes. Whoever may can import the same workbook after you.<//>
        <${Lines} title="Left out" column="Change" lines=${leftOut} />`
    }
    ${
      total > 0 &&
      html`<${Card} flush title="Preview" note="Read from ${preview.sheets.join(", ")}.${listed}">
        <${Table} label="Changes in the workbook" columns=${columns} rows=${changes} pageSize=${10} />
        <div class="pad">
          <${Form} inline submit="Import${leftOut.length ? " the rest" : ""}${blocks ? " and block" : ""}" danger=${blocks} onSubmit=${onImport}>
            <${Field} name="reason" label="Reason (optional)" maxlength="500" class="grow" />
          <//>
        </div>
      <//>`
    }`;
}

/** They are only in this page's memory, so it asks before it is left. @param {{ secrets: Secret[], onTaken: () => void }} props */
function Secrets({ secrets, onTaken }) {
  useEffect(() => {
    const hold = (/** @type {Event} */ event) => event.preventDefault();
    addEventListener("beforeunload", hold);
    return () => removeEventListener("beforeunload", hold);
  }, []);
  function download() {
    const rows = ["trading_id,secret", ...secrets.map(({ user, secret }) => `${user},${secret}`), ""];
    const href = URL.createObjectURL(new Blob([rows.join("\r\n")], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: "trading-id-secrets.csv" }).click();
    onTaken();
  }
  return html`<${Card} title="New secrets"><div class="stack">
    <p>Each program logs in with its trading ID's secret. They are stored only as hashes, so this download is the one copy.</p>
    <div class="row"><${Button} kind="primary" icon="download" onClick=${download}>Download ${plural(secrets.length, "secret")}<//></div>
  </div><//>`;
}

function Next() {
  const { data } = useApi("exchange/status/");
  const { gateway_port: gateway, fix_port: fix } = data?.engines[0] ?? {};
  return html`${data && html`<${FirstSteps} counts=${data.counts} date=${data.date} />`}
    <${Card} title="The first order"><div class="stack">
      <p>A program can now log in with its trading ID and secret${gateway && `, on port ${gateway} for JSON Lines`}${fix && ` or ${fix} for FIX`}.
        To stand in front of another venue, first change Matching on <a href="/operations/">System</a>.</p>
      <div class="row"><${Button} href="/">Open the Monitor<//><${Button} href="/credit/">Open the accounts<//></div>
    </div><//>`;
}

function Import() {
  const [file, setFile] = useState(/** @type {File | null} */ (null));
  const [saved, setSaved] = useState(/** @type {Outcome | null} */ (null));
  const [secrets, setSecrets] = useState(/** @type {Secret[]} */ ([]));
  const [trouble, setTrouble] = useState(""); // outlives the preview, which is made again after a refusal
  /** @type {{ preview?: Outcome, error?: unknown, again: () => void }} */
  const { preview, error, again } = usePreview("workbook/", file);

  /** @param {File} chosen */
  async function choose(chosen) {
    setSaved(null);
    setTrouble("");
    setFile(await snapshot(chosen));
  }

  /** @param {{ reason?: string }} values */
  async function save({ reason }) {
    // The digest holds the import to this preview, and so to leaving out only what it listed.
    const query = { reason, filename: file?.name.slice(-200), digest: preview?.digest, leave_out: 1 };
    const keep = (/** @type {Secret[]} */ more = []) => setSecrets((old) => [...old, ...more]);
    const reply = await api.post("workbook/", file ?? {}, query).catch((refusal) => {
      keep(refusal.data?.secrets);
      const reason = refusal.data?.reason;
      const unheard = [0, 500, 502, 504].includes(refusal.status) || reason === "outcome_unknown";
      if (unheard && preview?.changes.some(({ what }) => what === "trading ID")) setTrouble(UNHEARD);
      if (reason === "partly_imported") setTrouble(refusal.message);
      if (refusal.status === 409) again();
      throw refusal;
    });
    keep(reply.secrets);
    if (reply.total) setTrouble("");
    setSaved(reply);
    setFile(null);
  }

  return html`
    <${Card} title="Import">
      <${FileDrop} file=${file} onFile=${choose} accept=".xlsx" hint="An xlsx workbook, up to 16 MB. You see its changes before anything is saved." />
    <//>
    ${
      saved &&
      html`<${Callout} tone=${saved.in_force ? "ok" : "notice"} role="status">
        Imported. ${saved.text} ${saved.change_sets.map((id) => html` <a href="/changes/?change_set=${id}">See set ${id}</a>`)}
      <//>`
    }
    ${trouble && html`<${Callout} tone="warning" role="alert">${trouble}<//>`}
    ${secrets.length > 0 && html`<${Secrets} secrets=${secrets} onTaken=${() => setSecrets([])} />`}
    ${saved?.opening_day && saved.in_force && html`<${Next} />`}
    ${file && !preview && !error && html`<${Loading} />`}
    ${error && html`<${Faults} error=${error} />`}
    ${preview && html`<${Preview} preview=${preview} onImport=${save} />`}`;
}

function Workbook() {
  const imports = may("run_exchange") || may("set_limits");
  const downloads = html`
    ${imports && html`<${Button} icon="download" download="" href=${apiUrl("workbook.xlsx", { template: 1 })}>Template<//>`}
    <${Button} icon="download" download="" href=${apiUrl("workbook.xlsx")}>Export<//>`;
  return html`<${Page} title="Workbook" actions=${downloads}
      lead="Firms, groups, trading IDs, accounts, series, rates and limits in one file. What it leaves out stays as it is.">
    ${imports ? html`<${Import} />` : html`<${Callout}>You can export what you see. Operations and Risk Limit Managers can import.<//>`}
  <//>`;
}

mount(Workbook);
