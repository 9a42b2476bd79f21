// Copying one group's limits to others, as a draft to review.
import { api, Field, formDialog, html, toast } from "../../ui/index.js";
import { stage } from "../draft.js";
import { groupPath, saved, spec } from "../settings.js";
import { Checklist } from "./checklist.js";
import { review } from "./review.js";

/** `day` is a group's settings or their `next_day`. A copy would not expire, so it takes a raise's old value. */
export function lasting(settings, day) {
  const copy = structuredClone({ limits: day.limits, tradables: day.tradables });
  for (const { name, tradable, clearer, back_to: backTo } of settings.in_force) {
    const limits = tradable ? copy.tradables[tradable] : copy.limits;
    if (backTo !== null && limits?.[name] === clearer) limits[name] = backTo;
  }
  return copy;
}

/** The draft items that give `target` the limits of `source`. At once, a tradable that it lacks today is left out. */
export function copiedLimits(source, target, effective) {
  const items = [];
  for (const [tradable, limits] of [[undefined, source.limits], ...Object.entries(source.tradables)]) {
    for (const [name, value] of Object.entries(limits)) {
      const when = target.new || spec(name).next_day ? "next_day" : effective;
      const standing = when === "next_day" ? target.next_day : target;
      if (tradable && when === "intraday" && !standing.tradables[tradable]) continue;
      const old = (tradable ? standing.tradables[tradable] : standing.limits)?.[name] ?? spec(name).default;
      if (value !== old) items.push({ edit: { kind: "limit", ptlg: target.ptlg, name, tradable, effective: when, value }, old, version: target.version });
    }
  }
  return items;
}

async function stageCopies(from, { targets, effective, perGroup, perTradable }) {
  if (!targets.length) throw new Error("Choose at least one group.");
  const [original, ...others] = await Promise.all([from, ...targets].map((ptlg) => api.get(groupPath(ptlg, "settings/"))));
  const { limits, tradables } = lasting(original, original.new ? original.next_day : original);
  const source = { limits: perGroup ? limits : {}, tradables: perTradable ? tradables : {} };
  const items = others.flatMap((target) => copiedLimits(source, target, effective));
  if (!items.length) throw new Error("That would change nothing.");
  const lacking = Object.keys(source.tradables).filter((tradable) => others.some((target) => !target.new && !target.tradables[tradable]));
  if (effective === "intraday" && lacking.length) {
    toast(`Not copied where the group lacks the tradable today: ${lacking.join(", ")}. Copy from the next day to add it.`, { tone: "warning", stay: true });
  }
  stage(...items);
}

export async function copyLimits(from) {
  const items = [...saved.get().groups.values()].filter(({ ptlg, deleted }) => ptlg !== from && !deleted).map(({ ptlg }) => ({ name: ptlg }));
  const staged = await formDialog({
    title: `Copy the limits of ${from}`, submit: "Review", wide: true,
    initial: { targets: [], effective: "intraday", perGroup: true, perTradable: true },
    fields: (values, set) => html`
      <${Checklist} label="To these groups" codes="ptlg" items=${items} picked=${values.targets} onChange=${(names) => set("targets", names)} empty="There is no other group." />
      <div class="grid narrow">
        <div>
          <${Field} name="perGroup" type="checkbox" label="Exposure, throttle, order rate and controls" />
          <${Field} name="perTradable" type="checkbox" label="Each tradable's size and position limits" />
        </div>
        <${Field} name="effective" label="Takes effect" options=${[["intraday", "At once"], ["next_day", "From the next day"]]}
          hint="Coefficients and new tradables always wait for the day roll." />
      </div>`,
    onSubmit: (values) => stageCopies(from, values),
  });
  if (staged) await review();
}
