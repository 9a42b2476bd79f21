// What the pages that import a file share.
import { Callout, Card, ErrorNote, html, plural, Table } from "../ui/index.js";

const MAX_BYTES = 16 * 1024 * 1024;

/** @param {{ error: { data?: { faults?: { line: number, text: string }[] } } }} props */
export function Faults({ error }) {
  const faults = error.data?.faults;
  if (!faults?.[0].line) return html`<${ErrorNote} error=${faults ? { lines: [faults[0].text] } : error} />`;
  const columns = [
    { key: "line", label: "Line", num: true, width: "5em" },
    { key: "text", label: "Fault" },
  ];
  return html`
    <${Callout} tone="breach" role="alert">The file has ${plural(faults.length, "fault")}, so none of it can be imported. Correct it and choose it again.<//>
    <${Card} flush title="Faults"><${Table} label="Faults" columns=${columns} rows=${faults} /><//>`;
}

/**
 * The file's bytes are kept, so that what is imported is what was previewed, even if it is saved again meanwhile.
 * @param {File} file
 */
export async function snapshot(file) {
  return new File([await file.slice(0, MAX_BYTES + 1).arrayBuffer()], file.name);
}
