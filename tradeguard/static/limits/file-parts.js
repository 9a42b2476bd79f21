// What the pages that import a file share.
import { api, Callout, Card, ErrorNote, html, plural, Table, useEffect, useState } from "../ui/index.js";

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

/**
 * What the dry run says of this very file and query, or neither while it is read. `again` asks once more.
 * @param {string} path
 * @param {File | null} file
 * @param {object} query
 * @returns {{ preview?: any, error?: any, again: () => void }}
 */
export function usePreview(path, file, query = {}) {
  const [result, setResult] = useState(/** @type {{ file?: File, terms?: string }} */ ({}));
  const [round, setRound] = useState(0);
  const terms = JSON.stringify(query);
  useEffect(() => {
    if (!file) return undefined;
    let wanted = true;
    const show = (/** @type {object} */ outcome) => wanted && setResult({ file, terms, ...outcome });
    api.ask(path, file, { ...query, dry_run: 1 }).then(
      (preview) => show({ preview }),
      (error) => show({ error }),
    );
    return () => {
      wanted = false;
    };
  }, [file, terms, round]);
  return { ...(result.file === file && result.terms === terms ? result : {}), again: () => setRound(round + 1) };
}
