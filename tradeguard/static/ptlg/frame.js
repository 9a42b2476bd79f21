// What the Monitor and the Credit screen both have: the keys, the phone's layout and the bar of unsaved changes.
import { Button, confirm, html, openDialog, plural, toast, useEffect, useState, useStore } from "../ui/index.js";
import { review } from "./actions.js";
import { discard, draft, draftEdits } from "./draft.js";

const PHONE = matchMedia("(max-width: 760px)");
const KEYS = [
  ["/", "Search"],
  ["G", "Go to the tree"],
  ["T", "Go to the tabs"],
  ["L", "Go to the tab's limits"],
  ["B", "Go to the buttons"],
  ["↑ ↓ ← →", "Move among rows, tabs and cells"],
  ["Enter, or a digit", "Edit a cell: 25m, 1.5k, No limit"],
  ["Esc", "Leave a cell as it was"],
  ["Delete", "Undo a cell's unsaved change"],
  ["Ctrl S", "Review and save"],
  ["?", "Show these keys"],
];

/**
 * Each key moves the focus to the first of its selectors that finds something. None of them presses anything.
 * @type {Record<string, string[]>}
 */
const JUMPS = {
  "/": [".toolbar input"],
  g: [".tree tr.selected .name", ".tree .name"],
  t: ["[role=tab][aria-selected=true]"],
  l: [".tab-body [data-cell]", ".tab-body :is(button, input, select):enabled"],
  b: [".panel .buttons .btn:enabled"],
};

export const showKeys = () =>
  openDialog({
    title: "Keyboard",
    wide: false,
    body: html`<dl class="facts">${KEYS.map(([key, effect]) => html`<dt><kbd>${key}</kbd></dt><dd>${effect}</dd>`)}</dl>`,
  });

/** @param {KeyboardEvent} event */
export function onKeyDown(event) {
  if (document.querySelector("dialog[open]")) return;
  const target = /** @type {HTMLElement} */ (event.target);
  const typing = target.matches("input:not([type=checkbox]), select, textarea");
  const jump = !typing && !event.ctrlKey && !event.metaKey && !event.altKey && JUMPS[event.key.toLowerCase()];
  if (event.key === "s" && (event.ctrlKey || event.metaKey)) {
    if (typing) target.blur(); // which takes what was typed into the draft
    if (draftEdits().length) review().catch(toast.error);
  } else if (jump) {
    const found = jump.map((selector) => document.querySelector(selector)).find(Boolean);
    if (found instanceof HTMLElement) found.focus();
  } else if (event.key === "?" && !typing) showKeys();
  else return;
  event.preventDefault();
}

export function usePhone() {
  const [phone, setPhone] = useState(PHONE.matches);
  useEffect(() => PHONE.addEventListener("change", () => setPhone(PHONE.matches)), []);
  return phone;
}

export function DraftBar() {
  const count = useStore(draft, (state) => Object.keys(state.entries).length);
  if (!count) return null;
  const question = { title: `Discard ${count} unsaved changes?`, body: null, action: "Discard", danger: true };
  const drop = async () => (count === 1 || (await confirm(question))) && discard();
  return html`<div class="row draft-bar" role="group" aria-label="Unsaved changes">
    <strong role="status">${plural(count, "unsaved change")}</strong>
    <${Button} kind="quiet" onClick=${drop}>Discard<//>
    <${Button} kind="primary" onClick=${review}>Review and save<//>
  </div>`;
}
