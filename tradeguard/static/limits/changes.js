// Pending changes, those that wait for a confirmation, and the history.
import { api, Button, Card, confirm, dateTime, Empty, ErrorNote, html, may, Menu, mount, number, Page, Pager,
  Search, setUrlState, Table, Tabs, toast, url, useApi, useDebounced, useUrlState } from "../ui/index.js";
import { CHANGE_COLUMNS, confirmHold, expiryText, isLimit, mayBeEarly, State, whose } from "./parts.js";
import { applyNow } from "./review.js";

const PAGE = 100;
const SOURCES = { import: "Import", advice: "Advice", request: "Request", expiry: "Raise expired" };
const EMPTY = {
  pending: ["Nothing is pending", "Changes for the next day, and those that need approval, wait here."],
  held: ["Nothing to confirm", "A staged change waits here if it would undo a stop, a block or a later cut."],
  history: ["No changes yet", "Every saved change is kept here, with its author."],
};

const isOpen = (change) => change.state === "staged" || change.state === "waiting";
const mayWithdraw = (change) =>
  isOpen(change) && (may("set_limits") || (may("ask_for_limits") && change.source === "request" && change.state === "waiting"));

function Remarks({ change }) {
  const approved = change.approvers.length > 0 && `Approved by ${change.approvers.join(" and ")}.`;
  const lasts = change.loosens && isLimit(change) && expiryText(change);
  const remarks = [change.outcome, change.unfit, lasts && `${change.ended || change.outcome ? "Was to last" : "Lasts"} ${lasts}.`, approved, change.note && `“${change.note}”`].filter(Boolean);
  return html`${change.hold && html`<div class="text-warning">${change.hold}</div>`}<span class="muted">${remarks.join(" ")}</span>`;
}

function Changes() {
  const [view] = useUrlState("view", "pending");
  const [changeSet] = useUrlState("change_set");
  const [search] = useUrlState("search");
  const [offset, setOffset] = useUrlState("offset", "0");
  const query = { state: changeSet ? "" : view, change_set: changeSet, search: useDebounced(search), limit: PAGE, offset };
  const list = useApi("changes/", { query, every: 5000 });
  const held = useApi("changes/", { query: { state: "held", limit: 1 }, every: 15000 });
  const reload = () => Promise.all([list.reload(), held.reload()]);

  async function withdraw(body, what) {
    const text = `${what} Any staged change that depends on it is withdrawn too, such as the other half of a move.`;
    if (!(await confirm({ title: "Withdraw?", body: text, action: "Withdraw", danger: true }))) return;
    toast((await api.post("changes/withdraw/", body)).text);
    await reload();
  }

  const actions = (change) => html`<div class="row">
    ${change.hold && may("approve") && html`<${Button} small onClick=${() => confirmHold(change).then(reload)}>Confirm<//>`}
    <${Menu} label="More for ${change.label} of ${whose(change)}" items=${[
      { label: `Show all of set ${change.change_set}`, onClick: () => setUrlState({ change_set: change.change_set, offset: null }, { push: true }) },
      isOpen(change) && isLimit(change) && { label: "What if?", href: url("/what-if/", { change_set: change.change_set }) },
      may("set_limits") && mayBeEarly(change) && { label: "Apply now…", onClick: () => applyNow(change).then(reload) },
      change.state === "waiting" && { label: "Go to requests", href: "/requests/" },
      ...(mayWithdraw(change) ? [
        "-",
        { label: "Withdraw this change", danger: true, onClick: () => withdraw({ ids: [change.id] }, `${whose(change)}: ${change.label}.`) },
        { label: "Withdraw the whole set", danger: true, onClick: () => withdraw({ change_set: change.change_set }, `Everything pending in set ${change.change_set}.`) },
      ] : []),
    ]} />
  </div>`;
  const saved = (change) => html`${change.author}${SOURCES[change.source] && html`<span class="muted"> · ${SOURCES[change.source]}</span>`}
    <div class="hint">${dateTime(change.created)} · set ${change.change_set}</div>`;
  const columns = [
    ...CHANGE_COLUMNS,
    { key: "state", label: "State", render: (change) => html`<${State} change=${change} />` },
    { key: "author", label: "Saved by", class: "nowrap", render: saved },
    { key: "remarks", label: "Remarks", render: (change) => html`<${Remarks} change=${change} />` },
    { key: "menu", num: true, render: actions },
  ];
  const [title, text] = search || changeSet ? ["No change matches", ""] : (EMPTY[view] ?? EMPTY.pending);
  const tabs = [["pending", "Pending"], ["held", held.data?.total ? `To confirm (${number(held.data.total)})` : "To confirm"], ["history", "History"]];
  const rows = list.error && !list.data ? [] : list.data?.changes;
  return html`<${Page} title="Changes" width="wide" lead="What is staged for the day roll, what needs approval, and who changed what."
      actions=${html`<${Search} label="Group, limit, state or author" value=${search} onChange=${(next) => setUrlState({ search: next, offset: null })} />`}>
    <${ErrorNote} error=${list.error} />
    ${!changeSet && html`<${Tabs} label="Changes" tabs=${tabs} value=${view} onChange=${(next) => setUrlState({ view: next, offset: null })} />`}
    <${Card} flush title=${changeSet && `Change set ${changeSet}`}
        actions=${changeSet && html`<${Button} small onClick=${() => setUrlState({ change_set: null, offset: null }, { push: true })}>All changes<//>`}>
      <${Table} stacks label="Changes" columns=${columns} rows=${rows} rowKey="id" empty=${html`<${Empty} title=${title}>${text}<//>`} />
      <${Pager} offset=${Number(offset)} limit=${PAGE} total=${list.data?.total ?? 0} onChange=${(next) => setOffset(String(next))} />
    <//>
  <//>`;
}

mount(Changes);
