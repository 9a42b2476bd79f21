import {
  api, Badge, Button, Card, Empty, ErrorNote, Field, formDialog, html, Menu, mount, Page, Search, Table, Title, toast, url, useUrlState,
} from "../ui/index.js";
import { showSecret } from "../web/secret.js";
import { renameItems } from "./rename.js";
import { act, names, Reason, tell, useList } from "./shared.js";

const pathOf = (name, action) => `exchange/trading-ids/${encodeURIComponent(name)}/${action}/`;

function reveal(name, secret) {
  const children = html`<p>Its program logs in to the order gateway with it, or sends it as the FIX Password.</p>`;
  return showSecret({ title: `Secret of ${name}`, secret, children });
}

async function add(participant) {
  const participants = await names("exchange/participants/");
  if (!participants.length) return toast("Add a participant first, under Firms.", { tone: "warning" });
  const fields = html`
    <${Field} name="name" label="Trading ID" required maxlength="32" hint="Such as ZZA1234" />
    <${Field} name="participant" label="Participant" codes="participant" options=${participants} required placeholder=${participants.length > 1 && "Choose…"}
      hint="The ID trades at once, under BASE's limits, until a manager puts it in another group." />
    <${Reason} optional />`;
  const onSubmit = async (values) => ({ ...values, ...(await api.post("exchange/trading-ids/", values)) });
  const made = await formDialog({ title: "Add a trading ID", submit: "Add", initial: participant ? { participant } : {}, fields, onSubmit });
  if (!made) return undefined;
  tell(made);
  return reveal(made.name.trim().toUpperCase(), made.secret);
}

async function renew({ name }) {
  const text = "The old one stops working, and its connections end.";
  const reply = await act({ title: `New secret for ${name}?`, text, submit: "Make secret", path: pathOf(name, "secret") });
  if (reply) await reveal(name, reply.secret);
}

const revoke = ({ name }) => act({
  title: `Revoke the secret of ${name}?`, text: "Its connections end, and it can't log in until it gets a new one.",
  submit: "Revoke", danger: true, path: pathOf(name, "revoke-secret"), done: "Secret revoked.",
});
const suspend = ({ name }) => act({
  title: `Suspend ${name}?`, text: "Its connections end, and it can't trade until operations resume it. Its open orders stay: cancel them from its group's Users tab.",
  submit: "Suspend", danger: true, path: pathOf(name, "suspend"), done: `${name} is suspended.`,
});
const resume = ({ name, leaving }) => act({
  title: `Resume ${name}?`, text: leaving && "It will not be deleted at the roll.", submit: "Resume", path: pathOf(name, "resume"),
  done: `${name} can trade again.`,
});
const remove = ({ name }) => act({
  title: `Delete ${name}?`, text: "It is suspended now, and deleted at the next roll with any orders that it still has.",
  submit: "Delete", danger: true, path: pathOf(name, "delete"), done: `${name} goes at the next roll.`,
});

function State({ suspended, leaving, has_secret }) {
  if (leaving) return html`<${Badge} tone="draft">Deleted at the roll<//>`;
  if (suspended) return html`<${Badge} tone="stopped">Suspended<//>`;
  return has_secret ? html`<${Badge} tone="ok">Active<//>` : html`<${Badge}>No secret<//>`;
}

function TradingIds() {
  const [participant, setParticipant] = useUrlState("participant");
  const list = useList("exchange/trading-ids/", { participant });
  const then = (action, row) => () => action(row).then(list.reload);
  const columns = [
    { key: "name", label: "Trading ID", render: ({ name }) => html`<strong>${name}</strong><${Title} field="user" name=${name} />` },
    { key: "participant", label: "Participant" },
    { key: "ptlg", label: "Group", render: ({ ptlg }) => (ptlg
      ? html`<a href=${url("/", { ptlg, tab: "users" })}>${ptlg}</a><${Title} field="ptlg" name=${ptlg} />` : html`<span class="muted">Unassigned: counts toward BASE</span>`) },
    { key: "state", label: "State", render: State },
    { key: "menu", num: true, render: (row) => html`<${Menu} needs="run_exchange" label="Actions for ${row.name}" items=${[
      ...renameItems("user", row.name),
      { label: "New secret…", onClick: then(renew, row) },
      { label: "Revoke the secret…", disabled: !row.has_secret, onClick: then(revoke, row) },
      "-",
      row.suspended ? { label: "Resume…", onClick: then(resume, row) } : { label: "Suspend…", danger: true, onClick: then(suspend, row) },
      { label: row.ptlg ? "Delete (not while in a group)" : "Delete…", danger: true, disabled: Boolean(row.ptlg) || row.leaving, onClick: then(remove, row) },
    ]} />` },
  ];
  const none = list.q ? "No trading ID matches" : html`<${Empty} title="No trading IDs yet">Each trading program needs one.<//>`;
  const tools = html`${participant && html`<${Button} small onClick=${() => setParticipant("")}>Show all participants<//>`}
    <${Search} value=${list.q} onChange=${list.setQ} />`;
  return html`<${Page} title="Trading IDs" lead="What trading programs log in as. Their managers put them in groups."
      actions=${html`<${Button} needs="run_exchange" kind="primary" icon="plus" onClick=${then(add, participant)}>Add trading ID<//>`}>
    <${ErrorNote} error=${list.error} />
    <${Card} flush title=${participant ? `IDs of ${participant}` : "All IDs"} actions=${tools}>
      <${Table} label="Trading IDs" columns=${columns} rows=${list.rows} rowKey="name" empty=${none} />
      ${list.pager}
    <//>
  <//>`;
}

mount(TradingIds);
