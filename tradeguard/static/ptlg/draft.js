// The user's unsaved changes. They are kept apart from live state, so no push overwrites them, and they survive a reload.
import { holderOf } from "../limits/parts.js";
import { createStore, me, useStore } from "../ui/index.js";

const STORAGE_KEY = `tradeguard.draft.1.${me.username}`;

function restore() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY)) ?? {};
  } catch {
    return {};
  }
}

/** `entries` maps a setting's key to {edit, old}; `versions` holds each group's version when its first edit began. */
export const draft = createStore({ entries: {}, versions: {}, ...restore() });

draft.subscribe(() => {
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(draft.get()));
  } catch {
    // Storage is full or off: the draft lasts as long as the page.
  }
});

export const keyOf = ({ kind, tradable, name, effective, ...whose }) => JSON.stringify([kind, holderOf(whose), tradable || "", name || "", effective]);

function replace(entries, versions) {
  const edited = new Set(Object.values(entries).map(({ edit }) => holderOf(edit)));
  draft.set({ entries, versions: Object.fromEntries(Object.entries(versions).filter(([ptlg]) => edited.has(ptlg))) });
}

/** Adds {edit, old, version} items. One that goes back to its old value leaves the draft. */
export function stage(...items) {
  const entries = { ...draft.get().entries };
  const versions = { ...draft.get().versions };
  for (const { edit, old, version } of items) {
    if (edit.value === old) delete entries[keyOf(edit)];
    else entries[keyOf(edit)] = { edit, old };
    if (version !== undefined) versions[holderOf(edit)] = Math.min(version, versions[holderOf(edit)] ?? version);
  }
  replace(entries, versions);
}

export function unstage(...edits) {
  const gone = new Set(edits.map(keyOf));
  replace(Object.fromEntries(Object.entries(draft.get().entries).filter(([key]) => !gone.has(key))), draft.get().versions);
}

export const discard = () => replace({}, {});
export const keepOnly = ({ edits, versions }) => replace(Object.fromEntries(edits.map(({ old, ...edit }) => [keyOf(edit), { edit, old }])), versions);
export const draftEdits = () => Object.values(draft.get().entries).map(({ edit }) => edit);

export const useDrafted = (setting) => useStore(draft, (state) => state.entries[keyOf(setting)]?.edit.value);

/** The drafted edits of one kind for a group. */
export function useDraftOf(ptlg, kind) {
  useStore(draft, (state) => state.entries);
  return draftEdits().filter((edit) => edit.ptlg === ptlg && edit.kind === kind);
}
