// What operations' pages share: paged lists, and dialogs that ask for a reason.
import { api, Callout, Field, formDialog, html, Pager, toast, useApi, useDebounced, useEffect, useState, useUrlState } from "../ui/index.js";

const PAGE = 100;

/** A searched list that the server pages. `pager` is its Pager. */
export function useList(path, filters = {}) {
  const [q, setQ] = useUrlState("q");
  const [offset, setOffset] = useState(0);
  const query = { ...filters, q: useDebounced(q) };
  useEffect(() => setOffset(0), Object.values(query));
  const list = useApi(path, { query: { ...query, offset, limit: PAGE }, every: 10000 });
  const pager = list.data && html`<${Pager} offset=${offset} limit=${PAGE} total=${list.data.total} onChange=${setOffset} />`;
  return { ...list, rows: list.error ? (list.data?.results ?? []) : list.data?.results, q, setQ, pager };
}

/** Every name in a list, for a picker. */
export async function names(path) {
  const found = [];
  for (let total = 1; found.length < total; ) {
    const page = await api.get(path, { offset: found.length, limit: 1000 });
    found.push(...page.results.map((row) => row.name));
    total = page.results.length ? page.total : 0;
  }
  return found;
}

export const Reason = ({ optional }) => html`
  <${Field} name="reason" label=${optional ? "Reason (optional)" : "Reason"} required=${!optional} maxlength="500"
    hint="Kept in the exchange audit" />`;

export function tell(reply, done, waiting = "Saved, but not in force yet: it waits for the engine.") {
  if (reply.in_force === false) toast(waiting, { tone: "warning" });
  else if (done) toast(done);
}

/** Asks for a reason and posts it, with `body`. Resolves with the reply, or undefined if the user cancels. */
export async function act({ title, text, warnings = [], submit, danger, path, body, done, waiting = undefined }) {
  const fields = html`${text && html`<p>${text}</p>`}${warnings.map((each) => html`<${Callout} tone="warning">${each}<//>`)}<${Reason} />`;
  const reply = await formDialog({ title, submit, danger, fields, onSubmit: (values) => api.post(path, { ...body, ...values }) });
  if (reply) tell(reply, done, waiting);
  return reply;
}
