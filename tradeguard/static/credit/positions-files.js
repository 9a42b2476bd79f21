// The morning's file of positions and equity.
import { apiUrl, Field, html, Menu, mount, Page, useState } from "../ui/index.js";
import { ACCOUNT, amount, FileList, LINE, NewFile, OpenFile, useFiles } from "./file-page.js";

const SERIES = { key: "name", label: "Series", class: "mono", sort: true };
const CHANGE = [
  amount("old", "Carried over"),
  amount("new", "With the file"),
  { key: "text", label: "Note", class: "muted" },
];
const KIND = {
  path: "credit/positions-files/",
  listings: {
    position: { label: "Positions", columns: [LINE, ACCOUNT, SERIES, ...CHANGE] },
    equity: { label: "Equity", columns: [LINE, ACCOUNT, ...CHANGE] },
    price: {
      label: "Prices",
      note: "Today's profit is counted from these.",
      columns: [LINE, ACCOUNT, SERIES, ...CHANGE],
    },
  },
};
const AFTER_HOURS = [
  ["excluded", "No: add that session's trades and their profit"],
  ["included", "Yes: take the file as it is"],
];
const ACCOUNTS = [
  ["all", "In all of the firm's accounts"],
  ["named", "Only in the accounts that the file names"],
];

function PositionsFiles() {
  const list = useFiles(KIND);
  const [afterHours, setAfterHours] = useState("");
  const [accounts, setAccounts] = useState("all");
  /** @type {(label: string, form: string) => object} */
  const link = (label, form) => ({ label, icon: "download", href: apiUrl(`credit/positions.${form}`, {}) });
  const download = html`<${Menu} items=${[link("Excel", "xlsx"), link("CSV", "csv")]} icon="download">Export what we hold<//>`;
  return html`<${Page} title="Morning's file" actions=${download}
      lead="The positions and equity that the day begins with. Today's trades stay on top of them. A file is loaded whole or not at all.">
    <${NewFile} kind=${KIND} options=${afterHours ? { after_hours: afterHours, accounts } : null} accept=".csv,.txt,.tsv,.xlsx"
        hint="CSV or xlsx, up to 16 MB, with the columns Account, Series, Quantity, Price, Equity and Currency. You see every difference first.">
      <div class="row">
        <${Field} type="select" label="Does the file include the last after-hours session?" placeholder="Choose…"
          options=${AFTER_HOURS} value=${afterHours} onChange=${setAfterHours} />
        <${Field} type="select" label="Positions that it leaves out become 0" options=${ACCOUNTS} value=${accounts} onChange=${setAccounts} />
      </div>
    <//>
    <${OpenFile} kind=${KIND} onChange=${list.reload} />
    <${FileList} list=${list} opens />
  <//>`;
}

mount(PositionsFiles);
