// The review before a save: what changes and when, what it would block, and what others changed meanwhile.
import { Breaches, changeWords, ExpiryFields, expiryOf, whatIf } from "../../limits/parts.js";
import {
  api, Badge, Button, Callout, dateTime, ErrorNote, Field, Form, html, isNoLimit, isUnanswered, live, Loading, number, openDialog, Table, toast,
  useEffect, useState, useStore,
} from "../../ui/index.js";
import { draft, draftEdits, overrule, unstage } from "../draft.js";
import { Change } from "../pending.js";
import { isManager, refreshSettings, spec } from "../settings.js";

const NOUNS = { tradable: "Tradable", user: "User", group: "Group", recipient: "Recipient", email: "Mail for" };
const SLIP = 10; // a change of this many times may be a slip of the finger

const sameSetting = (a, b) => ["kind", "ptlg", "tradable", "name"].every((key) => (a[key] || "") === (b[key] || ""));
const body = () => ({ changes: draftEdits(), versions: draft.get().versions });

function labelOf({ kind, name, tradable }) {
  if (NOUNS[kind]) return `${NOUNS[kind]} ${name ?? tradable ?? ""}`;
  return [spec(name).label, tradable, kind === "own_limit" && "own limit"].filter(Boolean).join(", ");
}

function Size({ change }) {
  const { kind, old, new: value, name } = change;
  if (!kind.endsWith("limit") || !isNoLimit(spec(name).maximum) || isNoLimit(old)) return null;
  if (isNoLimit(value)) return html`<${Badge} tone="warning">Removes the limit<//>`;
  if (old > 0 && value >= old * SLIP) return html`<${Badge} tone="warning">${number(BigInt(value) / BigInt(old))} times higher<//>`;
  return value > 0 && old >= value * SLIP && html`<${Badge} tone="warning">${number(BigInt(old) / BigInt(value))} times lower<//>`;
}

function When({ row }) {
  if (row.unchanged) return html`<span class="muted">Already so</span>`;
  if (row.state === "waiting") return html`<${Badge} tone="info">After approval<//>`;
  return row.effective === "next_day" ? html`<${Badge} tone="draft">Next day<//>` : html`<${Badge}>At once<//>`;
}

function Conflicts({ conflicts, versions }) {
  const edits = draftEdits();
  const value = (conflict, key) => changeWords({ ...conflict, unit: spec(conflict.name)?.unit, old: 0, new: conflict[key] })[1];
  return html`
    <${Callout} tone="warning" role="alert">
      <strong>Someone else changed ${conflicts.length === 1 ? "this setting" : "these settings"} while you were editing.</strong> Nothing was saved, and your draft is kept.
    <//>
    <div class="card conflicts"><${Table} stacks label="Conflicts" rows=${conflicts} columns=${[
      { key: "ptlg", label: "Group" },
      { key: "label", label: "Setting" },
      { key: "theirs", label: "Theirs", num: true, render: (row) => value(row, "theirs") },
      { key: "author", label: "Saved by", render: (row) => html`${row.author} <span class="hint nowrap">${dateTime(row.at)}</span>` },
      { key: "yours", label: "Yours", num: true, render: (row) => html`<strong>${value(row, "yours")}</strong>` },
      { key: "drop", num: true, render: (row) => html`<${Button} small onClick=${() => unstage(edits[row.index])}>Keep theirs<//>` },
    ]} /></div>
    <div class="row end"><${Button} kind="primary" onClick=${() => overrule(versions)}>Keep mine<//></div>`;
}

