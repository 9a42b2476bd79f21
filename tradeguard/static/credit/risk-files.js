// Risk parameter files: operations load them, and managers see which is in force.
import { Callout, dateTime, html, may, mount, Page } from "../ui/index.js";
import { FileList, LINE, NewFile, nameOf, OpenFile, useFiles } from "./file-page.js";

/** @type {(label: string) => object} */
const name = (label) => ({ key: "name", label, sort: true });
const WHY = { key: "text", label: "Why" };
const KIND = {
  path: "credit/risk-files/",
  listings: {
    no_array: {
      label: "Series with no array",
      note: "Each is margined alone, at its UMR.",
      columns: [name("Series"), WHY],
    },
    old_array: {
      label: "Series that keep their array",
      note: "The file has nothing for their commodities, so an earlier file's arrays stay.",
      columns: [name("Series"), WHY],
    },
    unmatched: { label: "Matched to no series", columns: [LINE, name("Contract")] },
    unused: { label: "Not used", columns: [name("What"), { key: "text", label: "How many" }] },
  },
};

function RiskFiles() {
  const list = useFiles(KIND);
  const loads = may("run_exchange");
  const latest = list.offset === 0 && list.data?.results.find((/** @type {{ loaded: string }} */ file) => file.loaded);
  return html`<${Page} title="Risk parameter files" lead="The arrays that every account's margin is worked out from. Exchange operations load them.">
    ${latest && html`<${Callout} tone="ok">In force: <strong>${nameOf(latest)}</strong>, loaded ${dateTime(latest.loaded)}. ${latest.summary}<//>`}
    ${
      loads &&
      html`
      <${NewFile} kind=${KIND} options=${{}} hint="Fixed-width or XML, zipped or not, up to 16 MB. You see who would be short of funds first." />
      <${OpenFile} kind=${KIND} onChange=${list.reload} />`
    }
    <${FileList} list=${list} opens=${loads} />
  <//>`;
}

mount(RiskFiles);
