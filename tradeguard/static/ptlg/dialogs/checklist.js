import { Button, html, plural, Search, Title, useState, withTitle } from "../../ui/index.js";

const MOST_SHOWN = 200;

/** Ticks among `items` ({name, note}). `picked` and `onChange` hold a list of names. With `all`, a button ticks all that the filter finds. */
export function Checklist({ label, items, picked = [], onChange, codes = "", empty = "Nothing to choose from.", tools, all }) {
  const [query, setQuery] = useState("");
  const found = items.filter(({ name }) => withTitle(codes, name).toLowerCase().includes(query.trim().toLowerCase()));
  const tick = (name, on) => onChange(on ? [...picked, name] : picked.filter((other) => other !== name));
  return html`<fieldset class="checklist">
    <legend>${label} ${picked.length > 0 && html`<span class="hint">${picked.length} chosen</span>`}</legend>
    <div class="row">${tools}${(items.length > 10 || query) && html`<${Search} label="Filter" value=${query} onChange=${setQuery} />`}
      ${all && found.length > 1 && html`<${Button} small onClick=${() => onChange([...new Set([...picked, ...found.map(({ name }) => name)])])}>Choose all ${found.length}<//>`}</div>
    <div class="choices">
      ${found.slice(0, MOST_SHOWN).map(({ name, note }) => html`<label key=${name} class="check">
        <input type="checkbox" checked=${picked.includes(name)} onChange=${(event) => tick(name, event.target.checked)} />
        ${name}<${Title} field=${codes} name=${name} />${note && html`<span class="hint">${note}</span>`}
      </label>`)}
      ${!found.length && html`<p class="hint">${items.length ? "Nothing matches." : empty}</p>`}
      ${found.length > MOST_SHOWN && html`<p class="hint">${plural(found.length - MOST_SHOWN, "more", "more")}: filter to find them.</p>`}
    </div>
  </fieldset>`;
}
