// The dialog that adds a destination.
import { api, Field, formDialog, html, may, me, useApi } from "../ui/index.js";

/**
 * @typedef {{kind?: string, address?: string, key?: string, name?: string, whose?: string, gets?: string, wait?: string}} Values
 * @type {Record<string, {label: string, hint: string, address?: string, key?: string}>}
 */
export const KINDS = {
  mail: { label: "Mail", hint: "One email address." },
  slack: { label: "Slack", hint: "An incoming webhook: https://hooks.slack.com/services/…" },
  teams: { label: "Teams", hint: "The whole address that a Teams workflow for webhooks gives you." },
  pagerduty: {
    label: "PagerDuty",
    address: "https://events.pagerduty.com",
    hint: "In Europe, https://events.eu.pagerduty.com.",
    key: "The integration key of an Events API v2 integration.",
  },
  pushover: {
    label: "Pushover",
    address: "https://api.pushover.net",
    hint: "Leave it as it is.",
    key: "Your user or group key, then @, then the application's token.",
  },
  webhook: { label: "Webhook", hint: "It gets signed JSON." },
};

/** @type {Record<string, string>} */
export const GETS = {
  breach: "Breaches",
  warning: "Warnings and breaches",
  notice: "Notices, warnings and breaches",
  info: "Everything, buttons too",
};
const ESCALATIONS = "escalations";
const EXCHANGE = " exchange"; // no participant's name has a space

/** @param {{values: Values, set: (name: string, value: string) => void}} props */
function Fields({ values, set }) {
  /** @type {{participant: string, clearer: string}[]} */
  const participants = useApi(me.firm ? "participants/" : null).data ?? [];
  const whose = [
    ...(me.firm && may("set_clearer") ? [["", `All of ${me.firm}`]] : []),
    ...participants.filter((each) => each.clearer === me.firm).map((each) => [each.participant, each.participant]),
    ...(may("run_exchange") ? [[EXCHANGE, "The exchange"]] : []),
  ];
  const kind = KINDS[values.kind ?? "mail"];
  const isMail = kind === KINDS.mail;
  /** @param {string} chosen */
  function onKind(chosen) {
    set("address", KINDS[chosen].address ?? "");
    set("key", "");
  }
  const hint = isMail ? kind.hint : `${kind.hint} Exchange operations must have allowed its host.`;
  const gets = [...Object.entries(GETS), [ESCALATIONS, "Only breaches that nobody acknowledges"]];
  return html`
    <${Field} name="kind" label="Kind" options=${Object.entries(KINDS).map(([name, { label }]) => [name, label])} onChange=${onKind} />
    <${Field} name="address" label="Address" required type=${isMail ? "email" : "text"} hint=${hint} />
    ${kind.key && html`<${Field} name="key" label="Key" required hint=${kind.key} />`}
    <${Field} name="name" label="Name (optional)" maxlength="60" hint="Such as Night desk." />
    <${Field} name="whose" label="Alerts of" options=${whose} />
    <${Field} name="gets" label="Gets" options=${gets} />
    ${values.gets === ESCALATIONS && html`<${Field} name="wait" label="After (minutes)" type="number" required min="1" max="1440" />`}`;
}

/** @param {Values} values */
function add({ whose, gets, wait, ...rest }) {
  const scope = whose === EXCHANGE ? { exchange: true } : { participant: whose };
  const when = gets === ESCALATIONS ? { wait: Number(wait) } : { level: gets };
  return api.post("destinations/", { ...rest, ...scope, ...when });
}

/** @returns {Promise<{id: number, secret: string} | undefined>} */
export const addDestination = () =>
  formDialog({
    wide: false,
    title: "Add a destination",
    submit: "Add",
    initial: { kind: "mail", gets: "warning", wait: "10" },
    fields: (/** @type {Values} */ values, /** @type {unknown} */ set) =>
      html`<${Fields} values=${values} set=${set} />`,
    onSubmit: add,
  });
