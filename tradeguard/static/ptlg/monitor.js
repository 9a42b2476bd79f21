// The main screen.
import {
  api, Badge, Button, ErrorNote, html, live, mount, plural, Search, Segmented, stylesheet, useEffect,
  useLive, useMemo, useRef, useState, useStore, useUrlState, watchGroups,
} from "../ui/index.js";
import { addGroup } from "./actions.js";
import { AlertFeed } from "./alert-feed.js";
import { DraftBar, onKeyDown, showKeys, usePhone } from "./frame.js";
import { listGroups, matches, needsAttention, select, totals } from "./groups.js";
import { Panel } from "./panel.js";
import { PhoneList } from "./phone.js";
import { ranked, trouble } from "./ranking.js";
import { Receipts } from "./receipts.js";
import { followSettings, isManager, saved } from "./settings.js";
import { Splitter } from "./splitter.js";
import { sortGroups, Tree } from "./tree.js";

/** Each group's trading IDs, fetched once someone searches. */
function useTradingIds(wanted) {
  const [ids, setIds] = useState({});
  useEffect(() => {
    if (!wanted) return;
    const byGroup = (participants) => Object.assign({}, ...participants.map((participant) => participant.groups));
    api.get("participants/").then((participants) => setIds(byGroup(participants)), () => {}); // names alone still match
  }, [wanted]);
  return ids;
}

/** All the groups, and those that pass the filters. It changes when the lists do, not with every tick of a counter. */
function useGroupLists(query, troubledOnly) {
  const settings = useStore(saved, (state) => state.groups);
  const names = useLive(({ groups }) => groups && [...groups.keys()].join("\n"));
  const savedNames = settings && [...settings.keys()].join("\n");
  const ids = useTradingIds(query !== "");
  const all = useMemo(() => (names === null && !settings ? null : listGroups(live.get().groups, settings)), [names, savedNames]);
  const passes = (group, view) => (!troubledOnly || needsAttention(view)) && matches(group, query, { view, settings: settings?.get(group.ptlg), ids: ids[group.ptlg] });
  const passing = useLive(({ groups }) => (query || troubledOnly) && all?.map((group) => Number(passes(group, groups?.get(group.ptlg)))).join(""));
  const shown = useMemo(() => (passing ? all.filter((_, index) => passing[index] === "1") : all), [all, passing]);
  return [all, shown];
}

/** The group that the screen opens on: the one in most trouble. It is chosen once, so that the buttons keep their target. */
function useOpeningGroup(all) {
  const chosen = useRef();
  const known = useLive(({ groups }) => groups !== null);
  const lost = useLive(({ feed }) => feed === "lost");
  if (!known) return lost ? all?.[0]?.ptlg : undefined;
  const views = live.get().groups;
  if (!all?.some(({ ptlg }) => ptlg === chosen.current)) {
    chosen.current = ranked(all ?? [], ({ ptlg }) => (views.has(ptlg) ? trouble(views.get(ptlg)) : -1))[0]?.ptlg;
  }
  return chosen.current;
}

function useTarget() {
  const asked = ["ptlg", "participant", "clearer"].map((field) => ({ field, name: useUrlState(field)[0] }));
  return asked.find(({ name }) => name);
}

function HaltedAccounts() {
  const [stopped, blocked] = ["STOP", "LOSS"].map((block) => useLive((state) => state.account_blocks?.[block]));
  const link = (count, tone, word) => count > 0 && html`<a class="badge ${tone}" href="/credit/?show=attention">${plural(count, "account")} ${word}</a>`;
  return [link(stopped, "stopped", "stopped"), link(blocked, "breach", "blocked")];
}

