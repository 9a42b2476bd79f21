// The saved settings behind the live figures, and the catalogue of limits.
import { api, createStore, loadWithSettings, may, useApi } from "../ui/index.js";

export { refreshSettings } from "../ui/index.js";

export const isManager = may("set_limits");
export const isUnit = may("ask_for_limits");

const POLL_MS = 60_000;
const RETRY_MS = 3_000;

/** `specs` maps a limit's name to its entry in the catalogue, and `groups` a group's name to its saved settings. */
export const saved = createStore({ specs: null, groups: null, participants: [], requests: 0, error: null });

/** A button is on the screen before the settings are, so what reads them only once waits for this. */
export const settingsLoaded = new Promise((resolve) => saved.subscribe(() => saved.get().groups && resolve()));

let timer, latest;

async function load() {
  clearTimeout(timer);
  const mine = (latest = Symbol());
  try {
    const [tree, catalogue] = await Promise.all([api.get("settings/"), saved.get().specs ? null : api.get("limits/catalogue/")]);
    if (mine !== latest) return;
    saved.set({
      specs: saved.get().specs ?? Object.fromEntries([...catalogue.limits, ...catalogue.account_limits].map((spec) => [spec.name, spec])),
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

export function followSettings() {
  loadWithSettings(load);
  load();
}

export const groupPath = (ptlg, rest = "") => `ptlgs/${encodeURIComponent(ptlg)}/${rest}`;

export const accountPath = (account, rest = "") => `accounts/${encodeURIComponent(account)}/${rest}`;
export const pathOf = ({ ptlg, account }, rest) => (account ? accountPath(account, rest) : groupPath(ptlg, rest));

export const useGroupSettings = (ptlg) => useApi(groupPath(ptlg, "settings/"), { every: POLL_MS });

export const spec = (name) => saved.get().specs[name];
export const specsWhere = (test, of = "of_group") => Object.values(saved.get().specs ?? {}).filter((entry) => entry[of] && test(entry));
export const specOfCounter = (counter) => specsWhere((entry) => entry.counters.includes(counter))[0];
