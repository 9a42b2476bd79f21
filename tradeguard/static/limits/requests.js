// Requests that wait for approval, and the four-eyes rule.
import { api, Badge, Button, Callout, Card, confirm, dateTime, Empty, ErrorNote, Field, Form, formDialog, html, Loaded, may, me, mount, number,
  openDialog, Page, plural, Table, toast, url, useApi } from "../ui/index.js";
import { askForLimit } from "./ask.js";
import { blocksAny, Breaches, CHANGE_COLUMNS, expiryText, isLimit, State } from "./parts.js";

const APPROVED = {
  in_force: "Approved, and in force.",
  sending: "Approved. It is not in force yet, because the engine has not answered.",
  staged: "Approved, and staged for the day roll.",
  waiting: "Approved. It now needs a second manager.",
};

const ALIGNED_COLUMNS = CHANGE_COLUMNS.map((column, index) => ({ ...column, width: ["27%", "33%", "15%", "15%", "10%"][index] }));

function Approval({ id, when, close }) {
  const from = useApi(`requests/${id}/review/`);
  async function approve() {
    try {
      toast(APPROVED[(await api.post(`requests/${id}/approve/`, {}, { digest: from.data.digest })).state]);
      close();
    } catch (error) {
      if (error.status === 409) await from.reload();
      throw error;
    }
  }
  const blocks = blocksAny(from.data);
  if (from.error) return html`<${ErrorNote} error=${from.error} />`;
  return html`<${Loaded} from=${from}>${(review) => html`
    <${Form} submit=${blocks ? "Approve and block" : "Approve"} danger=${blocks} onSubmit=${approve} onCancel=${() => close()}>
      <${Breaches} review=${review} />
      <${Table} stacks label="Changes" columns=${CHANGE_COLUMNS} rows=${review.changes} pageSize=${10} />
      <p>${when}.</p>
    <//>`}<//>`;
}

function Request({ request, reload }) {
  const { change_set: id, author, approvers, changes, total } = request;
  const mine = author === me.username;
  const when = request.effective === "next_day" ? "From the next day" : `At once, ${expiryText(request) || "until changed"}`;

  async function approve() {
    const body = (close) => html`<${Approval} id=${id} when=${when} close=${close} />`;
    await openDialog({ title: `Approve ${plural(total, "change")} for ${author}?`, wide: true, body });
    await reload();
  }

  async function reject() {
    const fields = html`<${Field} name="reason" label="Reason (optional)" type="textarea" maxlength="500" hint="${author} is told." />`;
    await formDialog({ title: "Reject this request?", submit: "Reject", danger: true, fields, onSubmit: (values) => api.post(`requests/${id}/reject/`, values) });
    await reload();
  }

  async function withdraw() {
    if (!(await confirm({ title: "Withdraw this request?", action: "Withdraw", danger: true }))) return;
    await api.post("changes/withdraw/", { change_set: id }).finally(reload);
  }

  const hasOne = request.source !== "request" || approvers.length > 0;
  const needs = request.approvals_left > 1 ? "two managers" : `a ${hasOne ? "second " : ""}manager`;
  const actions = html`
    <${Badge} tone="warning">Needs ${needs}<//>
    ${changes.some(isLimit) && html`<${Button} small icon="chart" href=${url("/what-if/", { change_set: id })}>What if?<//>`}
    ${(mine || (may("ask_for_limits") && request.source === "request")) && html`<${Button} small onClick=${withdraw}>Withdraw<//>`}
    ${may("approve") && !mine && html`<${Button} small onClick=${reject}>Reject<//>`}
    ${request.may_approve && html`<${Button} small kind="primary" icon="check" onClick=${approve}>Approve<//>`}`;
  return html`<${Card} flush title="Request ${id} from ${author}" note="${when} · asked ${dateTime(request.created)}" actions=${actions}>
    ${(request.note || approvers.length > 0) && html`<p class="pad">
      ${request.note && `“${request.note}” `}${approvers.length > 0 && html`<span class="muted">Approved by ${approvers.join(" and ")}.</span>`}
    </p>`}
    <${Table} stacks label="Changes of request ${id}" columns=${ALIGNED_COLUMNS} rows=${changes} pageSize=${10} />
    ${total > changes.length && html`<p class="pad"><a href=${url("/changes/", { change_set: id })}>See all ${number(total)} changes</a></p>`}
  <//>`;
}

function OtherRequest({ subject, text, url: href }) {
  const actions = html`<${Badge} tone="warning">Needs a second manager<//><${Button} small kind="primary" href=${href}>Review<//>`;
  return html`<${Card} title="From ${subject}" actions=${actions}><p>${text}</p><//>`;
}

