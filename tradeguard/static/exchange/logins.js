import {
  api, Badge, Button, Card, dateTime, Dialog, ErrorNote, Field, formDialog, html, may, me, Menu, mount, Page, Search, Table, useState,
} from "../ui/index.js";
import { showSecret } from "../web/secret.js";
import { tokenBody, tokenFields, Tokens } from "../web/tokens.js";
import { rightsFields, useRightsColumns } from "./rights.js";
import { act, Reason, useList } from "./shared.js";

const pathOf = (username, action) => `exchange/logins/${encodeURIComponent(username)}/${action}/`;

function reveal(username, secret) {
  const children = html`<p>Pass it on by a safe route, and ask its owner to change it under My login.</p>`;
  return showSecret({ title: `Password of ${username}`, secret, children });
}

async function add() {
  const rights = await rightsFields();
  const fields = (values, set) => html`
    <${Field} name="username" label="Username" required maxlength="150" hint="One person's, such as P_CZZA12345. The audit trail shows it." />
    ${rights(values, set)}
    <${Field} name="email" label="Email (optional)" type="email" maxlength="254" />
    <${Reason} optional />`;
  const onSubmit = async (values) => ({ ...values, ...(await api.post("exchange/logins/", values)) });
  const made = await formDialog({ title: "Add a login", submit: "Add", initial: { role: "manager" }, fields, onSubmit });
  if (made) await reveal(made.username, made.password);
}

async function resetPassword({ username, active, single_sign_on }) {
  const reply = await act({
    title: active ? `New password for ${username}?` : `Restore ${username}?`, submit: active ? "Make password" : "Restore",
    text: active ? "Its sessions end. Its tokens keep working." : single_sign_on ? "It can use single sign-on again." : "It gets a new password. Its old tokens stay revoked.",
    path: pathOf(username, "reset-password"),
  });
  if (reply?.password) await reveal(username, reply.password);
}

const resetTotp = ({ username }) => act({
  title: `Reset the authenticator of ${username}?`, text: "Whoever has its password can then log in, and set up another. Make sure who is asking.",
  submit: "Reset", danger: true, path: pathOf(username, "reset-totp"), done: "Authenticator reset.",
});
const unlock = ({ username }) => act({ title: `Unlock ${username}?`, submit: "Unlock", path: pathOf(username, "unlock"), done: "Unlocked." });
const revoke = ({ username }) => act({
  title: `Revoke ${username}?`, text: "Its open consoles are logged out, and its tokens stop working.",
  submit: "Revoke", danger: true, path: pathOf(username, "revoke"), done: `${username} is revoked.`,
});

function logOut({ username, tokens }) {
  const fields = html`<p>Its open consoles are logged out. It can log in again.</p>
    ${tokens.length > 0 && html`<${Field} name="tokens" type="checkbox" label="Revoke its API tokens too" />`}<${Reason} />`;
  return formDialog({ title: `Log ${username} out everywhere?`, submit: "Log out", danger: true, fields, onSubmit: (values) => api.post(pathOf(username, "log-out"), values) });
}

function Accesses({ q }) {
  const list = useList("exchange/accesses/");
  const columns = [
    { key: "at", label: "Time", class: "nowrap", render: ({ at }) => dateTime(at) },
    { key: "username", label: "Username" },
    { key: "what", label: "What" },
    { key: "address", label: "From" },
  ];
  return html`<${Card} flush title="Who logged in">
    <${Table} label="Who logged in" columns=${columns} rows=${list.rows} rowKey="id" empty=${q ? "Nothing matches" : "Nobody has yet"} />
    ${list.pager}
  <//>`;
}

function TokensOf({ login, onChange, onClose }) {
  const path = pathOf(login.username, "tokens");
  async function addToken() {
    const fields = html`${tokenFields}<${Reason} />`;
    const made = await formDialog({ title: `New token for ${login.username}`, submit: "Make token", fields, onSubmit: (values) => api.post(path, tokenBody(values)) });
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
    ...(may("manage_logins") && !row.single_sign_on ? [
      { label: "Tokens…", onClick: () => open(row.username) },
      { label: "New password…", disabled: row.username === me.username, onClick: then(resetPassword, row) },
      { label: "Reset the authenticator…", disabled: !row.totp, onClick: then(resetTotp, row) },
    ] : []),
    { label: "Log out everywhere…", onClick: then(logOut, row) },
    "-",
    { label: "Revoke…", danger: true, disabled: row.username === me.username, onClick: then(revoke, row) },
  ] : [{ label: "Restore…", disabled: row.firm_deleted || !may("manage_logins"), onClick: then(resetPassword, row) }]);
  const columns = [
    { key: "username", label: "Username", render: ({ username }) => html`<strong>${username}</strong>` },
    ...useRightsColumns(),
    { key: "email", label: "Email" },
    { key: "state", label: "State", render: State },
    { key: "totp", label: "Authenticator", render: ({ totp, single_sign_on }) => (totp ? "On" : html`<span class="muted">${single_sign_on ? "The provider's" : "Off"}</span>`) },
    { key: "last_login", label: "Last login", render: ({ last_login }) => (last_login ? dateTime(last_login) : html`<span class="muted">Never</span>`) },
    { key: "tokens", label: "Tokens", num: true, render: ({ tokens }) => tokens.length },
    { key: "menu", num: true, render: (row) => html`<${Menu} needs="guard_logins" label="Actions for ${row.username}" items=${items(row)} />` },
  ];
  const login = list.rows?.find(({ username }) => username === opened);
  return html`<${Page} title="Logins" lead="Who may use the console and the API. A login with a password keeps its role and firm for good."
      actions=${html`<${Button} needs="manage_logins" kind="primary" icon="plus" onClick=${then(add)}>Add login<//>`}>
    <${ErrorNote} error=${list.error} />
    <${Card} flush title="All logins" actions=${html`<${Search} value=${list.q} onChange=${list.setQ} />`}>
      <${Table} label="Logins" columns=${columns} rows=${list.rows} rowKey="username" empty="No login matches" />
      ${list.pager}
    <//>
    <${Accesses} q=${list.q} />
    ${login && html`<${TokensOf} login=${login} onChange=${list.reload} onClose=${() => open(null)} />`}
  <//>`;
}

mount(Logins);
