// How a change is shown, wherever it is listed.
import { api, Badge, Callout, dateTime, Field, formDialog, html, isUnanswered, isNoLimit, limitText, number, plural, Table, Title, toast, url, words } from "../ui/index.js";

const STATES = {
  waiting: ["warning", "Needs approval"],
  staged: ["draft", "At the roll"],
  sending: ["draft", "Not in force yet"],
  in_force: ["ok", "In force"],
  expired: [undefined, "Expired"],
  replaced: [undefined, "Replaced"],
  withdrawn: [undefined, "Withdrawn"],
  rejected: ["breach", "Rejected"],
  dropped: ["breach", "Dropped"],
};
const SUFFIXES = { percent: "%", seconds: " s", "basis points": " bp" };
const PRESENCE = { group: ["Delete", "Create"], account: ["Remove", "Create"], email: ["Off", "On"] };
const TABS = { user: "users", group: "users", recipient: "email", email: "email", alerts: "controls" };
const EXPIRIES = [["", "Never"], ["roll", "At the day roll"], ["15", "In 15 minutes"], ["60", "In 1 hour"], ["240", "In 4 hours"], ["at", "At a time…"]];
const MOST_BREACHES = 10;

/** A setting's group or account, as `versions` names it. */
export const holderOf = (setting) => (setting.account ? `account:${setting.account}` : setting.ptlg);
export const whose = (setting) => setting.account || setting.ptlg;

export const isLimit = (change) => change.kind === "limit" || change.kind === "own_limit";

/** Whether to offer a staged change for today. The server has the last word. */
export const mayBeEarly = (change) => change.state === "staged" && !change.loosens && !change.hold && (change.kind === "limit" || change.kind === "tradable");

export function amountText(unit, value) {
  if (unit === "switch") return value ? "On" : "Off";
  return limitText(value) + (isNoLimit(value) ? "" : (SUFFIXES[unit] ?? ""));
}

/** A change's values in words: [old, new], where a thing that is added or removed has no old value. */
export function changeWords(change) {
  const { kind, unit, old, new: value } = change;
  if (kind === "default") return [change.old_text === undefined ? null : change.old_text || "None", value ? change.account : "None"];
  if (kind === "parent" || kind === "title") return [change.old_text === undefined ? null : change.old_text || "None", change.text || "None"];
  return isLimit(change) ? [old === undefined ? null : amountText(unit, old), amountText(unit, value)] : [null, (PRESENCE[kind] ?? ["Remove", "Add"])[Number(value)]];
}

export function Change({ change }) {
  const [old, value] = changeWords(change);
  return html`<span class="change">${old && html`<span class="muted"><bdi>${old}</bdi> → </span>`}<strong><bdi>${value}</bdi></strong></span>`;
}

/** The main screen's tab that shows a setting. */
export const tabOf = ({ kind, family, tradable }) => (tradable ? "limits" : (TABS[kind] ?? TABS[family] ?? family));

export function State({ change, preview }) {
  if (change.unfit) return html`<${Badge} tone="breach">Will be dropped<//>`;
  if (change.hold) return html`<${Badge} tone="warning" icon="alert">To confirm<//>`;
  if (change.held) return html`<span title="It depends on a change that must be confirmed first"><${Badge} tone="warning">Held<//></span>`;
  const [tone, text] = STATES[change.ended || change.state];
  return html`<${Badge} tone=${tone}>${preview && change.state === "in_force" ? "At once" : text}<//>`;
}

export function expiryText({ expires_at: at, expires_at_roll: atRoll }) {
  if (at) return `until ${dateTime(at)}`;
  return atRoll ? "until the day roll" : "";
}

/** The entry of a group's `in_force` for one limit. A limit that is at its default on both days has none. */
export const inForce = (settings, name, tradable) => settings.in_force.find((each) => each.name === name && each.tradable === (tradable || ""));

/** Such an entry in words. */
export function inForceText(unit, { value, clearer, own, whose, back_to: backTo, expires_at: at, next_day: nextDay }) {
  const text = (amount) => amountText(unit, amount);
  const other = whose === "unit" ? ` The clearer's is ${text(clearer)}.` : own !== null && ` The unit's own is ${text(own)}.`;
  return [
    `In force: ${text(value)}, ${whose === "unit" ? "the unit's own" : "the clearer's"}.`,
    other,
    backTo !== null && ` The clearer's goes back to ${text(backTo)} at ${at ? dateTime(at) : "the day roll"}.`,
    nextDay !== value && ` Next day: ${text(nextDay)}.`,
  ].filter(Boolean).join("");
}

