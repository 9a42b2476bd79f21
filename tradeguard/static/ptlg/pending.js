// Changes that are saved but not in force: staged for the roll, waiting for approval, or due to expire.
import { Change, confirmHold, holderOf, mayBeEarly } from "../limits/parts.js";
import { api, Badge, Button, Card, dateTime, html, may, me, toast } from "../ui/index.js";
import { settingText } from "./cell.js";
import { isManager, isUnit, refreshSettings, spec } from "./settings.js";

const STATES = { staged: "Next day", waiting: "Waiting for approval", sending: "Not in force yet" };

async function withdraw(change) {
  toast((await api.post("changes/withdraw/", { ids: [change.id] })).text);
  await refreshSettings();
}

async function makePermanent({ ptlg, account, version }, { name, tradable, clearer, back_to: old }) {
  const { reviewAndSave } = await import("../limits/review.js");
  const edits = [{ kind: "limit", ptlg, account, name, tradable, effective: "intraday", value: clearer, old }];
  await reviewAndSave({ edits, versions: { [holderOf({ ptlg, account })]: version }, title: "Make this raise permanent", fields: { permanent: true }, onSaved: refreshSettings });
}

const applyNow = async (change) => (await import("../limits/review.js")).applyNow(change).then(refreshSettings);

function Item({ change }) {
  const mayWithdraw = change.state !== "sending" && (isManager || (isUnit && change.source === "request" && change.state === "waiting"));
  return html`<li>
    <p>${change.label}</p>
    <${Change} change=${change} />
    ${change.unfit && html`<p class="small text-breach">${change.unfit}</p>`}
    ${change.hold && html`<p class="small text-warning">${change.hold}</p>`}
    ${change.held && !change.hold && html`<p class="small text-warning">It waits with a change that is <a href="/changes/?view=held">to be confirmed</a>.</p>`}
    <div class="row">
      <${Badge} tone=${change.state === "staged" ? "draft" : "info"}>${change.unfit ? "Will be dropped" : change.held ? "Held" : STATES[change.state]}<//>
      <span class="hint author">${change.author === me.username ? "you" : change.author}</span>
    </div>
    <div class="row item-actions">
      ${may("approve") && change.state === "waiting" && change.author !== me.username && html`<${Button} small href="/requests/">Decide<//>`}
      ${may("approve") && change.hold && html`<${Button} small onClick=${() => confirmHold(change).then(refreshSettings)}>Confirm<//>`}
      ${isManager && mayBeEarly(change) && html`<${Button} small onClick=${() => applyNow(change)}>Apply now<//>`}
      ${mayWithdraw && html`<${Button} small kind="quiet" label="Withdraw ${change.label}" onClick=${() => withdraw(change)}>Withdraw<//>`}
    </div>
  </li>`;
}

const Expiring = ({ settings, raise }) => html`<li>
  <p>${[spec(raise.name).label, raise.tradable].filter(Boolean).join(", ")}</p>
  <p><span class="muted">Back to </span><strong>${settingText(raise.name, raise.back_to)}</strong></p>
  <div class="row"><${Badge} tone="info" icon="clock">${raise.expires_at ? dateTime(raise.expires_at) : "At the day roll"}<//></div>
  ${isManager && html`<div class="row item-actions"><${Button} small onClick=${() => makePermanent(settings, raise)}>Make permanent<//></div>`}
</li>`;

/** `covers` says which changes belong to the open tab. */
export function Pending({ settings, covers }) {
  const changes = settings.pending.filter((change) => change.kind === "group" || covers(change));
  const expiring = settings.in_force.filter((raise) => raise.back_to !== null && covers({ kind: "limit", family: spec(raise.name).family, ...raise }));
  if (!changes.length && !expiring.length) return null;
  return html`<${Card} flush class="pending" title="Pending changes">
    <ul class="feed-list" tabindex="0" aria-label="Pending changes">
      ${changes.map((change) => html`<${Item} key=${change.id} change=${change} />`)}
      ${expiring.map((raise) => html`<${Expiring} settings=${settings} raise=${raise} />`)}
    </ul>
  <//>`;
}