function FourEyes({ rules, reload }) {
  if (me.scope === "exchange" && !may("set_clearer")) {
    const columns = [{ key: "clearer", label: "Clearer" }, { key: "enabled", label: "Four eyes", render: (rule) => (rule.enabled ? "On" : "Off") }];
    return html`<${Card} flush title="Four eyes"><${Table} label="Four eyes" columns=${columns} rows=${rules.clearers} pageSize=${20} empty="No clearers yet" /><//>`;
  }
  const rule = rules.clearers.find(({ clearer }) => me.scope !== "exchange" || clearer === me.firm);
  if (!rule) return null;
  const change = (enabled, title, body) => async () => {
    await formDialog({ title, fields: html`<p>${body}</p>`, submit: "Confirm", onSubmit: () => api.post("four-eyes/", { enabled }) });
    await reload();
  };
  const on = change(true, "Switch four eyes on?", "Every raise will need a second manager. So will switching this off again.");
  const keep = change(true, "Keep four eyes on?", "The request to switch it off is dropped.");
  const off = change(false, "Switch four eyes off?", rule.off_asked_by ? "From now on, one manager alone can raise a limit." : "It stays on until a second manager agrees.");
  return html`<${Card} title="Four eyes" actions=${html`<${Badge} tone=${rule.enabled ? "ok" : undefined}>${rule.enabled ? "On" : "Off"}<//>`}>
    <div class="stack">
      <p class="muted">When it is on, anything that loosens a limit needs two of ${rule.clearer}'s managers. Cuts and the emergency buttons never wait.</p>
      ${rule.off_asked_by && html`<${Callout} tone="warning">${rule.off_asked_by} asks to switch it off.<//>`}
      ${rules.managers === 1 && html`<p class="hint">You are the only manager. Exchange operations can give your firm another login.</p>`}
      ${may("set_clearer") && html`<div class="row">
        ${!rule.enabled && html`<${Button} icon="lock" disabled=${rules.managers < 2} onClick=${on}>Switch on<//>`}
        ${rule.enabled && rule.off_asked_by !== me.username && html`<${Button} icon="unlock" onClick=${off}>Switch off<//>`}
        ${rule.off_asked_by && html`<${Button} onClick=${keep}>Keep it on<//>`}
      </div>`}
    </div>
  <//>`;
}

const DECIDED_COLUMNS = [
  ...CHANGE_COLUMNS.slice(0, -1),
  { key: "state", label: "State", render: (change) => html`<${State} change=${change} />` },
  { key: "outcome", label: "Answer", class: "muted", render: (change) => change.outcome || `Approved by ${change.approvers.join(" and ")}.` },
];

function Requests() {
  const list = useApi("requests/", { every: 3000 });
  const rules = useApi("four-eyes/", { every: 10000 });
  const decided = useApi("changes/", { query: { state: "decided", limit: 20 }, every: 5000 });
  const reload = () => Promise.all([list.reload(), decided.reload()]);
  const ask = may("ask_for_limits") && html`<${Button} kind="primary" icon="plus" onClick=${() => askForLimit().then(reload)}>Ask for a higher limit<//>`;
  const lead = may("ask_for_limits")
    ? "Your clearer decides on a higher limit. You can set yourself a lower one at once, on the main screen."
    : "Raises that a Trading Unit asks for, and those that need a second manager.";
  return html`<${Page} title="Requests" lead=${lead} actions=${ask}>
    <div class="grid aside">
      <div class="stack">
        <${Loaded} from=${list}>${({ requests, total, others }) => html`
          ${others.map((other) => html`<${OtherRequest} key=${other.url} ...${other} />`)}
          ${!total && !others.length && html`<${Card}><${Empty} title="No request is waiting" /><//>`}
          ${requests.map((request) => html`<${Request} key=${request.change_set} request=${request} reload=${reload} />`)}
          ${total > requests.length && html`<p class="muted">These are the oldest ${number(requests.length)} of ${number(total)}.</p>`}`}
        <//>
        ${decided.data?.total > 0 && html`<${Card} flush title="Recently decided">
          <${Table} stacks label="Recently decided" columns=${DECIDED_COLUMNS} rows=${decided.data.changes} rowKey="id" />
        <//>`}
      </div>
      <div class="stack"><${Loaded} from=${rules}>${(data) => html`<${FourEyes} rules=${data} reload=${rules.reload} />`}<//></div>
    </div>
  <//>`;
}

mount(Requests);