/** The review of a held change. Resolves once it is confirmed, or left as it is. */
export function confirmHold(change) {
  async function onSubmit() {
    await api.post("changes/confirm/", { changes: [{ id: change.id, hold: change.hold }] });
    toast("Confirmed for the next day roll.");
  }
  const fields = html`
    <${Table} stacks label="Change to confirm" columns=${CHANGE_COLUMNS} rows=${[change]} />
    <${Callout} tone="warning">${change.hold}<//>
    <p>If you confirm, the next day roll makes this change and undoes that protection.</p>`;
  return formDialog({ title: "Confirm this change?", wide: true, submit: "Confirm", danger: true, fields, onSubmit });
}

const holderLink = (change) => html`
  <a href=${change.account ? url("/credit/", { account: change.account, tab: "limits" }) : url("/", { ptlg: change.ptlg, tab: tabOf(change) })}>${whose(change)}</a><${Title} field="ptlg" name=${change.ptlg} />`;

export const CHANGE_COLUMNS = [
  { key: "ptlg", label: "Group or account", render: holderLink, class: "nowrap" },
  { key: "label", label: "Setting" },
  { key: "old", label: "From", num: true, class: "muted", render: (change) => changeWords(change)[0] },
  { key: "new", label: "To", num: true, render: (change) => html`<strong>${changeWords(change)[1]}</strong>` },
  { key: "loosens", label: "Effect", class: "nowrap", render: Effect },
];

function Effect(change) {
  if (change.loosens) return html`<span class="text-warning">${["user", "group", "account", "parent", "default"].includes(change.kind) ? "May loosen" : "Looser"}</span>`;
  return change.kind === "limit" ? html`<span class="muted">Tighter</span>` : "";
}

/** Over any limit but its maximum loss, an account is not blocked: it only can't add to that counter. */
export const blocksAny = (review) => Boolean(review?.breaches.some((breach) => !breach.account || breach.counter === "LOSS"));

function breachText(breach) {
  if (breach.counter === "AVAILABLE") return `${number(breach.value)} would be available, with a credit line of ${number(breach.limit)}.`;
  return `${words(breach.counter)}${breach.tradable ? ` in ${breach.tradable}` : ""} is ${number(breach.value)}, against a limit of ${number(breach.limit)}.`;
}

function Blocked({ review }) {
  if (!review.breaches_known) {
    return html`<${Callout} tone="warning">The engine is not answering, so whether this would block a group is not known. It takes effect when the engine is back.<//>`;
  }
  if (!review.breaches.length) return null;
  const count = (noun, test) => {
    const { size } = new Set(review.breaches.filter(test).map(whose));
    return size > 0 && plural(size, noun);
  };
  const blocked = [count("group", (breach) => !breach.account), count("account", (breach) => breach.counter === "LOSS")].filter(Boolean).join(" and ");
  const over = count("account", (breach) => breach.account && breach.counter !== "LOSS");
  return html`<${Callout} tone=${blocked ? "breach" : "warning"} role="alert">
    <strong>${blocked && `This would block ${blocked} at once. `}${over && `This would leave ${over} over a limit, and unable to add to it.`}</strong>
    <ul>${review.breaches.slice(0, MOST_BREACHES).map((breach) => html`<li>${whose(breach)}: ${breachText(breach)}</li>`)}
      ${review.breaches.length > MOST_BREACHES && html`<li>And ${number(review.breaches.length - MOST_BREACHES)} more.</li>`}
    </ul>
  <//>`;
}

export const Warnings = ({ warnings }) => warnings.map((text) => html`<${Callout} tone="warning">${text}<//>`);

export const Breaches = ({ review }) => html`<${Blocked} review=${review} /><${Warnings} warnings=${review.warnings} />`;

/** The fields of a Form that say when a raise expires. `expiryOf` reads them. */
export const ExpiryFields = ({ values, label = "Raises expire" }) => html`
  <${Field} name="expires" label=${label} options=${EXPIRIES} />
  ${values.expires === "at" && html`<${Field} name="until" type="datetime-local" label="Hong Kong time" required />`}`;

const countedFrom = new WeakMap();

export function expiryOf(values) {
  const { expires, until } = values;
  if (!isUnanswered() || !countedFrom.has(values)) countedFrom.set(values, Date.now()); // a retry must be the very same request
  if (!expires) return {};
  if (expires === "roll") return { expires_at_roll: true };
  return { expires_at: expires === "at" ? `${until}+08:00` : new Date(countedFrom.get(values) + expires * 60_000).toISOString() };
}

/** Runs unsaved edits against a stored day in a new tab, which inherits them, so that this page stays as it is. */
export function whatIf(changes) {
  sessionStorage.setItem("what-if-draft", JSON.stringify({ changes }));
  open("/what-if/?draft=1");
}
