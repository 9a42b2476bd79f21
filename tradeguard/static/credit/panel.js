// The lower half of the Credit screen: one account with its buttons and tabs, and the alerts.
import { AlertFeed } from "../ptlg/alert-feed.js";
import { Buttons, stoppedIn } from "../ptlg/buttons.js";
import { Orders, Trades } from "../ptlg/tabs/activity.js";
import { History } from "../ptlg/tabs/history.js";
import { Empty, html, live, Menu, plural, setUrlState, Tabs, useLive, useUrlState } from "../ui/index.js";
import { AccountState, select, targetOf, useAccount, useTitle } from "./accounts.js";
import { moreItems } from "./actions.js";
import { Blocks } from "./blocks.js";
import { FlattenButton } from "./flatten.js";
import { Margin, Positions } from "./holdings.js";
import { AccountLimits, AccountPending } from "./limits.js";
import { Overview } from "./overview.js";

const TABS = [
  { id: "overview", label: "Overview", Body: Overview },
  { id: "limits", label: "Limits", Body: AccountLimits },
  { id: "positions", label: "Positions", Body: Positions },
  { id: "margin", label: "Margin", Body: Margin },
  { id: "orders", label: "Orders", Body: Orders },
  { id: "trades", label: "Trades", Body: Trades },
  { id: "history", label: "History", Body: History },
];

/** @param {{account: string}} props */
function Header({ account }) {
  const [view, title] = [useAccount(account), useTitle(account)];
  const stopped = useLive(() => stoppedIn(live.get(), targetOf(account)).length > 0);
  return html`<header>
    <div class="grow title">
      <h2>${account}${title && html` <bdi>${title}</bdi>`}</h2>
      ${view && html`<span class="live-data"><${AccountState} view=${view} /></span>`}
      ${view && html`<span class="hint">${view.participant && `${view.participant}, `}${plural(view.open_orders, "open order")}</span>`}
    </div>
    <${Buttons} target=${targetOf(account)} stopped=${stopped} />
    <${FlattenButton} account=${account} />
    <${Menu} label="More for ${account}" items=${() => moreItems(account)} />
  </header>`;
}

/** @param {{account: string}} props */
function AccountPanel({ account }) {
  const [asked] = useUrlState("tab");
  const tab = TABS.find(({ id }) => id === asked) ?? TABS[0];
  /** @param {string} id */
  const setTab = (id) => setUrlState({ account, tab: id === TABS[0].id ? null : id, offset: null, before: null });
  return html`
    <${Header} account=${account} />
    <${Blocks} account=${account} />
    <${Tabs} label="Views of the account" tabs=${TABS} value=${tab.id} onChange=${setTab} />
    <div class="tab-body" role="tabpanel" aria-label=${tab.label}>
      <${tab.Body} key=${tab.id} account=${account} settings=${{ account }} />
    </div>`;
}

export const Alerts = () => html`<${AlertFeed} open=${{ account: select }} />`;

/** @param {{account?: string, missing: boolean}} props */
export const Panel = ({ account, missing }) => html`
  <section class="card panel" aria-label="Selected account">
    ${missing && html`<${Empty} icon="search" title="There is no ${account} here">It may have been deleted, or belong to another firm.<//>`}
    ${account && !missing && html`<${AccountPanel} key=${account} account=${account} />`}
  </section>
  <aside class="side" aria-label="Pending changes and alerts">
    ${account && !missing && html`<${AccountPending} account=${account} />`}
    <${Alerts} />
  </aside>`;
