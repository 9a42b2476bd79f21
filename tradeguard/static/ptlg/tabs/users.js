// A group's trading IDs, the buttons for each, and the picker of the participant's others.
import { renameItems } from "../../exchange/rename.js";
import { Badge, Button, Empty, html, Menu, Select, Table, useState } from "../../ui/index.js";
import { buttonItems } from "../buttons.js";
import { stage, unstage, useDraftOf } from "../draft.js";
import { isManager } from "../settings.js";
import { membership, moveTo, useMovable } from "./movable.js";

export function Users({ settings, detail }) {
  const { ptlg, version, next_day } = settings;
  const [picked, setPicked] = useState("");
  const drafted = new Map(useDraftOf(ptlg, "user").map((edit) => [edit.name, edit.value]));
  function assign(name, value) {
    const home = next_day.elsewhere[name];
    if (home && value) return stage(...moveTo(ptlg, { name, home }));
    if (home) unstage(membership(home, name, 0)); // a move that is called off leaves the ID where it was
    return stage({ edit: membership(ptlg, name, value), old: Number(next_day.users.includes(name)), version });
  }
  const live = new Map((detail?.users ?? []).map((user) => [user.user, user]));
  const rows = [...new Set([...live.keys(), ...settings.users, ...next_day.users, ...drafted.keys()])].sort().map((user) => ({
    user, ...live.get(user),
    today: settings.users.includes(user),
    stays: Boolean(drafted.get(user) ?? next_day.users.includes(user)),
  }));
  const others = useMovable(settings).filter(({ home }) => home !== ptlg);

  function standing({ user, today, stays }) {
    const unsaved = drafted.has(user) ? " (unsaved)" : "";
    if (today !== stays || unsaved) return html`<${Badge} tone="draft">${stays ? "Joins" : "Leaves"} at the roll${unsaved}<//>`;
    return html`<span class="muted">${today ? "Assigned" : "Unassigned: counts toward BASE"}</span>`;
  }
  function state(row) {
    if (!live.has(row.user)) return null;
    if (row.suspended) return html`<${Badge} tone="breach">Suspended by the exchange<//>`;
    return row.stopped ? html`<${Badge} tone="stopped" icon="stop">Stopped<//>` : html`<span class="muted">As its group</span>`;
  }
  const actions = (row) => html`<div class="row">
    ${isManager && (row.stays || row.today) && html`<${Button} small kind="quiet" label="${row.stays ? "Remove" : "Keep"} ${row.user}"
      onClick=${() => assign(row.user, Number(!row.stays))}>${row.stays ? "Remove" : "Keep"}<//>`}
    ${live.has(row.user) && html`<${Menu} label="Actions for ${row.user}" items=${() => [...buttonItems({ ...row, field: "user", name: row.user, ptlg }), ...renameItems("user", row.user)]} />`}
  </div>`;
  const add = () => {
    assign(picked, 1);
    setPicked("");
  };
  return html`
    ${isManager && !settings.deleted && html`<div class="row tab-tools">
      <${Select} label="Trading ID to add" codes="user" placeholder=${others.length ? "Choose a trading ID…" : "No other trading ID"}
        options=${others.map(({ name, note }) => [name, `${name} (${note})`])} value=${picked} onChange=${setPicked} disabled=${!others.length} />
      <${Button} icon="plus" disabled=${!others.some(({ name }) => name === picked)} onClick=${add}>Add to the group<//>
      <span class="hint">IDs join and leave at the day roll.</span>
    </div>`}
    <${Table} stacks label="Trading IDs" rows=${rows} rowKey="user" empty=${html`<${Empty} icon="user" title="No trading IDs" />`} columns=${[
      { key: "user", label: "Trading ID", sort: true },
      { key: "stopped", label: "State", render: state },
      { key: "open_orders", label: "Open Orders", num: true, sort: true },
      { key: "stays", label: "Membership", render: standing },
      { key: "actions", num: true, render: actions },
    ]} />`;
}
