// Copying one group's limits to others, as a draft to review.
import { api, Field, formDialog, html } from "../../ui/index.js";
import { stage } from "../draft.js";
import { saved } from "../settings.js";
import { Checklist } from "./checklist.js";
import { review } from "./review.js";

/** The draft items that `POST changes/copy/` proposes. */
export async function copiedLimits(asked) {
  const { changes, versions } = await api.ask("changes/copy/", asked);
  return changes.map((edit) => ({ edit, version: versions[edit.ptlg] }));
}

async function stageCopies(like, { targets, effective, perGroup, perTradable }) {
  if (!targets.length) throw new Error("Choose at least one group.");
  const items = (await copiedLimits({ like, to: targets, effective })).filter(({ edit }) => (edit.tradable ? perTradable : perGroup));
  if (!items.length) throw new Error("That would change nothing.");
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
          hint="Coefficients and new tradables wait for the day roll." />
      </div>`,
    onSubmit: (values) => stageCopies(from, values),
  });
  if (staged) await review();
}
