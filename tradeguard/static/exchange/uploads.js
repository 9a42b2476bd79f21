import {
  api, apiUrl, Badge, Button, Callout, Card, dateTime, ErrorNote, FileDrop, Form, html, Loading, may, Menu, mount, number, Page, plural,
  Segmented, Table, toast, useState, useUrlState, words,
} from "../ui/index.js";
import { usePreview } from "../limits/file-parts.js";
import { act, Reason, useList } from "./shared.js";
import { Differences, shown } from "./terms.js";

const KINDS = [["instruments", "Instruments"], ["rates", "Margin rates"]];
const HINTS = {
  instruments: "CSV or xlsx, with a row of column names. Series that it leaves out stay as they are.",
  rates: "CSV or xlsx with the columns series, long_umr and short_umr, in HKD unless it has a currency column.",
};
const STATES = { staged: ["draft", "Waits for the roll"], applied: ["ok", "In force"], withdrawn: [null, "Withdrawn"], dropped: ["breach", "Dropped"] };

const tally = (counts) => ["added", "changed", "removed", "unchanged"].filter((key) => counts[key]).map((key) => `${number(counts[key])} ${key}`).join(", ");

function Faults({ error }) {
  const faults = error.data?.faults;
  if (!faults?.length) return html`<${ErrorNote} error=${error} />`;
  const columns = [{ key: "line", label: "Line", num: true, width: "5em" }, { key: "text", label: "Fault" }];
  return html`<${Callout} tone="breach" role="alert">${error.data.text}<//><${Table} label="Faults" columns=${columns} rows=${faults} pageSize=${20} />`;
}

function describe({ action, differences }) {
  if (action !== "added") return html`<${Differences} differences=${differences} />`;
  const { kind, type, expiry, long_umr, short_umr, legs } = Object.fromEntries(differences.map((each) => [each.field, each.new]));
  const rates = (long_umr || short_umr) && `rates ${shown(long_umr)} long and ${shown(short_umr)} short`;
  return [`${words(kind)} of type ${type}`, expiry && `expires ${expiry}`, rates, legs].filter(Boolean).join(", ");
}

function Changes({ preview, onStage, onCancel }) {
  const total = preview.added + preview.changed + preview.removed;
  const ignored = preview.ignored_columns.length > 0 && html`<${Callout} tone="notice">Columns that are not read: ${preview.ignored_columns.join(", ")}.<//>`;
  if (!total) return html`${ignored}<${Callout} tone="ok" role="status">This file changes nothing: ${tally(preview)}.<//>`;
  const columns = [
    { key: "line", label: "Line", num: true, width: "5em" },
    { key: "series", label: "Series", render: ({ series }) => html`<strong>${series}</strong>` },
    { key: "action", label: "Change", render: ({ action }) => words(action) },
    { key: "terms", label: "Terms", render: describe },
    { key: "caution", label: "Caution", render: ({ caution }) => caution && html`<span class="text-warning">${caution}</span>` },
  ];
  return html`
    <${Callout} tone="draft" role="status">At the next roll: ${tally(preview)}.${preview.cautions > 0 && ` Check ${plural(preview.cautions, "caution")} below.`}${
      total > preview.changes.length && ` The first ${preview.changes.length} are listed.`}<//>
    ${ignored}
    ${preview.conversions.length > 0 && html`<${Callout} role="status">${preview.conversions.join(" ")}<//>`}
    <${Table} label="Changes" columns=${columns} rows=${preview.changes} rowKey="series" pageSize=${10} />
    <${Form} submit="Stage for the next roll" onSubmit=${onStage} onCancel=${onCancel}><${Reason} optional /><//>`;
}

function NewUpload({ onStaged }) {
  const [kind, setKind] = useUrlState("kind", "instruments");
  const [file, setFile] = useState(null);
  const result = usePreview("exchange/uploads/", file, { kind });
  // A copy, so that what is staged is what was previewed even if the file is saved again meanwhile.
  const choose = async (chosen) => setFile(new File([await chosen.arrayBuffer()], chosen.name));
  async function stage({ reason }) {
    await api.post("exchange/uploads/", file, { kind, reason, filename: file.name.slice(-200), digest: result.preview.digest }).catch((error) => {
      if (error.status === 409) result.again();
      throw error;
    });
    toast("Staged. It applies from the next roll.");
    setFile(null);
    await onStaged();
  }
  const link = (label, suffix, template) => ({ label, icon: "download", href: apiUrl(`exchange/${kind}.${suffix}`, { template }) });
  const downloads = [link("Template (CSV)", "csv", 1), link("Template (xlsx)", "xlsx", 1), "-", link("Today's (CSV)", "csv"), link("Today's (xlsx)", "xlsx")];
  const tools = html`<${Segmented} label="Kind of file" options=${KINDS} value=${kind} onChange=${setKind} />
    <${Menu} items=${downloads} icon="download">Download<//>`;
  const ready = result.preview || result.error;
  return html`<${Card} title="New upload" actions=${tools}><div class="stack">
    ${may("run_exchange") && html`<${FileDrop} file=${file} onFile=${choose} accept=".csv,.txt,.tsv,.xlsx" hint=${HINTS[kind]} />`}
    ${file && !ready && html`<${Loading} />`}
    ${ready && (result.error ? html`<${Faults} error=${result.error} />`
      : html`<${Changes} preview=${result.preview} onStage=${stage} onCancel=${() => setFile(null)} />`)}
  </div><//>`;
}

function Uploads() {
  const list = useList("exchange/uploads/");
  async function withdraw(row) {
    const path = `exchange/uploads/${row.id}/withdraw/`;
    const { stranded } = await api.get(path);
    await act({
      title: `Withdraw ${row.filename || `upload ${row.id}`}?`, text: "None of it will apply.", warnings: stranded, submit: "Withdraw", danger: true,
      path, done: "Upload withdrawn.",
    });
    list.reload();
  }
  const columns = [
    { key: "id", label: "No.", num: true, width: "4em" },
    { key: "created", label: "Uploaded", class: "nowrap", render: ({ created }) => dateTime(created) },
    { key: "kind", label: "Kind", render: ({ kind }) => Object.fromEntries(KINDS)[kind] },
    { key: "filename", label: "File", render: ({ id, filename }) => html`<a href=${apiUrl(`exchange/uploads/${id}/rows.csv`)}>${filename || `Upload ${id}`}</a>` },
    { key: "counts", label: "Series", render: tally },
    { key: "author", label: "By" },
    { key: "reason", label: "Reason" },
    { key: "state", label: "State", render: ({ state, outcome }) => html`<${Badge} tone=${STATES[state][0]}>${STATES[state][1]}<//> <span class="muted">${outcome}</span>` },
    { key: "menu", num: true, render: (row) => row.state === "staged" && html`<${Button} needs="run_exchange" small onClick=${() => withdraw(row)}>Withdraw<//>` },
  ];
  return html`<${Page} title="Uploads" lead="Instruments and margin rates for the next day. They apply at the roll, in the order uploaded.">
    <${NewUpload} onStaged=${list.reload} />
    <${ErrorNote} error=${list.error} />
    <${Card} flush title="Uploads so far">
      <${Table} label="Uploads" columns=${columns} rows=${list.rows} rowKey="id" empty="Nothing has been uploaded yet" />
      ${list.pager}
    <//>
  <//>`;
}

mount(Uploads);
