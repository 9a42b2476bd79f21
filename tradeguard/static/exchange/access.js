// The rules for logins, and the roles that an identity provider's groups give.
import {
  api,
  Button,
  Card,
  Facts,
  Field,
  formDialog,
  html,
  Loaded,
  mount,
  Page,
  plural,
  Table,
  useApi,
} from "../ui/index.js";
import { Proposed, usePolicy } from "./proposals.js";
import { rightsFields, useRightsColumns } from "./rights.js";
import { Reason, tell } from "./shared.js";

/** @typedef {{totp_required: boolean, session_hours: number | null, token_days: number | null, two_to_switch_off: boolean}} Rules */

const POLICY = "exchange/policy/";
const GROUPS = "exchange/group-roles/";

const RULE_FIELDS = html`
  <${Field} name="totp_required" type="checkbox" label="Every login needs an authenticator"
    hint="Those without one are logged out at once, and set one up as they log in again." />
  <${Field} name="session_hours" type="number" min="1" max="336" label="Hours that a session lasts"
    hint="Make it longer than a shift: a page whose session has ended has no Kill Switch. Empty for two weeks." />
  <${Field} name="token_days" type="number" min="1" max="3650" label="Days that a token lasts"
    hint="Those that exist end that long from now. Empty for no end." />
  <${Field} name="two_to_switch_off" type="checkbox" label="Switching the risk functions off takes two people"
    hint="So does ending this rule." />
  <${Reason} />`;

/** Sends only what was changed, so that it undoes no colleague's change. @param {Rules} rules */
async function change(rules) {
  /** @param {Record<string, unknown>} values */
  function onSubmit(values) {
    /** @type {Record<string, unknown>} */
    const old = rules;
    const changed = Object.entries(values).filter(([name, value]) => value !== old[name]);
    return api.post(POLICY, Object.fromEntries(changed.map(([name, value]) => [name, value === "" ? null : value])));
  }
  const reply = await formDialog({
    title: "Change the rules",
    wide: false,
    initial: rules,
    fields: RULE_FIELDS,
    onSubmit,
  });
  if (reply) tell(reply, "The rules are changed.", "Ending the rule of two people waits for a second person.");
}

async function addGroup() {
  const rights = await rightsFields();
  /** @type {typeof rights} */
  const fields = (values, set) => html`
    <${Field} name="group" label="Group" required maxlength="255" hint="Exactly as the provider sends it, capitals too" />
    ${rights(values, set)}<${Reason} optional />`;
  const onSubmit = (/** @type {object} */ values) => api.post(GROUPS, values);
  await formDialog({ title: "Give a group a role", wide: false, submit: "Add", fields, onSubmit });
}

/** @param {{id: number, group: string}} row */
const removeGroup = ({ id, group }) =>
  formDialog({
    title: `Take the role from ${group}?`,
    wide: false,
    submit: "Remove",
    danger: true,
    fields: html`<p>Those who have their rights from it are logged out at once.</p><${Reason} />`,
    onSubmit: (/** @type {object} */ values) => api.post(`${GROUPS}${id}/delete/`, values),
  });

/** @param {{issuer: string}} props */
function Groups({ issuer }) {
  const list = useApi(GROUPS, { query: { limit: 1000 } });
  /** @param {{id: number, group: string}} row */
  const remove = (row) => html`<${Button} needs="manage_logins" small label="Remove ${row.group}"
    onClick=${() => removeGroup(row).then(list.reload)}>Remove…<//>`;
  const columns = [{ key: "group", label: "Group" }, ...useRightsColumns(), { key: "menu", num: true, render: remove }];
  const note = issuer
    ? `People log in at ${issuer}. Of someone's groups, the first in this list gives the role.`
    : "It is off until TRADEGUARD_OIDC_ISSUER is set on the server.";
  const add = html`<${Button} needs="manage_logins" icon="plus" onClick=${() => addGroup().then(list.reload)}>Add a group<//>`;
  return html`<${Card} flush title="Single sign-on" note=${note} actions=${add}>
    <${Table} label="Groups" columns=${columns} rows=${list.data?.results} rowKey="id" empty="No group has a role" />
  <//>`;
}

/** @param {Rules} rules */
const facts = (rules) => [
  ["An authenticator is", rules.totp_required ? "Required" : "Optional"],
  ["A session lasts", rules.session_hours ? plural(rules.session_hours, "hour") : "Two weeks"],
  ["A token lasts", rules.token_days ? `At most ${plural(rules.token_days, "day")}` : "Until it is revoked"],
  ["Switching the risk functions off takes", rules.two_to_switch_off ? "Two people" : "One person"],
];

function Access() {
  const policy = usePolicy("rule_off");
  /** @param {Rules & {issuer: string}} rules */
  const cards = (rules) => html`
    <${Card} title="Rules" actions=${html`<${Button} needs="manage_logins" onClick=${() => change(rules).then(policy.reload)}>Change…<//>`}>
      <div class="stack">
        <${Facts} items=${facts(rules)} />
        <${Proposed} policy=${policy} path=${POLICY} keep=${{ two_to_switch_off: true }} words="end the rule of two people" />
      </div>
    <//>
    <${Groups} issuer=${rules.issuer} />`;
  return html`<${Page} title="Access rules" lead="How people log in, and for how long. They hold for every firm.">
    <${Loaded} from=${policy}>${cards}<//>
  <//>`;
}

mount(Access);
