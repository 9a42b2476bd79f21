import {
  api, Badge, Button, Card, Empty, ErrorNote, Field, formDialog, html, Menu, mount, number, Page, Search, Table, Title, toast, url,
} from "../ui/index.js";
import { showSecret } from "../web/secret.js";
import { renameItems } from "./rename.js";
import { act, names, Reason, tell, useList } from "./shared.js";

const quota = html`<${Field} name="group_quota" label="Group quota" type="number" min="1" max="1000" required
  hint="How many groups it may have, BASE included" />`;

async function addParticipant() {
  const clearers = await names("exchange/clearers/");
  const fields = html`
    <${Field} name="participant" label="Participant" required maxlength="32" hint="Such as HKZZA. It never changes." />
    <${Field} name="clearer" label="Clearer" required maxlength="32" list="clearers"
      hint="Pick one, or name a new one, such as HKCZZA. Its managers set this participant's limits." />
    <datalist id="clearers">${clearers.map((name) => html`<option value=${name} />`)}</datalist>
    ${quota}<${Reason} optional />`;
  const onSubmit = async (values) => tell(await api.post("exchange/participants/", values), "Participant added, with its BASE group.");
  await formDialog({ title: "Add a participant", submit: "Add", initial: { group_quota: 10 }, fields, onSubmit });
}

const setQuota = ({ name, group_quota }) => formDialog({
  title: `Group quota of ${name}`, initial: { group_quota }, fields: html`${quota}<${Reason} optional />`,
  onSubmit: (values) => api.put(`exchange/participants/${encodeURIComponent(name)}/quota/`, values).then(() => toast("Quota saved.")),
});

const remove = ({ name }) => act({
  title: `Delete ${name}?`, submit: "Delete", danger: true, path: `exchange/participants/${encodeURIComponent(name)}/delete/`,
  text: "It goes at the next roll, and its clearer with it if that has no other participant. Its revoked logins can then never be restored.", done: `${name} goes at the next roll.`,
});
const keep = ({ name }) => act({
  title: `Keep ${name}?`, submit: "Keep", path: `exchange/participants/${encodeURIComponent(name)}/keep/`, done: `${name} stays.`,
});

async function renewSecret({ name, has_secret }) {
  const reply = await act({
    title: `New drop-copy secret for ${name}?`, submit: "Make secret", path: `exchange/clearers/${encodeURIComponent(name)}/secret/`,
    text: has_secret ? "The old one stops working, and its session ends." : "A drop copy sends the clearer all its participants' executions over FIX.",
  });
  const children = html`<p>The session logs on with SenderCompID <code>${name}</code> and this as its Password.</p>`;
  if (reply) await showSecret({ title: `Drop-copy secret of ${name}`, secret: reply.secret, children });
}

const revokeSecret = ({ name }) => act({
  title: `Revoke the drop-copy secret of ${name}?`, text: "Its session ends.", submit: "Revoke", danger: true,
  path: `exchange/clearers/${encodeURIComponent(name)}/revoke-secret/`, done: "Secret revoked.",
});

function Firms() {
  const participants = useList("exchange/participants/");
  const clearers = useList("exchange/clearers/");
  const then = (action, row) => () => action(row).then(() => Promise.all([participants.reload(), clearers.reload()]));
  const participantColumns = [
    { key: "name", label: "Participant", render: ({ name, leaving }) => html`
      <strong>${name}</strong><${Title} field="participant" name=${name} /> ${leaving && html`<${Badge} tone="draft">Deleted at the roll<//>`}` },
    { key: "clearer", label: "Clearer" },
    { key: "groups", label: "Groups", num: true, render: (row) => `${number(row.groups)} of ${number(row.group_quota)}` },
    { key: "trading_ids", label: "Trading IDs", num: true, render: (row) => html`
      <a href=${url("/operations/trading-ids/", { participant: row.name })}>${number(row.trading_ids)}</a>` },
    { key: "menu", num: true, render: (row) => html`<${Menu} needs="run_exchange" label="Actions for ${row.name}" items=${[
      ...renameItems("participant", row.name),
      { label: "Set the group quota…", onClick: then(setQuota, row) },
      row.leaving ? { label: "Keep…", onClick: then(keep, row) } : { label: "Delete…", danger: true, onClick: then(remove, row) },
    ]} />` },
  ];
  const clearerColumns = [
    { key: "name", label: "Clearer", render: ({ name }) => html`<strong>${name}</strong><${Title} field="clearer" name=${name} />` },
    { key: "has_secret", label: "Drop copy", render: (row) => html`<${Badge} tone=${row.has_secret && "ok"}>${row.has_secret ? "Has a secret" : "None"}<//>` },
    { key: "menu", num: true, render: (row) => html`<${Menu} needs="run_exchange" label="Actions for ${row.name}" items=${[
      ...renameItems("clearer", row.name),
      { label: "New drop-copy secret…", onClick: then(renewSecret, row) },
      { label: "Revoke the secret…", danger: true, disabled: !row.has_secret, onClick: then(revokeSecret, row) },
    ]} />` },
  ];
  const none = participants.q ? "No participant matches" : html`<${Empty} title="No participants yet">Add the first, and its clearer with it.<//>`;
  return html`<${Page} title="Firms" lead="A clearer sets the limits of its participants."
      actions=${html`<${Button} needs="run_exchange" kind="primary" icon="plus" onClick=${then(addParticipant)}>Add participant<//>`}>
    <${ErrorNote} error=${participants.error} />
    <div class="grid aside">
      <${Card} flush title="Participants" actions=${html`<${Search} value=${participants.q} onChange=${participants.setQ} />`}>
        <${Table} label="Participants" columns=${participantColumns} rows=${participants.rows} rowKey="name" empty=${none} />
        ${participants.pager}
      <//>
      <${Card} flush title="Clearers">
        <${Table} label="Clearers" columns=${clearerColumns} rows=${clearers.rows} rowKey="name" empty="No clearers" />
        ${clearers.pager}
      <//>
    </div>
  <//>`;
}

mount(Firms);
