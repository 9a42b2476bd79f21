// The dialog for the display name of a firm, a group or a trading ID.
import { api, Field, formDialog, html, loadTitles, may, titleOf } from "../ui/index.js";

/** @type {Record<string, string[]>} */
const NEEDS = {
  clearer: ["run_exchange"],
  participant: ["run_exchange"],
  ptlg: ["set_limits"],
  user: ["run_exchange", "set_limits"],
};

/** @param {string} field @param {string} name */
const rename = (field, name) =>
  formDialog({
    title: `Display name of ${name}`,
    wide: false,
    initial: { title: titleOf(field, name) },
    fields: html`<${Field} name="title" label="Display name" maxlength="100"
      hint="In any script. It stands beside the code, which never changes." />`,
    /** @param {{ title: string }} values */
    onSubmit: ({ title }) => api.post("titles/", { of: field, name, title }).then(loadTitles),
  });

/** The item for a menu, or none if this login may not. @param {string} field @param {string} name */
export const renameItems = (field, name) =>
  NEEDS[field]?.some(may) ? [{ label: "Display name…", onClick: () => rename(field, name) }] : [];
