import { api, Button, confirm, dateTime, Field, html, Table, toast } from "../ui/index.js";

export const tokenFields = html`<${Field} name="name" label="Name" required maxlength="64" hint="What will use it" />
  <${Field} name="days" label="Days until it ends (optional)" type="number" min="1" max="3650" hint="Left empty, it lasts as long as is allowed." />`;
export const tokenBody = (values) => ({ ...values, days: values.days || null });

/** A login's tokens, each with a button that revokes it at `path`. */
export function Tokens({ tokens, path, onChange }) {
  async function revoke(token) {
    const body = "Programs that use it are refused from now on.";
    if (!(await confirm({ title: `Revoke the token ${token.name}?`, body, action: "Revoke", danger: true }))) return;
    await api.delete(`${path}${token.id}/`);
    toast("Token revoked.");
    await onChange();
  }
  const columns = [
    { key: "name", label: "Name" },
    { key: "created", label: "Made", render: (token) => dateTime(token.created) },
    { key: "expires", label: "Ends", render: ({ expires }) => (expires ? `${dateTime(expires)}${new Date(expires) < new Date() ? ", expired" : ""}` : "Never") },
    { key: "menu", num: true, render: (token) => html`<${Button} small onClick=${() => revoke(token)}>Revoke<//>` },
  ];
  return html`<${Table} label="API tokens" columns=${columns} rows=${tokens} rowKey="id" empty="No tokens" />`;
}
