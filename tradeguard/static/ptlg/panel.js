// The lower half of the screen: the selected group with its tabs, or a participant's or clearer's groups.
import { tabOf } from "../limits/parts.js";
import {
  Badge, Empty, ErrorNote, html, Loading, Menu, plural, setUrlState, Table, Tabs, Title, useGroupDetail, useGroups, useLayoutEffect,
  useLive, useState, useStore, useUrlState,
} from "../ui/index.js";
import { settingItems } from "./actions.js";
import { AlertFeed } from "./alert-feed.js";
import { Blocks } from "./blocks.js";
import { Buttons } from "./buttons.js";
import { FirmState, GroupState, isComing, isStopped, select, totals, useView, viewsOf } from "./groups.js";
import { Pending } from "./pending.js";
import { saved, useGroupSettings } from "./settings.js";
import { Controls, Exposure, OrderRate, Throttle } from "./tabs/counters.js";
import { HighestUse } from "./tree.js";

/** A component whose module is loaded when it is first shown, so that the screen opens sooner. */
function later(load, name) {
  let Loaded;
  return (props) => {
    const [outcome, setOutcome] = useState();
    useLayoutEffect(() => void (Loaded ?? load().then((module) => setOutcome({ Loaded: (Loaded = module[name]) }), () => setOutcome({ failed: true }))), []);
    if (Loaded) return html`<${Loaded} ...${props} />`;
    return outcome?.failed ? html`<${Empty} icon="alert" title="This tab could not be loaded"><a href="">Load the page again</a><//>` : html`<${Loading} />`;
  };
}

const TABS = [
  { id: "exposure", label: "Intraday Exposure", Body: Exposure },
  { id: "throttle", label: "Execution Throttle", Body: Throttle },
  { id: "order_rate", label: "Order Rate", Body: OrderRate },
  { id: "position", label: "Position Limits", Body: later(() => import("./tabs/positions.js"), "Positions"), detail: true },
  { id: "limits", label: "Edit Limits", Body: later(() => import("./tabs/tradables.js"), "Tradables") },
  { id: "controls", label: "Controls", Body: Controls },
  { id: "users", label: "Users", Body: later(() => import("./tabs/users.js"), "Users"), detail: true },
  { id: "email", label: "Email Alerts", Body: later(() => import("./tabs/email.js"), "Email") },
  { id: "orders", label: "Orders", Body: later(() => import("./tabs/activity.js"), "Orders") },
  { id: "trades", label: "Trades", Body: later(() => import("./tabs/activity.js"), "Trades") },
  { id: "history", label: "History", Body: later(() => import("./tabs/history.js"), "History") },
];

/** Picks the pending changes that are shown beside a tab. A position limit is on two. */
const covers = ({ id }) => (change) => tabOf(change) === id || (id === "position" && change.family === id);

const Header = ({ target, state, summary, stopped, live = true }) => html`<header>
  <div class="grow title"><h2>${target.name}<${Title} ...${target} /></h2><span class="live-data">${state}</span><span class="hint">${summary}</span></div>
  ${live && html`<${Buttons} target=${target} stopped=${stopped} />`}
  ${settingItems(target).length > 0 && html`<${Menu} label="More for ${target.name}" items=${() => settingItems(target)} />`}
</header>`;

function GroupHeader({ ptlg }) {
  const view = useView(ptlg);
  const settings = useStore(saved, (state) => state.groups?.get(ptlg));
  return html`<${Header} target=${{ field: "ptlg", name: ptlg }} stopped=${isStopped(view)} live=${!isComing(view, settings)}
    state=${html`<${GroupState} view=${view} settings=${settings} />`} summary=${view && plural(view.open_orders, "open order")} />`;
}

function GroupPanel({ ptlg }) {
  const [asked] = useUrlState("tab");
  const setTab = (id) => setUrlState({ ptlg, tab: id === TABS[0].id ? null : id, offset: null });
  const tab = TABS.find(({ id }) => id === asked) ?? TABS[0];
  const { data, error } = useGroupSettings(ptlg);
  const settings = useStore(saved, (state) => state.specs) && data;
  const positionBlocked = useLive((state) => state.groups?.get(ptlg)?.blocks.some((block) => block.startsWith("POSITION")));
  const detail = useGroupDetail(tab.detail || positionBlocked ? ptlg : null);
  const tabs = TABS.map(({ id, label }) => {
    const count = settings?.pending.filter(covers({ id })).length;
    return { id, label, badge: count > 0 && html`<${Badge} tone="draft" title="Pending changes">${count}<//>` };
  });
  return html`
    <section class="card panel" aria-label="Selected group">
      <${GroupHeader} ptlg=${ptlg} />
      <${Blocks} ptlg=${ptlg} detail=${detail} />
      <${Tabs} label="Views of the group" tabs=${tabs} value=${tab.id} onChange=${setTab} />
      <div class="tab-body" role="tabpanel" aria-label=${tab.label}>
        ${error && html`<div class="pad"><${ErrorNote} error=${error} /></div>`}
        ${settings ? html`<${tab.Body} key=${tab.id} settings=${settings} detail=${detail} />` : !error && html`<${Loading} />`}
      </div>
    </section>
    <aside class="side" aria-label="Pending changes and alerts">${settings && html`<${Pending} settings=${settings} covers=${covers(tab)} />`}<${AlertFeed} /></aside>`;
}

function FirmPanel({ target }) {
  const views = viewsOf(useGroups(), target.field, target.name).sort((a, b) => (a.ptlg < b.ptlg ? -1 : 1));
  const sum = totals(views);
  const money = (counter, label) => ({ key: counter, label, num: true, sort: true });
  const rows = views.map((view) => ({ ...view.counters, ...view }));
  return html`<section class="card panel" aria-label="Selected firm">
    <${Header} target=${target} stopped=${sum.stopped > 0} state=${html`<${FirmState} sum=${sum} />`}
      summary="${plural(views.length, "group")}, ${plural(sum.users, "trading ID")}, ${plural(sum.open_orders, "open order")}" />
    <div class="tab-body live-data">
      <${Table} stacks label="Groups of ${target.name}" rows=${rows} rowKey="ptlg" pageSize=${25} onRow=${({ ptlg }) => select({ ptlg })} columns=${[
        { key: "ptlg", label: "Group", sort: true },
        { key: "state", label: "State", render: (view) => html`<${GroupState} view=${view} />` },
        { key: "use", label: "Highest Utilization", render: (view) => html`<${HighestUse} view=${view} />` },
        money("NET_FUTURES_LONG", "Net Futures Long"), money("NET_FUTURES_SHORT", "Net Futures Short"),
        { key: "open_orders", label: "Open Orders", num: true, sort: true },
      ]} />
    </div>
  </section>`;
}

export function Panel({ target, missing }) {
  if (target?.field === "ptlg" && !missing) return html`<${GroupPanel} key=${target.name} ptlg=${target.name} />`;
  return html`
    ${target && !missing
      ? html`<${FirmPanel} target=${target} />`
      : html`<section class="card panel" aria-label="Selected group">
          ${missing && html`<${Empty} icon="search" title="There is no ${target.name} here">It may have been deleted, or belong to another firm.<//>`}
        </section>`}
    <aside class="side" aria-label="Pending changes and alerts"><${AlertFeed} /></aside>`;
}
