// An account's limits, edited in place as a group's are, and the trading IDs whose default it is.
import { Warnings } from "../limits/parts.js";
import { moveAmongCells, SettingCell } from "../ptlg/cell.js";
import { draft } from "../ptlg/draft.js";
import { Pending } from "../ptlg/pending.js";
import { accountPath, isManager, saved, specsWhere } from "../ptlg/settings.js";
import { LimitTable } from "../ptlg/tabs/limit-table.js";
import { Button, html, Loaded, Loading, useApi, useState, useStore } from "../ui/index.js";
import { chooseUsers } from "./account-actions.js";

/** @typedef {import("./account-actions.js").Settings} Settings */
/** @typedef {{name: string, label: string, help: string, family: string, per_tradable: boolean}} Spec */

const POLL_MS = 60_000;
const DAYS = [
  ["intraday", ""],
  ["next_day", ", next day"],
];

/** @param {boolean} perTradable @returns {Spec[]} */
const specs = (perTradable) =>
  specsWhere((/** @type {Spec} */ entry) => entry.per_tradable === perTradable, "of_account");

/** @param {{settings: Settings}} props */
function Tradables({ settings }) {
  const [added, setAdded] = useState(/** @type {string[]} */ ([]));
  /** @type {{edit: {account?: string, tradable?: string}}[]} */
  const entries = Object.values(useStore(draft).entries);
  const drafted = entries.flatMap(({ edit }) => (edit.account === settings.account && edit.tradable) || []);
  const stored = Object.keys({ ...settings.tradables, ...settings.next_day.tradables });
  const tradables = [...new Set([...stored, ...drafted, ...added])].sort();
  const columns = specs(true).flatMap((entry) => DAYS.map(([when, day]) => ({ ...entry, when, day })));
  async function add() {
    const { pickTradables } = await import("../ptlg/dialogs/tradables.js");
    setAdded([...added, ...((await pickTradables(tradables, "Limit positions in")) ?? [])]);
  }
  /** @param {string} tradable */
  const row = (tradable) => html`<tr key=${tradable}>
    <th scope="row">${tradable}</th>
    ${columns.map(({ name, when }) => html`<td class="num editable"><${SettingCell} settings=${settings} name=${name} tradable=${tradable} when=${when} /></td>`)}
  </tr>`;
  const table = html`<div class="table-wrap" tabindex="0" role="group" aria-label="Position limits">
    <table class="table matrix" aria-label="Position limits" onKeyDown=${moveAmongCells}>
      <thead><tr>
        <th scope="col">Tradable</th>
        ${columns.map(({ label, help, day }) => html`<th scope="col" class="num" title=${help}>${label}${day}</th>`)}
      </tr></thead>
      <tbody>${tradables.map(row)}</tbody>
    </table>
  </div>`;
  return html`
    <div class="row tab-tools">
      <strong>Position limits</strong>
      <span class="hint grow">${tradables.length ? "In contracts, overnight positions and open orders included." : "None is set."}</span>
      ${isManager && html`<${Button} small icon="plus" onClick=${add}>Add tradables<//>`}
    </div>
    ${tradables.length > 0 && table}`;
}

/** @param {{settings: Settings}} props */
const Users = ({ settings }) => html`<div class="row tab-tools">
  <strong>Default account of</strong>
  <span class="grow">${settings.users.join(", ") || html`<span class="hint">No trading ID. Orders come here only by naming it.</span>`}</span>
  <${Button} needs="set_clearer" small icon="user" onClick=${() => chooseUsers(settings)}>Choose trading IDs<//>
</div>`;

/** @param {string} account */
const useSettings = (account) => useApi(accountPath(account, "settings/"), { every: POLL_MS });

/** @param {{account: string}} props */
export function AccountLimits({ account }) {
  const from = useSettings(account);
  if (!useStore(saved).specs) return html`<${Loading} />`;
  // The levels of alerts come last, as they do for a group.
  const names = specs(false)
    .sort((a, b) => Number(a.family === "alerts") - Number(b.family === "alerts"))
    .map(({ name }) => name);
  /** @param {Settings} settings */
  const body = (settings) => html`
    ${settings.warnings.length > 0 && html`<div class="pad"><${Warnings} warnings=${settings.warnings} /></div>`}
    <${LimitTable} label="Limits of the account" settings=${settings} names=${names} />
    <${Tradables} settings=${settings} />
    ${settings.participant && html`<${Users} settings=${settings} />`}`;
  return html`<${Loaded} from=${from}>${body}<//>`;
}

/** What is staged, waits for approval or will expire. @param {{account: string}} props */
export function AccountPending({ account }) {
  const { data } = useSettings(account);
  return useStore(saved).specs && data ? html`<${Pending} settings=${data} covers=${() => true} />` : null;
}
