// Templates of limits, and the safe preset.
import {
  api,
  Badge,
  Button,
  Callout,
  Card,
  confirm,
  dateTime,
  Empty,
  Field,
  formDialog,
  html,
  Loaded,
  Menu,
  may,
  me,
  mount,
  number,
  Page,
  plural,
  Table,
  useApi,
} from "../ui/index.js";
import { reviewAndSave } from "./review.js";
import { applyTemplate, editTemplate, linesOf } from "./template-dialogs.js";

/**
 * @typedef {import("./template-dialogs.js").Template & {author: string, saved: string}} Template
 * @typedef {{changes: import("./review.js").Edit[], versions: Record<string, number>}} Proposal
 * @typedef {{collar: number | null, asked_by: string, asked_collar: number | null, draft: Proposal}} Preset
 */

const COLLAR = 500;

/** @param {Proposal} draft */
const cover = ({ changes, versions }) =>
  changes.length > 0 &&
  reviewAndSave({
    title: "Bring your groups under the safe preset",
    edits: changes,
    versions,
    note: "The safe preset",
  });

/** @param {{preset: Preset, reload: () => Promise<void>}} props */
function SafePreset({ preset, reload }) {
  const { collar, asked_by: askedBy, asked_collar: asked, draft } = preset;
  /** @param {{collar: number | null}} body */
  const choose = (body) => api.post("safe-preset/", body).finally(reload);
  async function setCollar() {
    const fields = html`
      <${Field} name="collar" label="Price collar, in basis points" type="amount" min=${1} max=${10000} required
        hint="500 is 5% from the last price. A cheap option needs a wider collar of its own." />
      <p class="muted">New groups and tradables get the preset from now on. You then review what it does to those that you have.
        A group that has no limits, or trades a product that it doesn't list, can no longer trade.</p>`;
    const start = { collar: collar ?? COLLAR };
    const chosen = await formDialog({
      title: "The safe preset",
      wide: false,
      initial: start,
      fields,
      onSubmit: choose,
    });
    if (chosen) await cover(chosen.draft);
    await reload();
  }
  async function switchOff() {
    const body = "New groups and tradables will start with no limits. The limits that are set stay.";
    if (await confirm({ title: "Switch the safe preset off?", body, action: "Switch off", danger: true }))
      await choose({ collar: null });
  }
  const outside = Object.keys(draft.versions).length;
  return html`<${Card} title="Safe preset" actions=${html`<${Badge} tone=${collar ? "ok" : undefined}>${collar ? "On" : "Off"}<//>`}>
    <div class="stack">
      <p class="muted">Without it, a new group has no limits, as in HKATS. With it, every group has hard limits, trades only its listed
        products, and has a price collar${collar ? ` of ${number(collar)} basis points` : ""}. Its order sizes and exposure are 0 until you set them.</p>
      ${outside > 0 && html`<${Callout} tone="warning">${plural(outside, "group is", "groups are")} outside it.<//>`}
      ${askedBy && html`<${Callout} tone="warning">${askedBy} asks ${asked ? `for a collar of ${number(asked)} basis points` : "to switch it off"}. That needs a second manager.<//>`}
      <div class="row">
        ${outside > 0 && html`<${Button} kind="primary" onClick=${() => Promise.resolve(cover(draft)).then(reload)}>Review<//>`}
        ${
          may("set_clearer") &&
          html`${askedBy && askedBy !== me.username && html`<${Button} onClick=${() => choose({ collar: asked })}>Agree<//>`}
        ${askedBy && html`<${Button} onClick=${() => choose({ collar })}>Keep it as it is<//>`}
        ${!askedBy && html`<${Button} icon=${collar ? "edit" : "lock"} onClick=${setCollar}>${collar ? "Change the collar" : "Switch on"}<//>`}
        ${!askedBy && collar && html`<${Button} icon="unlock" onClick=${switchOff}>Switch off<//>`}`
        }
      </div>
    </div>
  <//>`;
}

function Templates() {
  const list = useApi("templates/");
  const preset = useApi("safe-preset/", { follow: true });
  /** @param {import("./template-dialogs.js").Template} template */
  const edit = (template) => editTemplate(template).then(list.reload);
  /** @param {Template} template */
  async function remove({ id, name }) {
    const body = "The groups and accounts that it was applied to keep their limits.";
    if (await confirm({ title: `Delete ${name}?`, body, action: "Delete", danger: true }))
      await api.delete(`templates/${id}/`).finally(list.reload);
  }
  /** @param {Template} row */
  const menu = (row) => [
    { label: "Edit…", icon: "edit", onClick: () => edit(row) },
    { label: "Duplicate…", icon: "copy", onClick: () => edit({ ...row, id: undefined, name: "" }) },
    { label: "Delete…", icon: "trash", danger: true, onClick: () => remove(row) },
  ];
  /** @type {{key: string, label?: string, num?: boolean, render?: (row: Template) => unknown}[]} */
  const columns = [
    { key: "name", label: "Template" },
    { key: "of_accounts", label: "For", render: (row) => (row.of_accounts ? "Accounts" : "Groups") },
    { key: "limits", label: "Limits", num: true, render: (row) => linesOf(row).filter(({ name }) => name).length },
    {
      key: "author",
      label: "Saved by",
      render: (row) => html`${row.author} <span class="hint nowrap">${dateTime(row.saved)}</span>`,
    },
    {
      key: "menu",
      num: true,
      render: (row) => html`<div class="row end">
        <${Button} small onClick=${() => applyTemplate({ template: row.name, ofAccounts: row.of_accounts })}>Apply…<//>
        ${may("set_clearer") && html`<${Menu} label="More for ${row.name}" items=${menu(row)} />`}</div>`,
    },
  ];
  const kinds = [false, true].map((ofAccounts) => ({
    label: ofAccounts ? "For accounts" : "For groups",
    onClick: () => edit({ name: "", of_accounts: ofAccounts, limits: {}, tradables: {} }),
  }));
  const empty = html`<${Empty} title="No templates yet">Make one here, or choose “Save as a template” in a group's or an account's menu.<//>`;
  return html`<${Page} title="Templates" lead="Named sets of limits, to give to many groups or accounts at once."
      actions=${may("set_clearer") && html`<${Menu} kind="primary" icon="plus" items=${kinds}>New template<//>`}>
    <div class="grid aside">
      <div class="stack"><${Loaded} from=${list}>${(/** @type {{templates: Template[]}} */ { templates }) => html`
        <${Card} flush><${Table} label="Templates" rows=${templates} rowKey="id" columns=${columns} empty=${empty} /><//>`}<//></div>
      <div class="stack"><${Loaded} from=${preset}>${(/** @type {Preset} */ data) => html`<${SafePreset} preset=${data} reload=${preset.reload} />`}<//></div>
    </div>
  <//>`;
}

mount(Templates);