function Summary() {
  const counts = useLive(({ groups }) => {
    if (!groups) return null;
    const { stopped, blocked, warnings, notices } = totals(groups.values());
    return [groups.size, stopped, blocked, warnings, notices].join();
  });
  const requests = useStore(saved, (state) => state.requests);
  const [groups, stopped, blocked, warnings, notices] = counts?.split(",").map(Number) ?? [];
  useEffect(() => {
    const trouble = [stopped && `${stopped} stopped`, blocked && `${blocked} blocked`].filter(Boolean).join(", ");
    document.title = `${trouble && `(${trouble}) `}Monitor · TradeGuard`;
  }, [stopped, blocked]);
  return html`<div class="row grow summary live-data">${counts && html`
    <span class="muted">${plural(groups, "group")}</span>
    ${stopped > 0 && html`<${Badge} tone="stopped">${stopped} stopped<//>`}
    ${blocked > 0 && html`<${Badge} tone="breach">${blocked} blocked<//>`}
    ${warnings > 0 && html`<${Badge} tone="warning">${plural(warnings, "warning")}<//>`}
    ${notices > 0 && html`<${Badge} tone="notice">${plural(notices, "notice")}<//>`}`}
    <${HaltedAccounts} />
    ${requests > 0 && html`<a class="small" href="/requests/">${plural(requests, "request")} waiting</a>`}
  </div>`;
}

function Monitor() {
  const phone = usePhone();
  const [query, setQuery] = useUrlState("q");
  const [show, setShow] = useUrlState("show", "all");
  const [sort] = useUrlState("sort");
  const [all, shown] = useGroupLists(query.trim(), show === "attention");
  const error = useStore(saved, (state) => state.error);
  const complete = useStore(saved, (state) => state.groups !== null);
  const asked = useTarget();
  const opening = useOpeningGroup(all);
  const target = asked ?? (!phone && opening ? { field: "ptlg", name: opening } : undefined);
  const missing = Boolean(asked && complete && !all.some((group) => group[asked.field] === asked.name));
  function openFirst(event) {
    if (event.key !== "Enter" || !shown?.length) return;
    select({ ptlg: sortGroups(shown, live.get().groups, sort)[0].ptlg });
    event.target.blur(); // so that the next key is a shortcut, and not more of the search
  }
  const search = html`<${Search} label="Find a group or trading ID" value=${query} onChange=${setQuery} onKeyDown=${openFirst} />`;
  const which = html`<${Segmented} label="Which groups" options=${[["all", "All"], ["attention", "Needs attention"]]} value=${show} onChange=${setShow} />`;
  const none = query.trim() ? "No group matches" : show === "attention" && "No group needs attention";
  const failure = error && error.status !== 0 && html`<${ErrorNote} error=${{ message: `Settings could not be loaded. ${error.message}` }} />`;

  if (phone) {
    return html`<div class="monitor phone">
      <h1 class="sr-only">Monitor</h1>
      <${Receipts} />${failure}
      ${target
        ? html`<div><${Button} kind="quiet" icon="left" onClick=${() => select({})}>All groups<//></div><${Panel} target=${target} missing=${missing} />`
        : html`<div class="row toolbar">${(all?.length > 6 || query) && search}${which}<${HaltedAccounts} /></div>
            <${PhoneList} groups=${shown} none=${none} /><${AlertFeed} />`}
      <${DraftBar} />
    </div>`;
  }
  return html`<div class="monitor">
    <div class="row toolbar">
      <h1>Monitor</h1>
      ${search}
      ${which}
      <${Summary} />
      <${DraftBar} />
      ${isManager && html`<${Button} icon="plus" onClick=${() => addGroup(all?.find((group) => group[target?.field] === target?.name)?.participant)}>Add group<//>`}
      <${Button} kind="quiet" icon="info" label="Keyboard shortcuts" onClick=${showKeys} />
    </div>
    ${failure}
    <section class="card tree-card" aria-label="Groups"><${Tree} groups=${shown} selected=${target} none=${none} /></section>
    <${Splitter} />
    <div class="lower"><${Panel} target=${target} missing=${missing} /></div>
    <${Receipts} />
  </div>`;
}

watchGroups();
followSettings();
addEventListener("keydown", onKeyDown);
await stylesheet(new URL("./monitor.css", import.meta.url));
mount(Monitor);
