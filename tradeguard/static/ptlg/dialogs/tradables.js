// Picking tradables: by market, then by type or class.
import { formDialog, html, Loaded, Segmented, Select, useApi, useState } from "../../ui/index.js";
import { Checklist } from "./checklist.js";

export function TradablePicker({ except = [], picked, onChange }) {
  const result = useApi("tradables/");
  const [market, setMarket] = useState("");
  const [kind, setKind] = useState("type");
  return html`<${Loaded} from=${result}>${({ tradables }) => {
    const markets = [...new Set(tradables.map((tradable) => tradable.market).filter(Boolean))].sort();
    const items = tradables
      .filter((tradable) => tradable.kind === kind && (!market || tradable.market === market) && !except.includes(tradable.name))
      .map(({ name, combo }) => ({ name, note: combo && "combination" }));
    const tools = html`
      <${Select} label="Market" placeholder="All markets" options=${markets} value=${market} onChange=${setMarket} />
      <${Segmented} label="Kind of tradable" options=${[["type", "Types"], ["class", "Classes"]]} value=${kind} onChange=${setKind} />`;
    return html`<${Checklist} label="Tradables" tools=${tools} items=${items} picked=${picked} onChange=${onChange} empty="No more of this kind." />`;
  }}<//>`;
}

/** Resolves with the names that were picked, or undefined. */
export const pickTradables = (except, title = "Add tradables from the next day") => formDialog({
  title, submit: "Add", wide: true, initial: { tradables: [] },
  fields: (values, set) => html`<${TradablePicker} except=${except} picked=${values.tradables} onChange=${(names) => set("tradables", names)} />`,
  onSubmit({ tradables }) {
    if (!tradables.length) throw new Error("Choose at least one tradable.");
    return tradables;
  },
});
