import {
  api, Badge, Button, Callout, Card, date, Empty, ErrorNote, Facts, Field, Form, html, limitText, Menu, mount, number, openDialog,
  Page, plural, Search, Segmented, Table, useState, useUrlState, words,
} from "../ui/index.js";
import { act, Reason, tell, useList } from "./shared.js";
import { Differences, LABELS, shown } from "./terms.js";

const CORRECTABLE = ["long_umr", "short_umr", "margin", "settlement", "central_max_size"];
const BUILT_IN = ["margin", "clearing_house", "baits"];
const Term = ({ name, ...rest }) => html`<${Field} name=${name} label=${LABELS[name]} class=${BUILT_IN.includes(name) && "built-in"} ...${rest} />`;
const terms = (...list) => list.map((name) => html`<${Term} key=${name} name=${name} />`);

function Preview({ series, differences, breaches, staged, caution, risk_enabled, isNew }) {
  const columns = [
    { key: "ptlg", label: "Group" },
    { key: "counter", label: "Counter", render: ({ counter, tradable }) => [words(counter), tradable].filter(Boolean).join(", ") },
    { key: "value", label: "Would be", num: true },
    { key: "limit", label: "Limit", num: true, render: ({ limit }) => limitText(limit) },
  ];
  if (!differences.length) return html`<${Callout}>This changes nothing.<//>`;
  const when = risk_enabled ? "at once" : "when the risk functions are switched on";
  const groups = new Set(breaches.map(({ ptlg }) => ptlg)).size;
  return html`
    ${isNew ? html`<${Facts} items=${[["Series", series], ...differences.map((each) => [LABELS[each.field], shown(each.new)])]} />`
      : html`<${Differences} differences=${differences} />`}
    ${caution && html`<${Callout} tone="warning">${caution}.<//>`}
    ${groups > 0 && html`<${Callout} tone="breach">${plural(groups, "group")} would breach, and be blocked ${when}.<//>
      <${Table} label="Breaches" columns=${columns} rows=${breaches} pageSize=${10} />`}
    ${!groups && !risk_enabled && html`<${Callout} tone="warning">The risk functions are off, so no limit applies. As the counters stand, this would block no group ${when}.<//>`}
    ${!groups && risk_enabled && !caution && html`<${Callout} tone="ok">No group would breach.<//>`}
    ${staged.map((text) => html`<${Callout} tone="draft">${text}<//>`)}`;
}

/** A form, then what it would do, and only then the change. */
function Reviewed({ path, initial, fields, body, isNew, submit, close }) {
  const [values, setValues] = useState(initial);
  const [preview, setPreview] = useState(null);
  async function review(typed) {
    setValues(typed);
    setPreview(await api.ask(path, { ...body(typed), dry_run: true }));
  }
  if (!preview) return html`<${Form} key="edit" initial=${values} submit="Review" onSubmit=${review} onCancel=${() => close()}>${fields}<//>`;
  const apply = () => api.post(path, { ...body(values), digest: preview.digest }).then(close, async (error) => {
    if (error.status === 409) await review(values);
    throw error;
  });
  return html`<${Form} key="review" submit=${submit} danger=${preview.breaches.length > 0 || Boolean(preview.caution)} onSubmit=${apply} onCancel=${() => close()}
      actions=${html`<${Button} icon="left" onClick=${() => setPreview(null)}>Back<//>`}>
    <${Preview} ...${preview} isNew=${isNew} />
  <//>`;
}

async function add() {
  const fields = ({ kind }) => html`<div class="grid narrow">
    <${Term} name="series" required /><${Term} name="kind" options=${["future", "call", "put", "combo"].map((each) => [each, words(each)])} />
    <${Term} name="type" required hint="Such as HSIF" /><${Term} name="class" required hint="Such as HSIFUT" />
    ${kind === "combo" ? html`<${Term} key="legs" name="legs" required hint="Such as HSIZ6:-1 HSIH7:1" /><${Term} name="baits" options=${[["", "No"], ["Y", "Yes"]]} />`
      : html`<${Term} key="long" name="long_umr" required hint="HKD a contract" /><${Term} name="short_umr" required hint="HKD a contract" />`}
    ${terms("underlying")}<${Term} name="expiry" type="date" />${(kind === "call" || kind === "put") && terms("strike")}
    ${terms("tick", "multiplier", "margin", "settlement", "central_max_size")}
    <${Term} name="price_currency" hint="Such as USD. Empty for HKD" /><${Term} name="currency_rate" hint="Empty for the table's rate" />
    <${Term} name="clearing_house" options=${["HKCC", "SEOCH"]} />
    <${Term} name="after_hours" options=${[["", "Not traded"], ["optional", "Orders that ask"], ["always", "All orders"]]} />
  </div><${Reason} />`;
  const hidden = { combo: ["long_umr", "short_umr", "strike"], future: ["legs", "baits", "strike"], call: ["legs", "baits"], put: ["legs", "baits"] };
  const body = (values) => Object.fromEntries(Object.entries(values).filter(([name]) => !hidden[values.kind].includes(name)));
  const reply = await openDialog({ title: "Add a series now", wide: true, body: (close) => html`
    <${Reviewed} path="exchange/series/" initial=${{ kind: "future", tick: "1" }} fields=${fields} body=${body} isNew submit="Add now" close=${close} />` });
  if (reply) tell(reply, `${reply.series} is listed.`);
}

