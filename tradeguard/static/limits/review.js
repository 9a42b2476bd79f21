// The review before any save of settings: what changes and when, what it would block, and what others changed meanwhile.
import {
  api,
  Badge,
  Button,
  Callout,
  dateTime,
  ErrorNote,
  Field,
  Form,
  html,
  isNoLimit,
  isUnanswered,
  Loading,
  live,
  may,
  number,
  openDialog,
  Switch,
  Table,
  toast,
  useEffect,
  useState,
} from "../ui/index.js";
import { Breaches, blocksAny, Change, changeWords, ExpiryFields, expiryOf, holderOf, whatIf, whose } from "./parts.js";

/**
 * @typedef {{kind: string, ptlg?: string, account?: string, name?: string, tradable?: string}} Setting
 * @typedef {Setting & {value: number | bigint, text?: string, participant?: string, effective?: string, old?: number}} Edit `old` is the value on screen
 * @typedef {Record<string, number>} Versions each holder's, as it was when the user saw the old values
 * @typedef {Setting & {label: string, unit?: string, old: number, new: number, effective: string, state: string, loosens: boolean}} Step
 * @typedef {{text: string, digest: string, changes: Step[], breaches: object[], could_be_early: number, change_sets: number[]}} Outcome
 * @typedef {Step & {edit?: Edit, fault: string, unchanged: boolean}} Row
 * @typedef {Setting & {index: number, theirs: number, yours: number, text?: string, their_text?: string, author: string, at: string}} Conflict
 * @typedef {{conflicts?: Conflict[], versions?: Versions, faults?: {index: number, text: string}[]}} Details
 * @typedef {Error & {status?: number, data?: Details}} Refusal
 * @typedef {Map<string | undefined, {label: string, unit: string, maximum: number}>} Specs
 * @typedef {{edits: Edit[], versions: Versions, early?: boolean}} Draft
 * @typedef {object} Terms
 * @property {string} [title]
 * @property {string} [note] to start with
 * @property {string} [expires] to start with: "roll", or a number of minutes
 * @property {{source?: string, permanent?: boolean, early?: boolean}} [fields] more fields of the request
 * @property {(draft: Draft) => void} [onChange] told when an edit is left out, or a conflict is overruled
 * @property {(saved: Outcome) => unknown} [onSaved] awaited before the dialog closes
 */

/** @type {Record<string, string>} */
const NOUNS = {
  tradable: "Tradable",
  user: "User",
  group: "Group",
  recipient: "Recipient",
  email: "Mail for",
  account: "Account",
  parent: "Parent",
  title: "Display name",
  default: "Default account of",
};
const SLIP = 10; // a change of this many times may be a slip of the finger

/** @param {Setting} setting */
const keyOf = ({ kind, ptlg, account, tradable, name }) =>
  JSON.stringify([kind, holderOf({ ptlg, account }), tradable || "", name || ""]);

/** @param {Setting[]} rows */
const holderHeading = (rows) =>
  rows.every((row) => row.account) ? "Account" : rows.some((row) => row.account) ? "Group or account" : "Group";

/** @param {Setting} setting @param {Specs} specs */
function labelOf({ kind, name, tradable }, specs) {
  if (NOUNS[kind]) return `${NOUNS[kind]} ${name ?? tradable ?? ""}`;
  return [specs.get(name)?.label ?? name, tradable, kind === "own_limit" && "own limit"].filter(Boolean).join(", ");
}

/** @param {{row: Row, specs: Specs}} props */
function Size({ row: { kind, name, ...row }, specs }) {
  const [old, value] = [Number(row.old), Number(row.new)]; // an edit's own values may be BigInts
  if (!kind.endsWith("limit") || !isNoLimit(specs.get(name)?.maximum) || isNoLimit(old)) return null;
  if (isNoLimit(value)) return html`<${Badge} tone="warning">Removes the limit<//>`;
  if (old > 0 && value >= old * SLIP)
    return html`<${Badge} tone="warning">${number(BigInt(value) / BigInt(old))} times higher<//>`;
  return (
    value > 0 &&
    old >= value * SLIP &&
    html`<${Badge} tone="warning">${number(BigInt(old) / BigInt(value))} times lower<//>`
  );
}

/** @param {Row} row */
function When(row) {
  if (row.unchanged) return html`<span class="muted">Already so</span>`;
  if (row.state === "waiting") return html`<${Badge} tone="info">After approval<//>`;
  return row.effective === "next_day" ? html`<${Badge} tone="draft">Next day<//>` : html`<${Badge}>At once<//>`;
}

