// Edit Limits: a group's tradables, each with its size, price and position limits.
import { Badge, Button, cx, Empty, html, Menu, Pager, pageWithRows, Search, Segmented, useState, useUrlState } from "../../ui/index.js";
import { askForLimit } from "../actions.js";
import { moveAmongCells, ownLimit, SettingCell, settingText } from "../cell.js";
import { draftEdits, stage, unstage, useDraftOf } from "../draft.js";
import { isManager, isUnit, specsWhere } from "../settings.js";

const PAGE = 50;
const FAMILY_ORDER = ["size", "position", "controls"];

function list(settings, tradable, value) {
  const { ptlg, version, next_day } = settings;
  const old = Number(tradable in next_day.tradables);
  if (!value) unstage(...draftEdits().filter((edit) => edit.ptlg === ptlg && edit.tradable === tradable && edit.effective === "next_day"));
  stage({ edit: { kind: "tradable", ptlg, tradable, effective: "next_day", value }, old, version });
}

async function addTradables(settings, listed, showNextDay) {
  const { pickTradables } = await import("../dialogs/tradables.js");
  const picked = await pickTradables(listed);
  picked?.forEach((tradable) => list(settings, tradable, 1));
  if (picked) showNextDay();
}

function Row({ settings, tradable, specs, when, stays, drafted }) {
  const today = tradable in settings.tradables;
  const note = today ? !stays && "Removed at the roll" : "From the next day";
  const usable = when === "next_day" ? stays : today;
  const items = isManager
    ? [{ label: stays ? "Remove from the next day" : "Keep it", icon: stays ? "trash" : "undo", onClick: () => list(settings, tradable, Number(!stays)) }]
    : [{ label: "Ask for a higher limit…", onClick: () => askForLimit({ ptlg: settings.ptlg, name: "MAX_SIZE", tradable }) }];
  const own = (name) => when === "intraday" && ownLimit(settings, name, tradable) !== undefined
    && html`<span class="own" title="The Trading Unit's own lower limit">Own ${settingText(name, ownLimit(settings, name, tradable))}</span>`;
  return html`<tr class=${cx(drafted && "drafted-row")}>
    <th scope="row"><span class="node">
      <span class="grow">${tradable} ${note && html`<${Badge} tone="draft" title=${note}>${today ? "Removed" : "New"}<//>`}</span>
      ${(isManager || (isUnit && today)) && html`<${Menu} label="Actions for ${tradable}" items=${items} />`}
    </span></th>
    ${specs.map(({ name }) => html`<td class="num editable">
      ${usable && html`<${SettingCell} key=${when} settings=${settings} name=${name} tradable=${tradable} when=${when} showSame />${own(name)}`}
    </td>`)}
  </tr>`;
}

export function Tradables({ settings }) {
  const choices = [["intraday", "Today"], isUnit && ["own", "Own limits"], ["next_day", "Next day"]].filter(Boolean);
  const [asked, setWhen] = useUrlState("when", settings.new ? "next_day" : "intraday");
  const when = choices.some(([value]) => value === asked) ? asked : "intraday";
  const [query, setQuery] = useState("");
  const [wanted, setOffset] = useState(0);
  const drafted = new Map(useDraftOf(settings.ptlg, "tradable").map((edit) => [edit.tradable, edit.value]));
  const stays = (tradable) => Boolean(drafted.get(tradable) ?? tradable in settings.next_day.tradables);
  const all = [...new Set([...Object.keys(settings.tradables), ...Object.keys(settings.next_day.tradables), ...drafted.keys()])].sort();
  const found = all.filter((tradable) => tradable.toLowerCase().includes(query.trim().toLowerCase()));
  const offset = pageWithRows(wanted, PAGE, found.length);
  const specs = specsWhere((entry) => entry.per_tradable).sort((a, b) => FAMILY_ORDER.indexOf(a.family) - FAMILY_ORDER.indexOf(b.family));
  return html`
    <div class="row tab-tools">
      <${Segmented} label="Which limits" options=${choices} value=${when} onChange=${setWhen} />
      ${all.length > 8 && html`<${Search} label="Find a tradable" value=${query} onChange=${(text) => (setQuery(text), setOffset(0))} />`}
      <span class="hint grow tab-note">In contracts; the collar in basis points. Tradables come and go at the day roll.</span>
      ${isManager && !settings.deleted && html`
        <${Button} icon="plus" onClick=${() => addTradables(settings, all.filter(stays), () => setWhen("next_day"))}>Add tradables<//>`}
    </div>
    ${!found.length && html`<${Empty} title=${all.length ? "No tradable matches" : "No tradables"}>
      ${!all.length && "Without one, this group's orders have no size or position limit."}
    <//>`}
    ${found.length > 0 && html`<div class="table-wrap" tabindex="0" role="group" aria-label="Limits of each tradable">
      <table class="table matrix" aria-label="Limits of each tradable" onKeyDown=${moveAmongCells}>
        <thead><tr><th scope="col">Tradable</th>${specs.map((entry) => html`<th scope="col" class="num" title=${entry.help}>${entry.label.replace("Maximum", "Max")}</th>`)}</tr></thead>
        <tbody>${found.slice(offset, offset + PAGE).map((tradable) => html`
          <${Row} key=${tradable} settings=${settings} tradable=${tradable} specs=${specs} when=${when} stays=${stays(tradable)} drafted=${drafted.has(tradable)} />`)}
        </tbody>
      </table>
    </div>`}
    <${Pager} offset=${wanted} limit=${PAGE} total=${found.length} onChange=${setOffset} />`;
}
