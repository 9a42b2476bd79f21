import {
  api,
  Badge,
  Button,
  Card,
  dateTime,
  Empty,
  ErrorNote,
  Field,
  formDialog,
  html,
  Menu,
  mount,
  number,
  Page,
  Table,
  useApi,
} from "../ui/index.js";
import { act, Reason, tell } from "./shared.js";

/** @typedef {{currency: string, rate: string, author: string, changed: string, series: number, waiting: number}} Rate */

/** @param {Rate} [row] Without one, a currency is added. */
async function setRate(row) {
  const fields = html`
    ${!row && html`<${Field} name="currency" label="Currency" required maxlength="3" hint="Its three letters, such as USD" />`}
    <${Field} name="rate" label="HKD for one ${row?.currency ?? "unit"}" required inputmode="decimal" hint="Files use it at once, and series from the next roll" />
    <${Reason} />`;
  const reply = await formDialog({
    title: row ? `Change the rate of ${row.currency}` : "Add a currency",
    submit: "Save",
    wide: false,
    initial: { rate: row?.rate ?? "" },
    fields,
    onSubmit: (/** @type {object} */ values) =>
      api.post("exchange/currencies/", { currency: row?.currency, shown: row?.rate ?? "", ...values }),
  });
  if (reply) tell(reply, "The rate is saved.");
}

/** @param {Rate} row */
const remove = ({ currency }) =>
  act({
    title: `Remove the rate of ${currency}?`,
    text: `Files with amounts in ${currency} will be refused.`,
    submit: "Remove",
    danger: true,
    path: `exchange/currencies/${currency}/delete/`,
    body: {},
    done: `${currency} has no rate now.`,
  });

/** @param {Rate} row */
const Priced = ({ series, waiting }) =>
  html`${waiting > 0 && html`<${Badge} tone="draft">${number(waiting)} to change at the roll<//> `}${number(series)}`;

function Currencies() {
  const table = useApi("exchange/currencies/", { every: 10000 });
  /** @param {Rate} row */
  const menu = (row) => {
    const items = [
      { label: "Change the rate…", onClick: () => setRate(row).then(table.reload) },
      { label: "Remove…", danger: true, onClick: () => remove(row).then(table.reload) },
    ];
    return html`<${Menu} needs="run_exchange" label="Actions for ${row.currency}" items=${items} />`;
  };
  const columns = [
    { key: "currency", label: "Currency", render: (/** @type {Rate} */ row) => html`<strong>${row.currency}</strong>` },
    { key: "rate", label: "HKD for one unit", num: true, render: (/** @type {Rate} */ row) => row.rate },
    { key: "series", label: "Series priced in it", num: true, render: Priced },
    { key: "changed", label: "Set", render: (/** @type {Rate} */ row) => dateTime(row.changed) },
    { key: "author", label: "By" },
    { key: "menu", num: true, render: menu },
  ];
  const none = html`<${Empty} title="No rates yet">A file with amounts in any currency but HKD is refused until that currency has a rate.<//>`;
  const add = html`<${Button} needs="run_exchange" kind="primary" icon="plus" onClick=${() => setRate().then(table.reload)}>Add a currency<//>`;
  return html`<${Page} title="Currencies" lead="Limits, margin and equity are in HKD. These rates convert what comes in other currencies." actions=${add}>
    <${ErrorNote} error=${table.error} />
    <${Card} flush title="Rates">
      <${Table} label="Currency rates" columns=${columns} rows=${table.data?.results} rowKey="currency" empty=${none} />
    <//>
  <//>`;
}

mount(Currencies);
