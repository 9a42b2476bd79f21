// Every refusal, level, button and change of a group's or an account's day, with Why? where there is something to explain.
import { Records } from "../../reports/records.js";
import { ErrorNote, html, useApi, useUrlState } from "../../ui/index.js";

export function History({ settings }) {
  const [before] = useUrlState("before");
  const { data, error } = useApi("audit/", { query: { ptlg: settings.ptlg, account: settings.account, before, limit: 50 }, every: 3000 });
  return html`
    ${error && html`<div class="pad"><${ErrorNote} error=${error} /></div>`}
    <${Records} firms page=${data} empty="Nothing has happened to this ${settings.account ? "account" : "group"} today" />`;
}
