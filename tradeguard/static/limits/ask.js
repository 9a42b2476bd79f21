// A Trading Unit's request for a higher limit.
import { api, ErrorNote, Field, formDialog, html, toast, useApi } from "../ui/index.js";
import { amountText, ExpiryFields, expiryOf, holderOf } from "./parts.js";

const WHEN = [["intraday", "At once"], ["next_day", "From the next day"]];

function Fields({ values, groups, specs, seen }) {
  const settings = useApi(`${values.account ? "accounts" : "ptlgs"}/${encodeURIComponent(values.account ?? values.ptlg)}/settings/`);
  seen.settings = settings;
  const spec = specs.get(values.name);
  const tradables = settings.data?.tradables ?? {};
  const now = spec.per_tradable ? tradables[values.tradable]?.[spec.name] : settings.data?.limits[spec.name];
  const unit = spec.unit === "switch" ? "1 is on, 0 is off" : `In ${spec.unit}`;
  return html`
    <${ErrorNote} error=${settings.error} />
    ${values.account ? html`<${Field} name="account" label="Account" options=${[values.account]} />` : html`<${Field} name="ptlg" label="Group" codes="ptlg" options=${groups} />`}
    <${Field} name="name" label="Limit" options=${[...specs.values()].map(({ name, label }) => [name, label])} />
    ${spec.per_tradable && html`<${Field} name="tradable" label="Tradable" placeholder="Choose one" options=${Object.keys(tradables)} required />`}
    <${Field} name="value" label="New value" type="amount" min=${spec.minimum} max=${spec.maximum} required autofocus
      hint="${unit}.${now === undefined ? "" : ` It is now ${amountText(spec.unit, now)}.`}" />
    <${Field} name="note" label="Reason" maxlength="500" required />
    ${!spec.next_day && html`<div class="row bottom">
      <${Field} class="grow" name="effective" label="Takes effect" options=${WHEN} />
      ${values.effective !== "next_day" && html`<${ExpiryFields} values=${values} label="Expires" />`}
    </div>`}`;
}

async function send(spec, values, settings) {
  const effective = spec.next_day ? "next_day" : values.effective;
  const changes = [{ kind: "limit", ptlg: values.ptlg, account: values.account, name: spec.name, tradable: spec.per_tradable ? values.tradable : "", value: values.value, effective }];
  const versions = { [holderOf(values)]: settings.data?.version ?? 0 };
  const { changes: [change], digest } = await api.ask("changes/review/", { changes, versions }).catch(async (error) => {
    await settings.reload(); // after a conflict, the form shows the value as it is now
    throw error;
  });
  if (!change) throw new Error("That is its value already.");
  if (spec.own && effective === "intraday" && !change.loosens) {
    throw new Error("That is lower than it is now. You need not ask: set it under Own Limit on the main screen.");
  }
  const saved = await api.post("changes/", { changes, versions, digest, note: values.note, ...(effective === "intraday" && expiryOf(values)) });
  toast(`Your request has gone to your clearer, as request ${saved.change_sets[0]}.`);
}

/** `about` may name the `ptlg` or the `account`, the limit's `name` and the `tradable` to start with. */
export async function askForLimit(about) {
  const [overview, catalogue] = await Promise.all([api.get("settings/"), api.get("limits/catalogue/")]);
  const groups = overview.groups.filter((group) => !group.new).map((group) => group.ptlg);
  const specs = new Map(catalogue[about?.account ? "account_limits" : "limits"].map((spec) => [spec.name, spec]));
  const seen = {};
  await formDialog({
    title: "Ask for a higher limit",
    submit: "Send request",
    initial: { ptlg: groups[0], name: "GROSS_FUTURES", effective: "intraday", ...about },
    fields: (values) => html`<${Fields} values=${values} groups=${groups} specs=${specs} seen=${seen} />`,
    onSubmit: (values) => send(specs.get(values.name), values, seen.settings),
  });
}
