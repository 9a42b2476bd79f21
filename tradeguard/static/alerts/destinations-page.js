// Where a firm's alerts go, and the hosts that operations allow.
import {
  api,
  Badge,
  Button,
  Callout,
  Card,
  confirm,
  Empty,
  ErrorNote,
  Field,
  formDialog,
  html,
  may,
  me,
  mount,
  Page,
  Table,
  toast,
  useApi,
} from "../ui/index.js";
import { showSecret } from "../web/secret.js";
import { addDestination, GETS, KINDS } from "./destination-form.js";

/**
 * @typedef {{id: number, kind: string, name: string, address: string, clearer: string, participant: string}} Place
 * @typedef {Place & {level: string, wait: number, delivered: number, error: string | null}} Destination
 * @typedef {{id: number, origin: string}} Host
 */

/** @param {Destination} destination */
function health({ error, delivered }) {
  if (error) return html`<${Badge} tone="warning">Failing<//> ${error}`;
  return delivered ? html`<${Badge} tone="ok">Working<//>` : html`<span class="muted">No alerts yet</span>`;
}

/** @param {Destination} destination */
const where = ({ kind, name, address }) =>
  html`<strong>${KINDS[kind].label}</strong> <bdi>${name}</bdi> <span class="muted">${address}</span>`;

/** @param {Destination} destination */
const whose = ({ clearer, participant }) => participant || (clearer ? `All of ${clearer}` : "The exchange");

/** @param {Destination} destination */
const gets = ({ wait, level }) => (wait ? `Breaches not acknowledged for ${wait} min` : GETS[level]);

/** @param {Destination} destination */
async function test({ id }) {
  const { delivered, error } = await api.post(`destinations/${id}/test/`);
  toast(delivered ? "The test alert was delivered." : error, { tone: delivered ? "ok" : "breach" });
}

function Destinations() {
  const list = useApi("destinations/", { every: 3000 });
  const add = async () => {
    const added = await addDestination();
    list.reload();
    if (added?.secret)
      await showSecret({ title: "The webhook's signing secret", secret: added.secret, children: null });
  };
  /** @param {Destination} destination */
  const remove = async ({ id, name, address }) => {
    const body = `No more alerts will go to ${name || address}.`;
    if (!(await confirm({ title: "Remove this destination?", body, action: "Remove", danger: true }))) return;
    await api.delete(`destinations/${id}/`);
    await list.reload();
  };
  /** @param {Destination} destination */
  const actions = (destination) => html`<div class="row end">
    <${Button} small onClick=${() => test(destination)}>Send a test<//>
    <${Button} small icon="trash" label="Remove destination" onClick=${() => remove(destination)} />
  </div>`;
  const columns = [
    { key: "address", label: "Where", class: "wrap", render: where },
    { key: "whose", label: "Alerts of", render: whose },
    { key: "level", label: "Gets", render: gets },
    { key: "error", label: "State", class: "wrap", render: health },
    { key: "delivered", label: "Delivered", num: true },
    { key: "waiting", label: "Waiting", num: true },
    { key: "actions", render: actions },
  ];
  /** @type {Destination[] | undefined} */
  const rows = list.data?.destinations;
  const empty = html`<${Empty} icon="bell" title="No destinations">Add one to get alerts by mail, in a chat, on a pager or in your own systems.<//>`;
  const note =
    rows?.length && !rows.some((each) => each.wait)
      ? "No breach escalates yet: add a destination for those that nobody acknowledges."
      : "";
  return html`
    <${ErrorNote} error=${list.error} />
    ${list.data?.links === false && html`<${Callout}>Messages have no link back to the console until this installation's TRADEGUARD_URL is set.<//>`}
    <${Card} flush title=${me.scope === "exchange" ? "All destinations" : `Destinations of ${me.firm}`} note=${note}
        actions=${html`<${Button} kind="primary" icon="plus" onClick=${add}>Add a destination<//>`}>
      <${Table} label="Destinations" columns=${columns} rows=${rows} rowKey="id" empty=${empty} />
    <//>`;
}

function Hosts() {
  const list = useApi("webhook-hosts/");
  const allow = () =>
    formDialog({
      wide: false,
      title: "Allow a host",
      submit: "Allow",
      fields: html`<${Field} name="origin" label="Host" required
      hint="Such as hooks.slack.com. Add the port if it isn't 443, and http:// if it has no TLS." />`,
      onSubmit: (/** @type {Host} */ values) => api.post("webhook-hosts/", values).then(list.reload),
    });
  /** @param {Host} host */
  const forbid = async (host) => {
    const body = `Every firm's alerts to ${host.origin} will stop.`;
    if (!(await confirm({ title: "Remove this host?", body, action: "Remove", danger: true }))) return;
    await api.delete(`webhook-hosts/${host.id}/`);
    await list.reload();
  };
  const columns = [
    { key: "origin", label: "Host", class: "mono" },
    {
      key: "actions",
      num: true,
      render: (/** @type {Host} */ host) =>
        html`<${Button} small icon="trash" label="Remove host" onClick=${() => forbid(host)} />`,
    },
  ];
  return html`
    <${ErrorNote} error=${list.error} />
    <${Card} flush title="Allowed hosts" note="No chat, pager or webhook is posted to on any other."
        actions=${html`<${Button} icon="plus" onClick=${allow}>Allow a host<//>`}>
      <${Table} label="Allowed hosts" columns=${columns} rows=${list.data?.hosts} rowKey="id" empty="No host is allowed yet" />
    <//>`;
}

mount(
  () => html`<${Page} title="Destinations" lead="Who hears of alerts away from the screen. Each message is tried again for three days until it arrives.">
  <${Destinations} />
  ${may("see_exchange") && html`<${Hosts} />`}
<//>`,
);
