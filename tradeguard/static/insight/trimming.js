// The card on System that shows the history folder, and switches trimming on and off.
import { act, Reason } from "../exchange/shared.js";
import {
  api,
  Badge,
  Button,
  Callout,
  Card,
  date,
  Facts,
  Field,
  formDialog,
  html,
  Loaded,
  plural,
  useApi,
} from "../ui/index.js";

/** @typedef {{folder: string?, archived_days: number, keep_days: number?, through: string?, fault: string}} Standing */

const PATH = "history/trimming/";

/** @param {Standing} standing */
const switchOn = ({ folder, keep_days }) =>
  formDialog({
    title: "Trim archived days from the database?",
    submit: "Trim",
    danger: true,
    wide: false,
    initial: { keep_days: keep_days ?? 5 },
    fields: html`
      <p>Each older day is copied to the history folder, compared with the database, and then deleted from it.
        Why?, What if? and backups read it from the folder.</p>
      <${Callout} tone="warning">A trimmed day is kept only in ${folder}, and in backups. Check that its store is mounted.<//>
      <${Field} name="keep_days" type="number" label="Closed days to keep in the database" required min="1" max="10000" />
      <${Reason} optional=${false} />`,
    onSubmit: (/** @type {object} */ values) => api.post(PATH, values),
  });

const switchOff = () =>
  act({
    title: "Stop trimming?",
    text: "No more days leave the database. Those that have left it stay in the history folder.",
    submit: "Stop",
    danger: false,
    path: PATH,
    body: { keep_days: null },
    done: "Trimming is off.",
  });

/** @param {{standing: Standing, onChange: () => void}} props */
function Folder({ standing, onChange }) {
  const { folder, archived_days, keep_days, through, fault } = standing;
  const on = keep_days !== null;
  const facts = [
    ["Folder", folder ?? "None. Set TRADEGUARD_HISTORY to archive closed days."],
    ["Archived", folder && plural(archived_days, "day")],
    [
      "Trimming",
      html`<${Badge} tone=${on && "ok"}>${on ? "On" : "Off"}<//>
        ${on ? ` The database keeps today and ${plural(keep_days, "closed day")}.` : " No day leaves the database."}`,
    ],
    ["Trimmed up to", through && date(through)],
  ];
  return html`<div class="stack">
    ${fault && html`<${Callout} tone="breach">${fault}<//>`}
    <${Facts} items=${facts.filter(([, value]) => value)} />
    <div class="row">
      ${folder && html`<${Button} needs="run_exchange" onClick=${() => switchOn(standing).then(onChange)}>${on ? "Change trimming…" : "Trim old days…"}<//>`}
      ${on && html`<${Button} needs="run_exchange" onClick=${() => switchOff().then(onChange)}>Stop trimming…<//>`}
    </div>
  </div>`;
}

export function Trimming() {
  const found = useApi(PATH, { every: 10000 });
  return html`<${Card} title="History"><${Loaded} from=${found}>
    ${(/** @type {Standing} */ standing) => html`<${Folder} standing=${standing} onChange=${found.reload} />`}
  <//><//>`;
}
