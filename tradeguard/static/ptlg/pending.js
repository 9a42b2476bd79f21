// Changes that are saved but not in force: staged for the roll, waiting for approval, or due to expire.
import { Change } from "../limits/parts.js";
import { api, Badge, Button, Card, confirm, dateTime, html, may, me, toast } from "../ui/index.js";
import { settingText } from "./cell.js";
import { isManager, isUnit, refreshSettings, spec } from "./settings.js";

const STATES = { staged: "Next day", waiting: "Waiting for approval", sending: "Not in force yet" };

async function withdraw(change) {
  const { withdrawn } = await api.post("changes/withdraw/", { ids: [change.id] });
  toast(withdrawn > 1 ? `Withdrawn, with ${withdrawn - 1} more that depended on it.` : "Withdrawn.");
  await refreshSettings();
}

async function confirmHeld(change) {
  if (!(await confirm({ title: `Confirm: ${change.label}?`, body: change.hold, action: "Confirm the change", danger: true }))) return;
  await api.post("changes/confirm/", { changes: [{ id: change.id, hold: change.hold }] }).finally(refreshSettings);
}

function Item({ change }) {
  const mayWithdraw = change.state !== "sending" && (isManager || (isUnit && change.source === "request" && change.state === "waiting"));
  return html`<li>
    <p>${change.label}</p>
    <${Change} change=${change} />
    ${change.hold && html`<p class="small text-warning">Held: ${change.hold}</p>`}
    <div class="row">
      <${Badge} tone=${change.state === "staged" ? "draft" : "info"}>${STATES[change.state]}<//>
      <span class="hint author">${change.author === me.username ? "you" : change.author}</span>
    </div>
    <div class="row item-actions">
      ${may("approve") && change.state === "waiting" && change.author !== me.username && html`<${Button} small href="/requests/">Decide<//>`}
      ${may("approve") && change.hold && html`<${Button} small onClick=${() => confirmHeld(change)}>Confirm<//>`}
      ${mayWithdraw && html`<${Button} small kind="quiet" label="Withdraw ${change.label}" onClick=${() => withdraw(change)}>Withdraw<//>`}
    </div>
  </li>`;
}

const Expiring = ({ raise }) => html`<li>
  <p>${[spec(raise.name).label, raise.tradable].filter(Boolean).join(", ")}</p>
  <p><span class="muted">Back to </span><strong>${settingText(raise.name, raise.back_to)}</strong></p>
  <div class="row"><${Badge} tone="info" icon="clock">${raise.expires_at ? dateTime(raise.expires_at) : "At the day roll"}<//></div>
</li>`;

/** `covers` says which changes belong to the open tab. */
export function Pending({ settings, covers }) {
  const changes = settings.pending.filter((change) => change.kind === "group" || covers(change));
  const expiring = settings.expiring.filter((raise) => covers({ kind: "limit", family: spec(raise.name).family, ...raise }));
  if (!changes.length && !expiring.length) return null;
  return html`<${Card} flush class="pending" title="Pending changes">
    <ul class="feed-list" tabindex="0" aria-label="Pending changes">
      ${changes.map((change) => html`<${Item} key=${change.id} change=${change} />`)}
      ${expiring.map((raise) => html`<${Expiring} raise=${raise} />`)}
    </ul>
  <//>`;
}
