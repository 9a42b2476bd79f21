// Acknowledging an alert, giving a button's reason, and showing who did.
import { alerts, api, Button, dateTime, Field, formDialog, html, may, plural, time } from "../ui/index.js";

/**
 * @typedef {{kind: string, by: string, at: string, text: string}} Remark
 * @typedef {{id: number, level: string, title: string, acknowledged: boolean, remarks: Remark[], request_id: string}} Alert
 */

const SEEN_BY = "It goes into the audit trail, and whoever sees the alert can read it.";

/** @param {Alert} alert */
export const awaitsAnswer = (alert) => alert.level !== "info" && !alert.acknowledged && may("halt");

/** @param {Alert[]} chosen */
export function acknowledge(chosen) {
  const ids = chosen.map((alert) => alert.id);
  /** @param {{comment?: string}} values */
  async function onSubmit({ comment }) {
    await api.post("alerts/acknowledge/", { alerts: ids, comment });
    /** @type {Alert[] | null} */
    const list = alerts.get().list;
    alerts.set({ list: list?.map((alert) => (ids.includes(alert.id) ? { ...alert, acknowledged: true } : alert)) });
  }
  return formDialog({
    wide: false,
    title: `Acknowledge ${ids.length === 1 ? chosen[0].title : plural(ids.length, "alert")}`,
    submit: "Acknowledge",
    fields: html`<${Field} name="comment" label="Comment (optional)" maxlength="500" hint=${SEEN_BY} />`,
    onSubmit,
  });
}

/** @type {(requestId: string, reason: string) => Promise<unknown>} */
export const giveReason = (requestId, reason) => api.post("button-reasons/", { request_id: requestId, reason });

/** @param {Alert} alert */
const askForReason = (alert) =>
  formDialog({
    wide: false,
    title: `Why did you press ${alert.title}?`,
    fields: html`<${Field} name="reason" label="Reason" required maxlength="500" hint=${SEEN_BY} />`,
    onSubmit: (/** @type {{reason: string}} */ { reason }) => giveReason(alert.request_id, reason),
  });

/** @param {{remark: Remark}} props */
function Said({ remark: { kind, by, at, text } }) {
  return html`<p class="hint">
    <strong>${kind === "reason" ? "Reason from" : "Acknowledged by"} <bdi>${by}</bdi></strong>
    ${" "}at <time datetime=${at} title=${dateTime(at)}>${time(at)}</time>${text && html`: <bdi>${text}</bdi>`}
  </p>`;
}

/** @param {{alert: Alert, onChange?: () => unknown}} props */
export function Remarks({ alert, onChange }) {
  const unexplained = alert.request_id && !alert.remarks.some((remark) => remark.kind === "reason");
  return html`
    ${alert.remarks.map((remark) => html`<${Said} remark=${remark} />`)}
    ${awaitsAnswer(alert) && html`<div><${Button} small icon="check" onClick=${() => void acknowledge([alert]).then(onChange)}>Acknowledge<//></div>`}
    ${unexplained && html`<div><button type="button" class="link small" onClick=${() => askForReason(alert).then(onChange)}>Say why</button></div>`}`;
}
