import { api, Badge, Button, Card, confirm, Empty, ErrorNote, Field, formDialog, html, may, me, mount, Page, Table, toast,
  useApi } from "../ui/index.js";
import { showSecret } from "../web/secret.js";

function Health({ webhook }) {
  if (webhook.error) return html`<${Badge} tone="warning">Failing<//> ${webhook.error}`;
  return webhook.delivered ? html`<${Badge} tone="ok">Working<//>` : html`<span class="muted">No alerts yet</span>`;
}

function Webhooks() {
  const list = useApi("webhooks/", { every: 3000 });
  const add = async () => {
    const added = await formDialog({
      title: "Add a webhook",
      submit: "Add",
      fields: html`<${Field} name="url" label="Address" required hint="Its host must be one that exchange operations have allowed." />`,
      onSubmit: (values) => api.post("webhooks/", values),
    });
    if (!added) return;
    list.reload();
    await showSecret({ title: "The webhook's signing secret", secret: added.secret });
  };
  const test = async (webhook) => {
    const { delivered, error } = await api.post(`webhooks/${webhook.id}/test/`);
    toast(delivered ? "The test alert was delivered." : error, { tone: delivered ? "ok" : "breach" });
  };
  const remove = async (webhook) => {
    const body = `No more alerts will be posted to ${webhook.url}.`;
    if (!(await confirm({ title: "Remove this webhook?", body, action: "Remove", danger: true }))) return;
    await api.delete(`webhooks/${webhook.id}/`);
    await list.reload();
  };
  const columns = [
    me.scope === "exchange" && { key: "clearer", label: "Gets the alerts of", render: (webhook) => webhook.clearer || "The exchange" },
    { key: "url", label: "Address", class: "mono wrap" },
    { key: "error", label: "State", class: "wrap", render: (webhook) => html`<${Health} webhook=${webhook} />` },
    { key: "delivered", label: "Delivered", num: true },
    { key: "waiting", label: "Waiting", num: true },
    {
      key: "actions",
      render: (webhook) => html`<div class="row end">
        <${Button} small onClick=${() => test(webhook)}>Send a test<//>
        <${Button} small icon="trash" label="Remove webhook" onClick=${() => remove(webhook)} />
      </div>`,
    },
  ];
  const empty = html`<${Empty} title="No webhooks">Add one to get alerts in your own systems.<//>`;
  return html`
    <${ErrorNote} error=${list.error} />
    <${Card} flush title=${me.scope === "exchange" ? "All webhooks" : `Webhooks of ${me.firm}`}
        actions=${html`<${Button} kind="primary" icon="plus" onClick=${add}>Add a webhook<//>`}>
      <${Table} label="Webhooks" columns=${columns} rows=${list.data?.webhooks} rowKey="id" empty=${empty} />
    <//>`;
}

function Hosts() {
  const list = useApi("webhook-hosts/");
  const allow = () => formDialog({
    title: "Allow a host",
    submit: "Allow",
    fields: html`<${Field} name="origin" label="Host" required
      hint="Such as hooks.example.com. Add the port if it isn't 443, and http:// if it has no TLS." />`,
    onSubmit: (values) => api.post("webhook-hosts/", values).then(list.reload),
  });
  const forbid = async (host) => {
    const body = `Every firm's webhooks to ${host.origin} will stop.`;
    if (!(await confirm({ title: "Remove this host?", body, action: "Remove", danger: true }))) return;
    await api.delete(`webhook-hosts/${host.id}/`);
    await list.reload();
  };
  const columns = [
    { key: "origin", label: "Host", class: "mono" },
    { key: "actions", num: true, render: (host) => html`<${Button} small icon="trash" label="Remove host" onClick=${() => forbid(host)} />` },
  ];
  return html`
    <${ErrorNote} error=${list.error} />
    <${Card} flush title="Allowed hosts" note="No firm's webhook reaches any other."
        actions=${html`<${Button} icon="plus" onClick=${allow}>Allow a host<//>`}>
      <${Table} label="Allowed hosts" columns=${columns} rows=${list.data?.hosts} rowKey="id" empty="No host is allowed yet" />
    <//>`;
}

mount(() => html`<${Page} title="Webhooks" lead="Each alert is posted as signed JSON, and tried again for three days until it arrives.">
  <${Webhooks} />
  ${may("see_exchange") && html`<${Hosts} />`}
<//>`);
