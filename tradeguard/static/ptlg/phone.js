// The phone's view: a card for each participant and group, with Kill Switch one tap from its confirmation.
import { Button, Empty, html, Icon, Loading, Menu, plural, Title, useGroups, useLive, useStore } from "../ui/index.js";
import { rowItems } from "./actions.js";
import { press, switchedOff, WhyRefused } from "./buttons.js";
import { FirmState, GroupState, isComing, select, shortName, totals, treeRows, viewsOf } from "./groups.js";
import { isUnit, saved } from "./settings.js";
import { HighestUse } from "./tree.js";

const MOST_CARDS = 60;

function Kill({ target, kind, children }) {
  const off = useLive(switchedOff);
  return html`<${Button} needs="halt" kind=${kind} class="kill" icon="power" disabled=${off} label="Kill Switch for ${target.name}"
    onClick=${() => void press("kill", target)}>${children}${off && " is off"}<//>`;
}

function FirmCard({ row, views }) {
  const sum = totals(views);
  return html`<section class="phone-firm" aria-label=${row.name}>
    <div class="row">
      <h2>${row.name}<${Title} ...${row} /></h2><span class="grow live-data"><${FirmState} sum=${sum} /></span>
      <${Menu} label="Actions for ${row.name}" items=${() => rowItems(row)} />
    </div>
    ${row.field === "participant" && html`<${Kill} target=${row} kind="danger">Kill Switch<//><${WhyRefused} />`}
  </section>`;
}

function GroupCard({ row, view }) {
  const settings = useStore(saved, (state) => state.groups?.get(row.name));
  return html`<section class="card phone-group" aria-label=${row.name}>
    <div class="row">
      <button type="button" class="name grow" aria-label=${row.name} onClick=${() => select({ ptlg: row.name })}>${shortName(row.group)}<${Title} ...${row} /><${Icon} name="right" /></button>
      <span class="live-data"><${GroupState} view=${view} settings=${settings} /></span>
    </div>
    <div class="live-data"><${HighestUse} view=${view} /></div>
    <div class="row">
      <span class="hint grow">${view && plural(view.open_orders, "open order")}</span>
      ${!isComing(view, settings) && html`<${Kill} target=${row}>Kill Switch<//>`}
      <${Menu} label="Actions for ${row.name}" items=${() => rowItems(row)} />
    </div>
  </section>`;
}

export function PhoneList({ groups, none }) {
  const views = useGroups();
  if (!groups) return html`<${Loading} />`;
  if (!groups.length) return html`<${Empty} title=${none || "No groups yet"} />`;
  const rows = treeRows(groups, new Set()).filter((row) => row.field !== "clearer" || !isUnit);
  return html`<div class="stack">
    ${rows.slice(0, MOST_CARDS).map((row) => (row.group
      ? html`<${GroupCard} key=${row.key} row=${row} view=${views?.get(row.name)} />`
      : html`<${FirmCard} key=${row.key} row=${row} views=${viewsOf(views, row.field, row.name)} />`))}
    ${rows.length > MOST_CARDS && html`<p class="hint">There are more. Search to find them.</p>`}
  </div>`;
}
