// Making, editing and applying a template of limits.
import { Checklist } from "../ptlg/dialogs/checklist.js";
import { AmountInput, api, Button, Field, formDialog, html, Select, Table, toast, useApi } from "../ui/index.js";
import { reviewAndSave } from "./review.js";

/**
 * @typedef {Record<string, number | bigint>} Values
 * @typedef {{id?: number, version?: number, name: string, of_accounts: boolean, limits: Values, tradables: Record<string, Values>}} Template
 * @typedef {{name: string, label: string, unit: string, per_tradable: boolean, minimum: number, maximum: number}} Spec
 * @typedef {{id: number, name: string, tradable: string, value: number | bigint | null}} Line with no name, it only lists its tradable
 * @typedef {(name: string, value: unknown) => void} Setter
 */

const WHEN = [
  ["intraday", "At once"],
  ["next_day", "From the next day"],
];
const SWITCH = [
  [1, "On"],
  [0, "Off"],
];

/** The names of the templates for accounts, or for groups. @param {boolean} ofAccounts */
export function useTemplates(ofAccounts) {
  /** @type {Template[]} */
  const all = useApi("templates/").data?.templates ?? [];
  return all.filter((each) => each.of_accounts === ofAccounts).map(({ name }) => name);
}

/** @param {{ofAccounts: boolean}} props */
export function TemplateField({ ofAccounts, ...rest }) {
  const names = useTemplates(ofAccounts);
  return html`<${Field} name="template" options=${names} hint=${!names.length && "There is none yet. Make one under Limits → Templates."} ...${rest} />`;
}

/** The names to choose among. @param {boolean} ofAccounts @returns {Promise<{name: string, note?: string}[]>} */
async function holders(ofAccounts) {
  /** @type {{accounts?: {account: string, title: string}[], groups?: {ptlg: string, deleted: boolean}[]}} */
  const { accounts, groups = [] } = await api.get(ofAccounts ? "accounts/" : "settings/");
  if (accounts) return accounts.map(({ account, title }) => ({ name: account, note: title }));
  return groups.filter(({ deleted }) => !deleted).map(({ ptlg }) => ({ name: ptlg }));
}

/** @param {{template?: string, ofAccounts?: boolean, to?: string[]}} start */
export async function applyTemplate({ template, ofAccounts = false, to = [] }) {
  const [items, noun] = [await holders(ofAccounts), ofAccounts ? "account" : "group"];
  /** @param {{to: string[]}} values @param {Setter} set */
  const fields = (values, set) => html`
    <div class="grid narrow">
      <${TemplateField} ofAccounts=${ofAccounts} label="Template" placeholder="Choose one" required />
      <${Field} name="effective" label="Takes effect" options=${WHEN} hint="Limits that the template doesn't name stay as they are." />
    </div>
    <${Checklist} all codes="ptlg" label="To these ${noun}s" items=${items} picked=${values.to} onChange=${(/** @type {string[]} */ names) => set("to", names)} />`;
  /** @param {{template: string, to: string[]}} values */
  async function onSubmit(values) {
    if (!values.to.length) throw new Error(`Choose at least one ${noun}.`);
    const { changes, versions } = await api.ask("changes/copy/", values);
    if (!changes.length) throw new Error("That would change nothing.");
    const saved = await reviewAndSave({ edits: changes, versions, note: `From the template ${values.template}` });
    if (!saved) throw new Error("The template has not been applied.");
  }
  const initial = { template, to, effective: "intraday" };
  await formDialog({ title: "Apply a template", submit: "Review", wide: true, initial, fields, onSubmit });
}

/** @param {string} like a group or an account @param {boolean} ofAccounts */
export function saveAsTemplate(like, ofAccounts) {
  const fields = html`<${Field} name="name" label="Name" required maxlength="60" hint="It takes the limits that are set today, with no raise that expires." />`;
  /** @param {{name: string}} values */
  async function onSubmit({ name }) {
    await api.post("templates/", { name, like, of_accounts: ofAccounts });
    toast(`${name} is under Limits → Templates.`);
  }
  return formDialog({ title: `Save ${like} as a template`, wide: false, fields, onSubmit });
}

/** @param {Template} template @returns {Line[]} */
export function linesOf({ limits, tradables }) {
  const lines = Object.entries({ "": limits, ...tradables }).flatMap(([tradable, values]) => {
    const set = Object.entries(values).map(([name, value]) => ({ name, tradable, value }));
    return set.length || !tradable ? set : [{ name: "", tradable, value: 0 }];
  });
  return lines.map((line, id) => ({ ...line, id }));
}

