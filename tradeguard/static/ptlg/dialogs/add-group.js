// A new group, which needs a tradable and a trading ID, and exists from the next day roll.
import { useTemplates } from "../../limits/template-dialogs.js";
import { Field, formDialog, html, useApi } from "../../ui/index.js";
import { stage } from "../draft.js";
import { groupPath, saved, settingsLoaded } from "../settings.js";
import { moveTo, useMovable } from "../tabs/movable.js";
import { Checklist } from "./checklist.js";
import { copiedLimits } from "./copy-limits.js";
import { review } from "./review.js";
import { TradablePicker } from "./tradables.js";

const TEMPLATE = "template:";
const groupsOf = (participant) => [...saved.get().groups.values()].filter((group) => group.participant === participant);

function fullName({ participant, name = "" }) {
  const { clearer } = saved.get().participants.find((row) => row.participant === participant);
  return `${clearer}_${participant}_${name.trim().toUpperCase()}`;
}

function Fields({ values, set }) {
  const { participants, groups } = saved.get();
  const siblings = groupsOf(values.participant);
  const base = useApi(groupPath(siblings.find((group) => group.base).ptlg, "settings/"));
  const ids = useMovable(base.data);
  const templates = useTemplates(false).map((name) => [`${TEMPLATE}${name}`, `Template ${name}`]);
  const quota = participants.find((row) => row.participant === values.participant).group_quota;
  return html`
    <div class="grid narrow">
      <${Field} name="participant" label="Participant" codes="participant" options=${participants.map((row) => row.participant)} onChange=${() => set("users", [])}
        hint="Has ${siblings.length} of the ${quota} groups allowed" />
      <${Field} name="name" label="Name" required autofocus pattern=" *[A-Za-z0-9\\-]+ *" maxlength="32" title="Letters, digits and -"
        hint=${values.name ? fullName(values) : "Letters, digits and -. It never changes."} />
      <${Field} name="like" codes="ptlg" label="Start with the limits of" placeholder="None" options=${[...templates, ...[...groups.keys()].sort()]} />
    </div>
    <${Checklist} label="Trading IDs" codes="user" items=${ids} picked=${values.users.map(({ name }) => name)}
      onChange=${(names) => set("users", ids.filter(({ name }) => names.includes(name)))}
      empty=${base.data ? "This participant has no trading ID. Exchange operations add them." : "Loading…"} />
    <${TradablePicker} picked=${values.tradables} onChange=${(names) => set("tradables", names)} />`;
}

async function stageGroup(values) {
  const ptlg = fullName(values);
  if (saved.get().groups.has(ptlg)) throw new Error(`${ptlg} exists already.`);
  const { like } = values;
  const source = like?.startsWith(TEMPLATE) ? { template: like.slice(TEMPLATE.length) } : { like };
  const copied = like ? await copiedLimits({ ...source, to: [ptlg], effective: "next_day" }) : [];
  const tradables = [...new Set([...values.tradables, ...copied.map(({ edit }) => edit.tradable).filter(Boolean)])];
  if (!values.users.length || !tradables.length) throw new Error("A new group needs at least one trading ID and one tradable.");
  const added = (kind, fields) => ({ edit: { kind, ptlg, effective: "next_day", value: 1, ...fields }, old: 0 });
  stage(
    added("group"),
    ...values.users.flatMap((id) => moveTo(ptlg, id)),
    ...tradables.map((tradable) => added("tradable", { tradable })),
    ...copied.map(({ edit }) => ({ edit })),
  );
}

export async function addGroup(participant) {
  await settingsLoaded;
  participant ??= saved.get().participants[0]?.participant;
  if (!participant) throw new Error("There is no participant to add a group to yet.");
  const staged = await formDialog({
    title: "Add a group from the next day", submit: "Review", wide: true, initial: { participant, users: [], tradables: [] },
    fields: (values, set) => html`<${Fields} values=${values} set=${set} />`,
    onSubmit: stageGroup,
  });
  if (staged) await review();
}
