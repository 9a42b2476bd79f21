// The Monitor's draft, taken through the review.
import { reviewAndSave } from "../../limits/review.js";
import { discard, draft, keepOnly } from "../draft.js";
import { refreshSettings } from "../settings.js";

export function review() {
  const { entries, versions } = draft.get();
  const edits = Object.values(entries).map(({ edit, old }) => ({ ...edit, old }));
  return reviewAndSave({ edits, versions, onChange: keepOnly, onSaved: () => refreshSettings().then(discard) });
}