/** @param {Line[]} lines @param {Map<string, Spec>} specs */
function valuesOf(lines, specs) {
  /** @type {Record<string, Values>} */
  const parts = { "": {} };
  for (const { name, tradable, value } of lines) {
    parts[tradable] ??= {};
    if (name in parts[tradable]) throw new Error(`${specs.get(name)?.label} ${tradable} is there twice.`);
    if (name && value !== null) parts[tradable][name] = value;
  }
  const { "": limits, ...tradables } = parts;
  return { limits, tradables };
}

/** @param {{lines: Line[], specs: Map<string, Spec>, tradables: string[], onChange: (lines: Line[]) => void}} props */
function Lines({ lines, specs, tradables, onChange }) {
  /** @param {Line} line @param {Partial<Line>} part */
  const change = (line, part) => onChange(lines.map((each) => (each === line ? { ...line, ...part } : each)));
  /** @param {string} name */
  function add(name) {
    const { per_tradable: perTradable, unit } = /** @type {Spec} */ (specs.get(name));
    const tradable = perTradable ? (lines.findLast((line) => line.tradable)?.tradable ?? "") : "";
    onChange([...lines, { id: (lines.at(-1)?.id ?? 0) + 1, name, tradable, value: unit === "switch" ? 1 : null }]);
  }
  /** @param {Line} line */
  const label = (line) => specs.get(line.name)?.label ?? "Listed, with no limit";
  /** @param {Line} line */
  function value(line) {
    const spec = specs.get(line.name);
    const shared = {
      label: label(line),
      value: line.value,
      onChange: (/** @type {bigint} */ next) => change(line, { value: next }),
    };
    if (spec?.unit === "switch") return html`<${Select} options=${SWITCH} ...${shared} />`;
    return spec && html`<${AmountInput} required min=${spec.minimum} max=${spec.maximum} ...${shared} />`;
  }
  /** @type {{key: string, label?: string, num?: boolean, class?: string, render: (line: Line) => unknown}[]} */
  const columns = [
    { key: "name", label: "Limit", render: label },
    {
      key: "tradable",
      label: "Tradable",
      render: (line) =>
        specs.get(line.name)?.per_tradable === false ||
        html`<${Select} required label="Tradable of ${label(line)}" placeholder="Choose one" options=${tradables} value=${line.tradable}
          onChange=${(/** @type {string} */ tradable) => change(line, { tradable })} />`,
    },
    { key: "value", label: "Value", num: true, render: value },
    { key: "unit", label: "Unit", class: "muted", render: (line) => specs.get(line.name)?.unit.replace("switch", "") },
    {
      key: "drop",
      num: true,
      render: (line) =>
        html`<${Button} kind="quiet" small icon="trash" label="Remove ${label(line)}" onClick=${() => onChange(lines.filter((each) => each !== line))} />`,
    },
  ];
  const choices = [...specs.values()].map(({ name, label }) => [name, label]);
  return html`
    <div class="card"><${Table} stacks tall label="Limits" rows=${lines} rowKey="id" columns=${columns} pageSize=${50} empty="No limits yet" /></div>
    <div class="row"><${Select} key=${lines.length} label="Add a limit" placeholder="Add a limit…" options=${choices} value="" onChange=${add} /></div>`;
}

/** One with no `id` is new. @param {Template} template */
export async function editTemplate(template) {
  const { id, version, name, of_accounts: ofAccounts } = template;
  const [catalogue, known] = await Promise.all([api.get("limits/catalogue/"), api.get("tradables/")]);
  /** @type {Spec[]} */
  const listed = catalogue[ofAccounts ? "account_limits" : "limits"];
  const specs = new Map(listed.map((spec) => [spec.name, spec]));
  const tradables = known.tradables.map((/** @type {{name: string}} */ each) => each.name).sort();
  /** @param {{lines: Line[]}} values @param {Setter} set */
  const fields = (values, set) => html`
    <${Field} name="name" label="Name" required maxlength="60" hint=${id && "An edit changes no group or account until the template is applied again."} />
    <${Lines} lines=${values.lines} specs=${specs} tradables=${tradables} onChange=${(/** @type {Line[]} */ lines) => set("lines", lines)} />`;
  /** @param {{name: string, lines: Line[]}} values */
  function onSubmit(values) {
    const body = { name: values.name, of_accounts: ofAccounts, ...valuesOf(values.lines, specs) };
    return id ? api.put(`templates/${id}/`, { ...body, version }) : api.post("templates/", body);
  }
  const title = id ? `Edit ${name}` : `New template for ${ofAccounts ? "accounts" : "groups"}`;
  await formDialog({ title, wide: true, initial: { name, lines: linesOf(template) }, fields, onSubmit });
}
