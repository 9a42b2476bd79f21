// A role with its firm and participants, in forms and in tables.
import { Checklist } from "../ptlg/dialogs/checklist.js";
import { api, Field, html, useApi } from "../ui/index.js";

/**
 * @typedef {{role: string, title: string, scope: string}} Role
 * @typedef {{role: string, firm: string, participants: string[]}} Rights
 */

/** Resolves with a function that draws the fields inside a form. */
export async function rightsFields() {
  /** @type {[Role[], {participant: string, clearer: string}[]]} */
  const [roles, firms] = await Promise.all([api.get("exchange/roles/"), api.get("participants/")]);
  const clearers = [...new Set(firms.map(({ clearer }) => clearer))];
  /** @param {Rights} values @param {(name: string, value: unknown) => void} set */
  return ({ role, firm, participants }, set) => {
    const scope = roles.find((each) => each.role === role)?.scope ?? "exchange";
    const field = scope === "participant" ? "participant" : "clearer";
    const options = field === "clearer" ? clearers : firms.map(({ participant }) => participant);
    const items = firms.filter(({ clearer }) => clearer === firm).map(({ participant }) => ({ name: participant }));
    function startAgain() {
      set("firm", "");
      set("participants", []);
    }
    const firmField = html`<${Field} name="firm" label=${field === "clearer" ? "Clearer" : "Participant"} codes=${field}
      options=${options} placeholder=${options.length ? "Choose…" : "Add a participant first"}
      required=${options.length > 0} onChange=${() => set("participants", [])} />`;
    const some = html`<${Checklist} label="Participants" codes="participant" items=${items} picked=${participants}
      onChange=${(/** @type {string[]} */ names) => set("participants", names)} empty="Choose the clearer first." />`;
    return html`
      <${Field} name="role" label="Role" options=${roles.map((each) => [each.role, each.title])} onChange=${startAgain} />
      ${scope !== "exchange" && firmField}${scope === "some" && some}`;
  };
}

export function useRightsColumns() {
  /** @type {Role[]} */
  const roles = useApi("exchange/roles/").data ?? [];
  /** @param {Rights} row */
  const label = ({ role }) => (role ? roles.find((each) => each.role === role)?.title : "No role");
  /** @param {Rights} row */
  const firm = (row) => (row.participants.length ? `${row.firm}: ${row.participants.join(", ")}` : row.firm);
  return [
    { key: "role", label: "Role", render: label },
    { key: "firm", label: "Firm", render: firm },
  ];
}
