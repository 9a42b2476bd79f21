// The notes that one shift leaves for the next.
import { api, Button, Card, dateTime, ErrorNote, Field, formDialog, html, may, plural, useApi } from "../ui/index.js";

/** @typedef {{id: number, by: string, at: string, text: string}} HandoverNote */

/** @param {{note: HandoverNote}} props */
const Note = ({ note }) => html`<div>
  <p dir="auto" style=${{ whiteSpace: "pre-wrap", overflowWrap: "anywhere" }}>${note.text}</p>
  <p class="hint"><bdi>${note.by}</bdi>, ${dateTime(note.at)}</p>
</div>`;

export function Handover() {
  const { data, error, reload } = useApi("handover/", { every: 30_000 });
  /** @type {HandoverNote[]} */
  const [latest, ...earlier] = data?.notes ?? [];
  const write = () =>
    formDialog({
      wide: false,
      title: "Leave a handover note",
      submit: "Leave the note",
      fields: html`<${Field} name="text" type="textarea" rows="6" label="Note" required maxlength="4000" hint="Only your own firm's staff read it." />`,
      onSubmit: (/** @type {{text: string}} */ values) => api.post("handover/", values).then(reload),
    });
  const action = may("halt") && html`<${Button} small icon="edit" onClick=${() => void write()}>Leave a note<//>`;
  return html`<${Card} title="Handover" actions=${action}>
    <${ErrorNote} error=${error} />
    <div class="stack">
      ${latest ? html`<${Note} note=${latest} />` : data && html`<p class="muted">The last shift left no note.</p>`}
      ${
        earlier.length > 0 &&
        html`<details>
          <summary>${plural(earlier.length, "earlier note")}</summary>
          <div class="stack">${earlier.map((note) => html`<${Note} key=${note.id} note=${note} />`)}</div>
        </details>`
      }
    </div>
  <//>`;
}
