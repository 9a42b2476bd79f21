import { html, Select, useGroups } from "../ui/index.js";

/** Today's groups, and the one in the address even if it has since been deleted. */
export function GroupFilter({ value, onChange }) {
  const names = [...new Set([...(useGroups()?.keys() ?? []), value].filter(Boolean))].sort();
  return html`<${Select} label="Group" codes="ptlg" placeholder="All groups" options=${names} value=${value} onChange=${onChange} />`;
}
