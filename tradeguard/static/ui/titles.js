// Display names, which stand beside the codes of firms, groups and trading IDs. A page works without them.
import { api } from "./api.js";
import { createStore, settingsChanged, useStore } from "./hooks.js";
import { html } from "./preact.js";

/** By the field that names each kind in a command: clearer, participant, ptlg or user. Then by code. */
const titles = createStore({});
let asked = 0;

export async function loadTitles() {
  const turn = ++asked;
  const found = await api.get("titles/").catch(() => null);
  if (found && turn === asked && JSON.stringify(found) !== JSON.stringify(titles.get())) titles.set(found);
}

export function followTitles() {
  settingsChanged.subscribe(loadTitles);
  loadTitles();
}

/** @param {string | undefined} field @param {string} name @returns {string} */
export function titleOf(field, name) {
  const known = (field && titles.get()[field]) || {};
  return Object.hasOwn(known, name) ? known[name] : "";
}

/** Draws a component again when a name changes. */
export const useTitles = () => useStore(titles);

/** For where only text can go. @param {string | undefined} field @param {string} name */
export const withTitle = (field, name) => `${name} ${titleOf(field, name)}`.trim();

/** What follows a code. @param {{ field: string, name: string }} props */
export function Title({ field, name }) {
  const title = useStore(titles, () => titleOf(field, name));
  return title ? html`${" "}<bdi class="display-name">${title}</bdi>` : null;
}
