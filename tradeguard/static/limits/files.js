// Importing a limits file, with a preview, and exporting today's or the next day's limits.
import { api, apiUrl, Button, Callout, Card, Empty, Field, FileDrop, Form, html, Loading, may, mount, Page,
  plural, Segmented, Select, Table, useApi, useState, useUrlState } from "../ui/index.js";
import { Faults, snapshot, usePreview } from "./file-parts.js";
import { blocksAny, Breaches, CHANGE_COLUMNS, ExpiryFields, expiryOf, isLimit, State, whatIf } from "./parts.js";

const EXAMPLE = `HKCZZA_HKZZA_BASE,ORDER_RATE,50
HKCZZA_HKZZA_BASE,GROSS_FUTURES,25m
HKCZZA_HKZZA_BASE,MAX_SIZE,900,N,HSIF
HKCZZA_HKZZA_BASE,MAX_SIZE,0,Y,SOMC`;
const ACCOUNT_EXAMPLE = `HKCZZA_A1,ACCOUNT_PARTICIPANT,HKZZA
HKCZZA_A1,ACCOUNT_PARENT,HKCZZA_FIRM
HKCZZA_A1,ACCOUNT_TITLE,Ferry Capital
HKCZZA_A1,ACCOUNT_DEFAULT_FOR,ZZA1234
HKCZZA_A1,CREDIT_LINE,5m`;
const WHEN = {
  intraday: "Limits change as soon as you import.",
  next_day: "Changes wait for the day roll. Only this kind adds or removes a tradable, or changes a coefficient.",
};

const EXPORTED = {
  intraday: "Today's limits, to edit and import intraday.",
  next_day: "The limits after the day roll, with what is staged, to edit and import for the next day.",
};
const TIMINGS = [["intraday", "Intraday"], ["next_day", "Next day"]];

const asEdit = ({ kind, ptlg, account, name, tradable, text, new: value }) => ({ kind, ptlg, account, name, tradable, text, value });

function Preview({ review, effective, onImport }) {
  const same = review.unchanged > 0 && `${plural(review.unchanged, "row changes", "rows change")} nothing.`;
  if (!review.changes.length) return html`<${Card}><${Empty} title="This file changes nothing" icon="check">Every row is so already.<//><//>`;
  const raises = effective === "intraday" && review.changes.some((change) => change.loosens && isLimit(change));
  const columns = [...CHANGE_COLUMNS, { key: "state", label: "When", render: (change) => html`<${State} preview change=${change} />` }];
  return html`
    <${Breaches} review=${review} />
    <${Card} flush title="Preview" note=${[review.text, same].filter(Boolean).join(" ")}
        actions=${html`<${Button} small icon="chart" onClick=${() => whatIf(review.changes.map(asEdit))}>What if?<//>`}>
      <${Table} tall stacks label="Changes in the file" columns=${columns} rows=${review.changes} />
      <div class="pad">
        <${Form} inline submit="Import ${plural(review.changes.length, "change")}${blocksAny(review) ? " and block" : ""}" danger=${blocksAny(review)} onSubmit=${onImport}>
          ${(values) => html`
            <${Field} name="note" label="Note (optional)" maxlength="500" class="grow" />
            ${raises && html`<${ExpiryFields} values=${values} />`}`}
        <//>
      </div>
    <//>`;
}

function Import({ effective, setEffective }) {
  const [file, setFile] = useState(null);
  const [saved, setSaved] = useState(null);
  const { preview, error, again } = usePreview("imports/", file, { effective });

  async function choose(chosen) {
    setSaved(null);
    setFile(await snapshot(chosen));
  }

  async function save(values) {
    try {
      setSaved(await api.post("imports/", file, { effective, digest: preview.digest, note: values.note, ...expiryOf(values) }));
      setFile(null);
    } catch (refusal) {
      if (refusal.status === 409) again();
      throw refusal;
    }
  }

  return html`
    <${Card} title="Import" note=${WHEN[effective]}
        actions=${html`<${Segmented} label="Takes effect" options=${TIMINGS} value=${effective} onChange=${setEffective} />`}>
      <${FileDrop} file=${file} onFile=${choose} accept=".csv,.txt,.tsv,.xlsx" hint="CSV or xlsx, up to 16 MB. You see its changes before anything is saved." />
    <//>
    ${saved && html`<${Callout} tone=${saved.changes.some((change) => change.state === "sending") ? "notice" : "ok"} role="status">
      Imported: ${saved.text} ${saved.change_sets.map((id) => html` <a href="/changes/?change_set=${id}">See set ${id}</a>`)}
    <//>`}
    ${file && !preview && !error && html`<${Loading} />`}
    ${error && html`<${Faults} error=${error} />`}
    ${preview && html`<${Preview} review=${preview} effective=${effective} onImport=${save} />`}`;
}

function Export({ effective, setEffective }) {
  const [chosen, setPtlg] = useState("");
  const exists = (group) => (effective === "next_day" ? !group.deleted : !group.new);
  const groups = useApi("settings/").data?.groups.filter(exists).map((group) => group.ptlg) ?? [];
  const ptlg = groups.includes(chosen) ? chosen : "";
  const link = (form, readable) => apiUrl(`exports/limits.${form}`, { ptlg, effective, readable });
  return html`<${Card} title="Export" note=${EXPORTED[effective]}>
    <div class="stack">
      <div class="row">
        <${Segmented} label="Limits to export" options=${[["intraday", "Today"], ["next_day", "After the roll"]]} value=${effective} onChange=${setEffective} />
      </div>
      <${Select} label="Groups to export" codes="ptlg" placeholder="All groups and accounts" options=${groups} value=${ptlg} onChange=${setPtlg} />
      <div class="row">
        <${Button} icon="download" href=${link("xlsx", 1)}>Excel<//>
        <${Button} icon="download" href=${link("csv", 1)}>CSV<//>
        <${Button} icon="download" href=${link("csv", 0)}>CSV for programs<//>
      </div>
      <p class="muted small">The file for programs has no header, and a number in place of No limit. A spreadsheet may round that number.</p>
    </div>
  <//>`;
}

const Format = () => html`<${Card} title="The format">
  <div class="stack">
    <div class="mono small">${EXAMPLE.split("\n").map((line) => html`<div>${line}</div>`)}</div>
    <p class="muted">A row has the group, the limit and its value. A limit of a tradable adds N to set it, or Y to remove the tradable, and then the tradable.</p>
    <p class="muted">Limits that the file doesn't name stay as they are. Write No limit to open one.</p>
    <div class="mono small">${ACCOUNT_EXAMPLE.split("\n").map((line) => html`<div>${line}</div>`)}</div>
    <p class="muted">An account's limits are written the same way. The first of these rows creates the account; leave its participant empty for one that holds others.</p>
  </div>
<//>`;

function Files() {
  // One choice for both cards: today's export, imported for the next day, would reverse what is staged.
  const [effective, setEffective] = useUrlState("effective", "intraday");
  const day = { effective, setEffective };
  if (!may("set_limits")) {
    return html`<${Page} title="Limits files" width="narrow" lead="Only a Risk Limit Manager can import."><${Export} ...${day} /><//>`;
  }
  return html`<${Page} title="Limits files" lead="Change many limits at once. A file is applied whole or not at all.">
    <div class="grid aside"><div class="stack"><${Import} ...${day} /></div><div class="stack"><${Export} ...${day} /><${Format} /></div></div>
  <//>`;
}

mount(Files);