/** @param {{conflicts: Conflict[], specs: Specs, keepTheirs: (index: number) => void, keepMine: () => void}} props */
function Conflicts({ conflicts, specs, keepTheirs, keepMine }) {
  /** @param {Conflict} conflict @param {number} value @param {string} [text] */
  const words = (conflict, value, text) =>
    changeWords({ ...conflict, unit: specs.get(conflict.name)?.unit, old: 0, new: value, text })[1];
  /** @type {{key: string, label?: string, num?: boolean, render?: (row: Conflict) => unknown}[]} */
  const columns = [
    { key: "ptlg", label: holderHeading(conflicts), render: whose },
    { key: "label", label: "Setting" },
    { key: "theirs", label: "Theirs", num: true, render: (row) => words(row, row.theirs, row.their_text) },
    {
      key: "author",
      label: "Saved by",
      render: (row) => html`${row.author} <span class="hint nowrap">${dateTime(row.at)}</span>`,
    },
    {
      key: "yours",
      label: "Yours",
      num: true,
      render: (row) => html`<strong>${words(row, row.yours, row.text)}</strong>`,
    },
    {
      key: "drop",
      num: true,
      render: (row) => html`<${Button} small onClick=${() => keepTheirs(row.index)}>Keep theirs<//>`,
    },
  ];
  return html`
    <${Callout} tone="warning" role="alert">
      <strong>Someone else changed ${conflicts.length === 1 ? "this setting" : "these settings"} since you looked.</strong> Nothing was saved, and your draft is kept.
    <//>
    <div class="card conflicts"><${Table} stacks label="Conflicts" rows=${conflicts} columns=${columns} /></div>
    <div class="row end"><${Button} kind="primary" onClick=${keepMine}>Keep mine<//></div>`;
}

/**
 * A row for each edit, with what the server has said of it, and for each change that the server has added.
 * @param {Edit[]} edits @param {Specs} specs @param {Outcome} [reply] @param {Refusal} [error]
 */
function rowsOf(edits, specs, reply, error) {
  /** @type {Map<string, Step>} */
  const steps = new Map();
  for (const step of reply?.changes ?? []) steps.set(keyOf(step), step).set(keyOf(step) + step.effective, step);
  const faults = new Map(error?.data?.faults?.map(({ index, text }) => [index, text]));
  const added = new Set(reply?.changes);
  const rows = edits.map((edit, index) => {
    const step = steps.get(keyOf(edit) + edit.effective) ?? steps.get(keyOf(edit));
    if (step) added.delete(step);
    const asked = { ...edit, new: edit.value, label: labelOf(edit, specs), unit: specs.get(edit.name)?.unit };
    return /** @type {Row} */ ({ ...asked, ...step, edit, fault: faults.get(index), unchanged: reply && !step });
  });
  return [...rows, .../** @type {Row[]} */ ([...added])];
}

