// Creating, naming, moving and removing accounts. Each goes through the review, as any change of a limit does.
import { holderOf } from "../limits/parts.js";
import { reviewAndSave } from "../limits/review.js";
import { applyTemplate, saveAsTemplate, TemplateField } from "../limits/template-dialogs.js";
import { Checklist } from "../ptlg/dialogs/checklist.js";
import { accountPath, isManager, refreshSettings, saved, settingsLoaded } from "../ptlg/settings.js";
import { api, Field, formDialog, html, may, me, setUrlState } from "../ui/index.js";

/**
 * @typedef {{account: string, title: string, parent: string | null, participant: string | null, version: number, users: string[]}} Listed
 * @typedef {{tradables: object, next_day: {tradables: object}, warnings: string[], defaults: Record<string, string | null>}} Detail
 * @typedef {Listed & Detail} Settings
 * @typedef {Omit<import("../limits/review.js").Edit, "account">} Edit
 */

/** @param {string} account @returns {Promise<Settings>} */
const settingsOf = (account) => api.get(accountPath(account, "settings/"));

/** @param {string} title @param {{account: string, version?: number}} whose @param {Edit[]} edits */
function review(title, { account, version }, edits) {
  const versions = version ? { [holderOf({ account })]: version } : {};
  const named = edits.map((edit) => ({ ...edit, account }));
  return reviewAndSave({ title, edits: named, versions, onSaved: refreshSettings });
}

/** The accounts that can have others below them, but for `moved` and those below it. @param {string} [moved] */
async function parents(moved) {
  /** @type {{accounts: Listed[]}} */
  const { accounts } = await api.get("accounts/");
  const above = new Map(accounts.map((each) => [each.account, each.parent]));
  /** @param {string | null | undefined} name @returns {boolean} */
  const goesAlong = (name) => Boolean(name) && (name === moved || goesAlong(above.get(name ?? "")));
  return accounts
    .filter((each) => !each.participant && !goesAlong(each.account))
    .map(({ account, title }) => [account, title ? `${account} · ${title}` : account]);
}

/** @param {string[][]} options */
const parentField = (options) =>
  html`<${Field} name="parent" label="Under" placeholder="No account: at the top" options=${options} hint="Its figures count toward every limit above it." />`;

const titleField = () =>
  html`<${Field} name="title" label="Display name" maxlength="100" dir="auto" hint="In any script. It may be left empty." />`;

/** @param {string} [under] */
export async function addAccount(under) {
  const [options] = await Promise.all([parents(), settingsLoaded]);
  /** @type {{participant: string}[]} */
  const firms = saved.get().participants;
  const kinds = firms.map(({ participant }) => [participant, `Trades, for ${participant}`]);
  /** @param {{code?: string}} values */
  const nameOf = ({ code = "" }) => `${me.firm}_${code.trim().toUpperCase()}`;
  /** @param {{code?: string}} values */
  const fields = (values) => html`
    <${Field} name="code" label="Code" required autofocus maxlength="32" pattern=" *[A-Za-z0-9][A-Za-z0-9.\\-]* *" title="Letters, digits, - and ."
      hint=${values.code ? `It will be ${nameOf(values)}, and that never changes.` : "What FIX's tag 1 calls it: letters, digits, - and ."} />
    ${titleField()}
    <${Field} name="participant" label="Kind" codes="participant" placeholder="Holds other accounts" options=${kinds} />
    ${parentField(options)}
    <${TemplateField} ofAccounts label="Start with the limits of" placeholder="No template" />`;
  /** The form stays open behind the review, so that a fault costs no typing. @param {Record<string, string>} values */
  async function onSubmit(values) {
    const account = nameOf(values);
    const texts = ["parent", "title"].filter((kind) => values[kind]?.trim());
    const copied = values.template && (await api.ask("changes/copy/", { template: values.template, to: [account] }));
    const outcome = await review("Add this account?", { account }, [
      { kind: "account", value: 1, participant: values.participant },
      ...texts.map((kind) => ({ kind, value: 1, text: values[kind] })),
      ...(copied ? copied.changes : []),
    ]);
    if (!outcome) throw new Error("The account has not been added.");
    if (outcome.changes[0]?.state === "in_force") setUrlState({ account, tab: "limits" }, { push: true });
  }
  await formDialog({
    title: "Add an account",
    wide: false,
    submit: "Review",
    initial: { parent: under },
    fields,
    onSubmit,
  });
}

/** @param {Settings} settings @param {"parent" | "title"} kind @param {string} title @param {unknown} fields */
async function changeText(settings, kind, title, fields) {
  /** @param {Record<string, string | null>} values */
  const onSubmit = (values) => ({ text: values[kind] ?? "" });
  const initial = { [kind]: settings[kind] };
  const asked = await formDialog({ title, wide: false, submit: "Review", initial, fields, onSubmit });
  if (asked) await review(title, settings, [{ kind, value: 1, text: asked.text }]);
}

/** @param {string} account */
const rename = async (account) => changeText(await settingsOf(account), "title", `Rename ${account}`, titleField());

/** @param {string} account */
const move = async (account) =>
  changeText(await settingsOf(account), "parent", `Move ${account}`, parentField(await parents(account)));

/** @param {string} account */
async function remove(account) {
  const outcome = await review(`Remove ${account}?`, await settingsOf(account), [{ kind: "account", value: 0 }]);
  if (outcome?.changes[0]?.state === "in_force") setUrlState({ account: null });
}

/** @param {Settings} settings */
export async function chooseUsers(settings) {
  const { account, users, defaults } = settings;
  const items = Object.entries(defaults).map(([name, now]) => ({ name, note: now && now !== account && `now ${now}` }));
  const title = `Whose default is ${account}?`;
  /** @param {{users: string[]}} values @param {(name: string, value: string[]) => void} set */
  const fields = (values, set) => html`
    <p class="hint">An order that names no account goes to its trading ID's default. Open orders stay where they are.</p>
    <${Checklist} label="Trading IDs" codes="user" items=${items} picked=${values.users} onChange=${(/** @type {string[]} */ names) => set("users", names)}
      empty="This participant has no trading ID. Exchange operations add them." />`;
  /** @param {{users: string[]}} values */
  const onSubmit = (values) =>
    items
      .filter(({ name }) => values.users.includes(name) !== users.includes(name))
      .map(({ name }) => ({ kind: "default", name, value: Number(!users.includes(name)) }));
  const edits = await formDialog({ title, wide: false, submit: "Review", initial: { users }, fields, onSubmit });
  if (edits?.length) await review(title, settings, edits);
}

/** For an account's menu. @param {string} account @param {boolean} trades */
export function accountItems(account, trades) {
  if (!isManager) return [];
  const renaming = { label: "Rename…", icon: "edit", onClick: () => rename(account) };
  const applying = {
    label: "Apply a template…",
    onClick: () => applyTemplate({ ofAccounts: true, to: [account] }).then(refreshSettings),
  };
  if (!may("set_clearer")) return [renaming, applying];
  return [
    ...(trades ? [] : [{ label: "Add an account below…", icon: "plus", onClick: () => addAccount(account) }]),
    renaming,
    { label: "Move…", icon: "right", onClick: () => move(account) },
    applying,
    { label: "Save as a template…", onClick: () => saveAsTemplate(account, true) },
    { label: "Remove…", icon: "trash", onClick: () => remove(account) },
  ];
}