function Review({ close }) {
  const state = useStore(draft);
  const [checked, setChecked] = useState({});
  const entries = Object.values(state.entries);
  useEffect(() => {
    if (!entries.length) return close();
    let wanted = true;
    api.ask("changes/review/", body()).then((reply) => wanted && setChecked({ state, reply }), (error) => wanted && setChecked({ state, error }));
    return () => (wanted = false);
  }, [state]);
  // Leaving a change out, or settling a conflict, takes away the button that had the focus.
  useEffect(() => document.querySelector("dialog[open] :is([name=note], .conflicts .btn)")?.focus(), [checked.state]);
  if (!checked.state) return html`<${Loading} />`;
  const { reply, error } = checked.state === state ? checked : {};
  if (error?.data?.conflicts) return html`<${Conflicts} ...${error.data} />`;

  const faults = error?.data?.faults ?? [];
  const rows = entries.map(({ edit, old }, index) => {
    const alike = reply?.changes.filter((change) => sameSetting(change, edit)) ?? [];
    const found = alike.find((change) => change.effective === edit.effective) ?? alike[0];
    const fault = faults.filter((entry) => entry.index === index).map((entry) => entry.text).join(" ");
    return { ...edit, old, new: edit.value, label: labelOf(edit), unit: spec(edit.name)?.unit, ...found, edit, fault, unchanged: reply && !found };
  });
  const blocks = reply?.breaches?.length > 0;
  const raises = isManager && rows.some((row) => row.kind === "limit" && row.loosens && row.effective === "intraday");

  async function save(values) {
    // The counters have moved since the review was drawn: a block that it didn't show must be seen first.
    let again = await api.ask("changes/review/", body()).catch((refusal) => (isUnanswered() && refusal.data?.conflicts ? reply : showConflict(refusal)));
    if (!again) return;
    // What has changed may be our own save, whose reply was lost. If it isn't, the server refuses the old digest.
    if (isUnanswered() && again.digest !== reply.digest) again = reply;
    const named = ({ ptlg, counter, tradable }) => [ptlg, counter, tradable].join();
    if (again.digest !== reply.digest || again.breaches.some((breach) => !reply.breaches.map(named).includes(named(breach)))) {
      setChecked({ state, reply: again });
      throw new Error("Something changed while you were reviewing, so nothing was saved. Look again, then save.");
    }
    const terms = { digest: reply.digest, note: values.note || undefined, ...(raises && expiryOf(values)) };
    const done = await api.post("changes/", { ...body(), ...terms }).catch(showConflict);
    if (!done) return;
    toast(done.text, { tone: done.changes.some((change) => change.state === "sending") ? "warning" : "ok" });
    await refreshSettings();
    unstage(...entries.map(({ edit }) => edit));
  }
  function showConflict(refusal) {
    if (!refusal.data?.conflicts) throw refusal;
    setChecked({ state, error: refusal });
  }

  const actions = rows.some((row) => row.kind === "limit") && html`
    <span class="grow"><${Button} icon="chart" title="Run these limits against a stored day" onClick=${() => whatIf(draftEdits())}>What if?<//></span>`;
  return html`
    ${reply && html`<${Breaches} review=${reply} />`}
    ${live.get().risk_enabled === false && html`<${Callout} tone="warning">Risk functions are off. These limits are tested when they are switched on again.<//>`}
    ${!rows.some((row) => row.fault) && html`<${ErrorNote} error=${error} />`}
    <div class="card review"><${Table} stacks label="Changes" rows=${rows} pageSize=${100} tall columns=${[
      { key: "ptlg", label: "Group", class: "nowrap" },
      { key: "label", label: "Setting", render: (row) => html`${row.label}${row.fault && html`<p class="field-error" role="alert">${row.fault}</p>`}` },
      { key: "new", label: "Change", num: true, render: (row) => html`<${Size} change=${row} /> <${Change} change=${row} />` },
      { key: "effective", label: "Takes effect", render: (row) => html`<${When} row=${row} />` },
      { key: "drop", num: true, render: (row) => html`<${Button} kind="quiet" small icon="undo" label="Leave out ${row.label}" onClick=${() => unstage(row.edit)} />` },
    ]} /></div>
    <${Form} onSubmit=${save} onCancel=${() => close()} disabled=${!reply} danger=${blocks} submit=${blocks ? "Save and block" : "Save"} actions=${actions}>
      ${(values) => html`<div class="row bottom">
        <${Field} class="grow" name="note" label="Note for the audit trail (optional)" maxlength="500" />
        ${raises && html`<${ExpiryFields} values=${values} />`}
      </div>`}
    <//>`;
}

export const review = () => openDialog({ title: "Review your changes", wide: true, body: (close) => html`<${Review} close=${close} />` });
