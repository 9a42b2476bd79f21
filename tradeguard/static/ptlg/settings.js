// The saved settings behind the live figures, and the catalogue of limits.
import { alerts, api, createStore, live, may, useApi, useEffect, useRef, useStore } from "../ui/index.js";

export const isManager = may("set_limits");
export const isUnit = may("ask_for_limits");

const POLL_MS = 60_000;
const RETRY_MS = 3_000;
// The engine takes a change a moment before the database records that it has.
const SETTLE_MS = 400;

/** `specs` maps a limit's name to its entry in the catalogue, and `groups` a group's name to its saved settings. */
export const saved = createStore({ specs: null, groups: null, participants: [], requests: 0, error: null, revision: 0 });

let timer, latest;

async function load() {
  clearTimeout(timer);
  const mine = (latest = Symbol());
  try {
    const [tree, catalogue] = await Promise.all([api.get("settings/"), saved.get().specs ? null : api.get("limits/catalogue/")]);
    if (mine !== latest) return;
    saved.set({
      specs: saved.get().specs ?? Object.fromEntries(catalogue.limits.map((spec) => [spec.name, spec])),
      groups: new Map(tree.groups.map((group) => [group.ptlg, group])),
      participants: tree.participants,
      requests: tree.requests,
      error: null,
    });
  } catch (error) {
    if (mine === latest) saved.set({ error });
  }
  if (mine === latest) timer = setTimeout(load, saved.get().error ? RETRY_MS : POLL_MS);
}

/** Loads the tree's settings again, and with them those of the open group. */
export function refreshSettings() {
  saved.set({ revision: saved.get().revision + 1 });
  return load();
}

export function followSettings() {
  let waiting;
  function follow(store, mark) {
    let seen = mark(store.get());
    store.subscribe(() => {
      const [before, now] = [seen, (seen = mark(store.get()))];
      if (now === before || before === null) return;
      waiting ??= setTimeout(() => {
        waiting = null;
        refreshSettings();
      }, SETTLE_MS);
    });
  }
  follow(live, (state) => state.limitChanges);
  // The engine never hears of a request or its answer, but each is an alert.
  follow(alerts, ({ list }) => list && list.find((alert) => alert.level === "info")?.id);
  addEventListener("focus", refreshSettings);
  load();
}

export const groupPath = (ptlg, rest = "") => `ptlgs/${encodeURIComponent(ptlg)}/${rest}`;

export function useGroupSettings(ptlg) {
  const result = useApi(groupPath(ptlg, "settings/"), { every: POLL_MS });
  const revision = useStore(saved, (state) => state.revision);
  const first = useRef(revision);
  useEffect(() => void (revision !== first.current && result.reload()), [revision]);
  return result;
}

export const spec = (name) => saved.get().specs[name];
export const specsWhere = (test) => Object.values(saved.get().specs ?? {}).filter(test);
export const specOfCounter = (counter) => specsWhere((entry) => entry.counters.includes(counter))[0];
