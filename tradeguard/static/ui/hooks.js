// Loading, polling, shared stores and state that lives in the address bar.
import { api, apiUrl } from "./api.js";
import { pageWithRows } from "./pages.js";
import { useCallback, useEffect, useLayoutEffect, useReducer, useRef, useState } from "./preact.js";

/** A value that components share. `set` merges its argument into a new state. */
export function createStore(state) {
  const listeners = new Set();
  return {
    get: () => state,
    set(changes) {
      state = { ...state, ...changes };
      listeners.forEach((listener) => listener());
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

/** Renders again only when the selected part of the store changes. */
export function useStore(store, select = (state) => state) {
  const [, redraw] = useReducer((count) => count + 1, 0);
  const latest = useRef();
  latest.current = { select, value: select(store.get()) };
  useLayoutEffect(() => {
    const check = () => latest.current.select(store.get()) !== latest.current.value && redraw();
    check();
    return store.subscribe(check);
  }, [store]);
  return latest.current.value;
}

/** Is set whenever the settings of a firm that this login sees may have changed. */
export const settingsChanged = createStore({});

const settingsLoads = new Set();

/** Calls `load` at each change of settings, and has `refreshSettings` wait for it. Gives the way to stop. */
export const loadWithSettings = (load) => settingsChanged.subscribe(() => {
  const loading = load().finally(() => settingsLoads.delete(loading));
  settingsLoads.add(loading);
});

/** Resolves once the settings on the page are loaded again, by these loads or by those that overtake them. */
export async function refreshSettings() {
  settingsChanged.set({});
  while (settingsLoads.size) await Promise.all(settingsLoads);
}

/**
 * GETs `path` (null waits) and gives {data, error, loading, reload}. With `every` (ms) it polls while the tab is
 * visible. With `follow`, which a poll and settings have by default, it loads again at each change of settings.
 * Old data stays during a reload or a change of query, but never across a change of path.
 * A page past the end of its list gives the last page.
 */
export function useApi(path, { query, every, follow } = {}) {
  const isSettings = Boolean(path?.endsWith("settings/"));
  const follows = follow ?? Boolean(every || isSettings);
  const address = path ? apiUrl(path, query) : null;
  const [state, setState] = useState({});
  const load = useRef(async () => {});
  useLayoutEffect(() => {
    if (!address) return undefined;
    let timer, request;
    const poll = () => (document.hidden ? (timer = setTimeout(poll, Math.min(every, 1000))) : load.current());
    load.current = async () => {
      clearTimeout(timer);
      request?.abort();
      const { signal } = (request = new AbortController());
      try {
        let data = await api(address, { signal });
        if (query?.offset > 0 && query.offset >= data.total && data.total > 0) {
          data = await api(apiUrl(path, { ...query, offset: pageWithRows(query.offset, query.limit, data.total) }), { signal });
        }
        if (!signal.aborted) setState({ path, address, data });
      } catch (error) {
        if (!signal.aborted) setState((old) => ({ path, address, error, data: old.address === address ? old.data : undefined }));
      }
      if (every && !signal.aborted) timer = setTimeout(poll, every);
    };
    load.current();
    return () => {
      clearTimeout(timer);
      request.abort();
      load.current = async () => {};
    };
  }, [address, every]);
  const reload = useCallback(() => load.current(), []);
  useLayoutEffect(() => (follows ? (isSettings ? loadWithSettings : settingsChanged.subscribe)(reload) : undefined), [follows, isSettings]);
  const { data, error } = state.path === path ? state : {};
  return { data, error, reload, loading: address !== null && state.address !== address };
}

const addressBar = createStore({ search: location.search });
addEventListener("popstate", () => addressBar.set({ search: location.search }));

/** Changes query parameters; an empty value removes one. With `push`, Back undoes it. */
export function setUrlState(changes, { push = false } = {}) {
  const query = new URLSearchParams(location.search);
  for (const [key, value] of Object.entries(changes)) {
    if (value === null || value === undefined || value === "") query.delete(key);
    else query.set(key, value);
  }
  const search = String(query) ? `?${query}` : "";
  if (search === location.search) return;
  history[push ? "pushState" : "replaceState"](null, "", location.pathname + search);
  addressBar.set({ search });
}

/** Like useState, for text kept in the address, so that the view has a link. */
export function useUrlState(key, fallback = "") {
  const value = useStore(addressBar, ({ search }) => new URLSearchParams(search).get(key)) ?? fallback;
  return [value, (next) => setUrlState({ [key]: next === fallback ? null : next })];
}

/** The value, once it has stayed the same for a moment: for searching as the user types. */
export function useDebounced(value, delay = 250) {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delay);
    return () => clearTimeout(timer);
  }, [value, delay]);
  return settled;
}

let lastId = 0;
/** An element id that is unique on the page, across all of its Preact roots. */
export const useId = () => useState(() => `ui-${++lastId}`)[0];

/** Loads a page's own stylesheet: `await stylesheet(new URL("./page.css", import.meta.url))`. */
export function stylesheet(href) {
  return new Promise((done) => {
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload: done, onerror: done }));
  });
}