async function correct(row) {
  const names = row.terms.kind === "combo" ? ["settlement", "central_max_size"] : CORRECTABLE;
  const initial = Object.fromEntries(names.map((name) => [name, row.terms[name] ?? ""]));
  const fields = html`<p>New rates revalue open orders and today's trades at once.</p><div class="grid narrow">${terms(...names)}</div><${Reason} />`;
  // Only what was retyped, so that a colleague's correction of another term stands.
  const body = (values) => ({ series: row.series, ...Object.fromEntries(Object.entries(values).filter(([name, text]) => text !== initial[name])) });
  const reply = await openDialog({ title: `Correct ${row.series}`, wide: true, body: (close) => html`
    <${Reviewed} path="exchange/series/correct/" initial=${initial} fields=${fields} body=${body} submit="Correct now" close=${close} />` });
  if (!reply) return;
  tell(reply, `${row.series} is corrected.${reply.risk_enabled && reply.breaches.length ? ` ${plural(reply.breaches.length, "limit")} breached.` : ""}`);
}

const suspend = ({ series }) => act({
  title: `Suspend ${series}?`, text: "New orders in it are refused, and open ones can only be cancelled.", submit: "Suspend", danger: true,
  path: "exchange/series/suspend/", body: { series }, done: `${series} is suspended.`,
});
const resume = ({ series }) => act({
  title: `Resume ${series}?`, submit: "Resume", path: "exchange/series/resume/", body: { series }, done: `${series} trades again.`,
});
const details = (row) => openDialog({
  title: row.series, body: html`<${Facts} items=${Object.entries(LABELS).map(([name, label]) => row.terms[name] && [label, shown(row.terms[name])])} />`,
});

function State({ suspended, terms: { kind, long_umr, short_umr } }) {
  if (suspended) return html`<${Badge} tone="stopped">Suspended<//>`;
  return kind === "combo" || (long_umr && short_umr) ? html`<span class="muted">Trading</span>` : html`<${Badge} tone="warning">No rate<//>`;
}

function Series() {
  const [state, setState] = useUrlState("state");
  const list = useList("exchange/series/", { state });
  const then = (action, row) => () => action(row).then(list.reload);
  const term = (name, format = String, num = false) => ({ key: name, label: LABELS[name], num, render: (row) => row.terms[name] && format(row.terms[name]) });
  const columns = [
    { key: "series", label: "Series", render: ({ series }) => html`<strong>${series}</strong>` },
    term("kind", words), term("type"), term("class"), term("expiry", date),
    term("long_umr", number, true), term("short_umr", number, true), term("settlement", number, true),
    { key: "state", label: "State", render: State },
    { key: "menu", num: true, render: (row) => html`<${Menu} needs="run_exchange" label="Actions for ${row.series}" items=${[
      { label: "All terms", onClick: () => details(row) },
      { label: "Correct now…", onClick: then(correct, row) },
      row.suspended ? { label: "Resume…", onClick: then(resume, row) } : { label: "Suspend…", danger: true, onClick: then(suspend, row) },
    ]} />` },
  ];
  const none = list.q || state ? "No series matches"
    : html`<${Empty} title="No series yet"><a href="/operations/uploads/">Upload a file of instruments</a>, or add one now.<//>`;
  const tools = html`<${Segmented} label="Show" value=${state} onChange=${setState} options=${[["", "All"], ["unrated", "Without a rate"], ["suspended", "Suspended"]]} />
    <${Search} value=${list.q} onChange=${list.setQ} />`;
  const actions = html`<${Button} needs="run_exchange" icon="upload" href="/operations/uploads/">Upload for the next day<//>
    <${Button} needs="run_exchange" kind="primary" icon="plus" onClick=${then(add)}>Add a series now<//>`;
  return html`<${Page} title="Series" lead="What can be traded today. A change made here takes effect at once." actions=${actions}>
    <${ErrorNote} error=${list.error} />
    <${Card} flush title=${list.data ? `${number(list.data.total)} series` : "Series"} actions=${tools}>
      <${Table} label="Series" columns=${columns} rows=${list.rows} rowKey="series" empty=${none} />
      ${list.pager}
    <//>
  <//>`;
}

mount(Series);