/** @param {{first: Draft, terms: Terms, specs: Specs, close: (saved?: Outcome) => void}} props */
function Review({ first, terms, specs, close }) {
  const [draft, setDraft] = useState(first);
  const [checked, setChecked] = useState(/** @type {{draft?: Draft, reply?: Outcome, error?: Refusal}} */ ({}));
  const changes = draft.edits.map(({ old, ...edit }) => edit);
  const body = { changes, versions: draft.versions, early: draft.early, ...terms.fields };
  const check = () =>
    api.ask("changes/review/", body).then(
      (reply) => ({ draft, reply }),
      (error) => ({ draft, error }),
    );
  useEffect(() => {
    if (!draft.edits.length) return close();
    let wanted = true;
    check().then((result) => wanted && setChecked(result));
    return () => {
      wanted = false;
    };
  }, [draft]);
  // Leaving a change out, or settling a conflict, takes away the button that had the focus.
  useEffect(() => {
    const next = document.querySelector("dialog[open] :is([name=note], .conflicts .btn)");
    if (next instanceof HTMLElement) next.focus();
  }, [checked.draft]);

  /** @param {Partial<Draft>} part */
  function change(part) {
    setDraft({ ...draft, ...part });
    terms.onChange?.({ ...draft, ...part });
  }
  /** @param {Edit} [gone] */
  const leaveOut = (gone) => change({ edits: draft.edits.filter((edit) => edit !== gone) });

  if (!checked.draft) return html`<${Loading} />`;
  const { reply, error } = checked.draft === draft ? checked : {};
  if (error?.data?.conflicts) {
    return html`<${Conflicts} conflicts=${error.data.conflicts} specs=${specs} keepTheirs=${(/** @type {number} */ index) => leaveOut(draft.edits[index])}
      keepMine=${() => change({ versions: { ...draft.versions, ...error.data?.versions } })} />`;
  }
  const rows = rowsOf(draft.edits, specs, reply, error);
  const blocks = blocksAny(reply);
  const raises =
    !terms.fields?.permanent && rows.some((row) => row.kind === "limit" && row.loosens && row.effective === "intraday");

  /** @param {{note?: string}} values */
  async function save(values) {
    /** @type {Outcome} */
    let saved;
    try {
      saved = await api.post("changes/", {
        ...body,
        digest: reply?.digest,
        note: values.note || undefined,
        ...(raises && expiryOf(values)),
      });
    } catch (refusal) {
      // The settings or the counters have moved since the review was drawn, so it is drawn again.
      if (/** @type {Refusal} */ (refusal).status === 409 && !isUnanswered()) setChecked(await check());
      throw refusal;
    }
    toast(saved.text, { tone: saved.changes.some((step) => step.state === "sending") ? "warning" : "ok" });
    await terms.onSaved?.(saved);
    close(saved);
  }

  /** @type {{key: string, label?: string, class?: string, num?: boolean, render?: (row: Row) => unknown}[]} */
  const columns = [
    { key: "ptlg", label: holderHeading(rows), class: "nowrap", render: whose },
    {
      key: "label",
      label: "Setting",
      render: (row) => html`${row.label}${row.fault && html`<p class="field-error" role="alert">${row.fault}</p>`}`,
    },
    {
      key: "new",
      label: "Change",
      num: true,
      render: (row) => html`<${Size} row=${row} specs=${specs} /> <${Change} change=${row} />`,
    },
    { key: "effective", label: "Takes effect", render: When },
    {
      key: "drop",
      num: true,
      render: (row) =>
        row.edit &&
        html`<${Button} kind="quiet" small icon="undo" label="Leave out ${row.label}" onClick=${() => leaveOut(row.edit)} />`,
    },
  ];
  const actions =
    rows.some((row) => row.kind === "limit") &&
    html`
    <span class="grow"><${Button} icon="chart" title="Run these limits against a stored day" onClick=${() => whatIf(body.changes)}>What if?<//></span>`;
  const asks = !may("set_limits") && rows.some((row) => row.state === "waiting");
  return html`
    ${reply && html`<${Breaches} review=${reply} />`}
    ${live.get().risk_enabled === false && html`<${Callout} tone="warning">Risk functions are off. These limits are tested when they are switched on again.<//>`}
    ${!rows.some((row) => row.fault) && html`<${ErrorNote} error=${error} />`}
    <div class="card review"><${Table} stacks label="Changes" rows=${rows} pageSize=${100} tall columns=${columns} /></div>
    ${
      (draft.early || Boolean(reply?.could_be_early)) &&
      html`<${Switch} checked=${Boolean(draft.early)} onChange=${(/** @type {boolean} */ early) => setDraft({ ...draft, early })}>
        Apply at once what only tightens <span class="hint">Today's trades and open orders count toward it.</span><//>`
    }
    <${Form} initial=${{ note: terms.note, expires: terms.expires }} onSubmit=${save} onCancel=${() => close()} disabled=${!reply} danger=${blocks}
        submit=${blocks ? "Save and block" : asks ? "Send request" : "Save"} actions=${actions}>
      ${(/** @type {object} */ values) => html`<div class="row bottom">
        <${Field} class="grow" name="note" label="Note for the audit trail (optional)" maxlength="500" />
        ${raises && html`<${ExpiryFields} values=${values} />`}
      </div>`}
    <//>`;
}

/**
 * Takes edits through the review to the save. Resolves with what was saved, or with undefined if nothing was.
 * @param {Draft & Terms} asked
 * @returns {Promise<Outcome | undefined>}
 */
export async function reviewAndSave({ edits, versions, ...terms }) {
  const { limits, account_limits: ofAccounts } = await api.get("limits/catalogue/");
  const specs = new Map([...limits, ...ofAccounts].map((/** @type {{name: string}} */ spec) => [spec.name, spec]));
  /** @param {(saved?: Outcome) => void} close */
  const body = (close) => html`<${Review} first=${{ edits, versions }} terms=${terms} specs=${specs} close=${close} />`;
  return openDialog({ title: terms.title ?? "Review your changes", wide: true, body });
}

/** Makes a staged change at once, if it only tightens. @param {Step} change */
export function applyNow({ kind, ptlg, account, name, tradable, new: value }) {
  const edits = [{ kind, ptlg, account, name, tradable, value, effective: "intraday" }];
  return reviewAndSave({ title: "Apply this now?", edits, versions: {}, fields: { early: true } });
}
