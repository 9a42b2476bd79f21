// Paging through a list that grows at its top. A page is named by the id that it starts below, so it never shifts.
import { Button, html, setUrlState, useEffect, useUrlState } from "../ui/index.js";

/** Like useUrlState, for a filter: changing it goes back to the first page. */
export function useFilter(key) {
  const [value] = useUrlState(key);
  return [value, (next) => setUrlState({ [key]: next, before: null, offset: null })];
}

export function Older({ more, lastId }) {
  const [before] = useUrlState("before");
  // Its rows have gone, with the day roll or with age.
  const emptied = more === false && lastId === undefined;
  useEffect(() => void (emptied && setUrlState({ before: null })), [emptied]);
  if (!more && !before) return null;
  const go = (id) => {
    setUrlState({ before: id }, { push: true });
    scrollTo(0, 0);
  };
  return html`<div class="pager">
    <${Button} small disabled=${!before} onClick=${() => go(null)}>Newest<//>
    <${Button} small icon="right" disabled=${!more} onClick=${() => go(lastId)}>Older<//>
  </div>`;
}
