import {
  api, Badge, Button, Card, dateTime, Dialog, ErrorNote, Field, formDialog, html, me, Menu, mount, Page, Search, Table, useState,
} from "../ui/index.js";
import { showSecret } from "../web/secret.js";
import { Tokens } from "../web/tokens.js";
import { act, names, Reason, useList } from "./shared.js";

const ROLES = { manager: "Risk Limit Manager", unit: "Trading Unit", operations: "Exchange operations", owner: "Manager and operations" };
const pathOf = (username, action) => `exchange/logins/${encodeURIComponent(username)}/${action}/`;

function reveal(username, secret) {
  const children = html`<p>Pass it on by a safe route, and ask its owner to change it under My login.</p>`;
  return showSecret({ title: `Password of ${username}`, secret, children });
}

async function add() {
  const [manager, unit] = await Promise.all([names("exchange/clearers/"), names("exchange/participants/")]);
  const firms = { manager, unit, owner: manager.length ? manager : null };
  const fields = ({ role }, set) => html`
    <${Field} name="username" label="Username" required maxlength="150" hint="One person's, such as P_CZZA12345. The audit trail shows it." />
    <${Field} name="role" label="Role" options=${Object.entries(ROLES)} onChange=${() => set("firm", "")} />
    ${firms[role] && html`<${Field} name="firm" label=${role === "unit" ? "Participant" : "Clearer"} options=${firms[role]}
      placeholder=${firms[role].length ? "Choose…" : "Add a participant first"} required />`}
    <${Field} name="email" label="Email (optional)" type="email" maxlength="254" />
    <${Reason} optional />`;
  const onSubmit = async (values) => ({ ...values, ...(await api.post("exchange/logins/", values)) });
  const made = await formDialog({ title: "Add a login", submit: "Add", initial: { role: "manager" }, fields, onSubmit });
  if (made) await reveal(made.username, made.password);
}

async function resetPassword({ username, active }) {
  const reply = await act({
    title: active ? `New password for ${username}?` : `Restore ${username}?`, submit: active ? "Make password" : "Restore",
    text: active ? "Its sessions end. Its tokens keep working." : "It gets a new password. Its old tokens stay revoked.",
    path: pathOf(username, "reset-password"),
  });
  if (reply) await reveal(username, reply.password);
}

const resetTotp = ({ username }) => act({
  title: `Reset the authenticator of ${username}?`, text: "Its password alone will be enough to log in. Make sure who is asking.",
  submit: "Reset", danger: true, path: pathOf(username, "reset-totp"), done: "Authenticator reset.",
});
const unlock = ({ username }) => act({ title: `Unlock ${username}?`, submit: "Unlock", path: pathOf(username, "unlock"), done: "Unlocked." });
const revoke = ({ username }) => act({
  title: `Revoke ${username}?`, text: "Its open consoles are logged out, and its tokens stop working.",
  submit: "Revoke", danger: true, path: pathOf(username, "revoke"), done: `${username} is revoked.`,
});

function TokensOf({ login, onChange, onClose }) {
  const path = pathOf(login.username, "tokens");
  async function addToken() {
    const fields = html`<${Field} name="name" label="Name" required maxlength="64" hint="What will use it" /><${Reason} />`;
    const made = await formDialog({ title: `New token for ${login.username}`, submit: "Make token", fields, onSubmit: (values) => api.post(path, values) });
    onChange();
    if (made) await showSecret({ title: `Token of ${login.username}`, secret: made.token });
  }
  return html`<${Dialog} title="Tokens of ${login.username}" onClose=${onClose}><div class="stack">
    <${Tokens} tokens=${login.tokens} path=${path} onChange=${onChange} />
    <div class="row end actions"><${Button} icon="plus" onClick=${addToken}>New token<//></div>
  </div><//>`;
}

function State({ active, locked, firm_deleted }) {
  if (!active) return html`<${Badge} tone="stopped">Revoked${firm_deleted && ", firm deleted"}<//>`;
  return locked ? html`<${Badge} tone="warning" icon="lock">Locked out<//>` : html`<${Badge} tone="ok">Active<//>`;
}

function Logins() {
  const list = useList("exchange/logins/");
  const [opened, open] = useState(null);
  const then = (action, row) => () => action(row).then(list.reload);
  const items = (row) => (row.active ? [
    row.locked && { label: "Unlock…", onClick: then(unlock, row) },
    { label: "Tokens…", onClick: () => open(row.username) },
    { label: "New password…", disabled: row.username === me.username, onClick: then(resetPassword, row) },
    { label: "Reset the authenticator…", disabled: !row.totp, onClick: then(resetTotp, row) },
    "-",
    { label: "Revoke…", danger: true, disabled: row.username === me.username, onClick: then(revoke, row) },
  ] : [{ label: "Restore…", disabled: row.firm_deleted, onClick: then(resetPassword, row) }]);
  const columns = [
    { key: "username", label: "Username", render: ({ username }) => html`<strong>${username}</strong>` },
    { key: "role", label: "Role", render: ({ role }) => ROLES[role] },
    { key: "firm", label: "Firm" },
    { key: "email", label: "Email" },
    { key: "state", label: "State", render: State },
    { key: "totp", label: "Authenticator", render: ({ totp }) => (totp ? "On" : html`<span class="muted">Off</span>`) },
    { key: "last_login", label: "Last login", render: ({ last_login }) => (last_login ? dateTime(last_login) : html`<span class="muted">Never</span>`) },
    { key: "tokens", label: "Tokens", num: true, render: ({ tokens }) => tokens.length },
    { key: "menu", num: true, render: (row) => html`<${Menu} label="Actions for ${row.username}" items=${items(row)} />` },
  ];
  const login = list.rows?.find(({ username }) => username === opened);
  return html`<${Page} title="Logins" lead="Who may use the console and the API. A login keeps its role and firm for good."
      actions=${html`<${Button} kind="primary" icon="plus" onClick=${then(add)}>Add login<//>`}>
    <${ErrorNote} error=${list.error} />
    <${Card} flush title="All logins" actions=${html`<${Search} value=${list.q} onChange=${list.setQ} />`}>
      <${Table} label="Logins" columns=${columns} rows=${list.rows} rowKey="username" empty="No login matches" />
      ${list.pager}
    <//>
    ${login && html`<${TokensOf} login=${login} onChange=${list.reload} onClose=${() => open(null)} />`}
  <//>`;
}

mount(Logins);
