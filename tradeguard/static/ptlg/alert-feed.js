// The newest alerts of every group and account that this login sees.
import { Remarks } from "../alerts/remarks.js";
import { alerts, Badge, Button, Card, cx, Empty, html, Loading, time, Title, url, useStore, words } from "../ui/index.js";
import { select, shortName } from "./groups.js";

function Where({ alert, open }) {
  const [field, name] = alert.account ? ["account", alert.account] : ["ptlg", alert.ptlg];
  if (!name) return html`<span class="hint">${alert.participant || alert.clearer || "Exchange"}</span>`;
  const text = alert.account || `${alert.participant} ${shortName(alert)}`;
  return open[field]
    ? html`<button type="button" class="link" title=${name} onClick=${() => open[field](name)}>${text}</button>`
    : html`<a class="link" title=${name} href=${url(alert.account ? "/credit/" : "/", { [field]: name })}>${text}</a>`;
}

function Alert({ alert, open }) {
  return html`<li class=${cx("alert", alert.level)}>
    <div class="row">
      ${alert.level !== "info" && html`<${Badge} tone=${alert.level}>${words(alert.level)}<//>`}
      <span class="grow where"><${Where} alert=${alert} open=${open} /><${Title} field="ptlg" name=${alert.account ? "" : alert.ptlg} /></span>
      <time class="hint num" datetime=${alert.at}>${time(alert.at)}</time>
    </div>
    <div class="row">
      <span class="grow">${alert.title}</span>
      ${alert.why ? html`<a class="small" href=${alert.why}>Why?</a>` : alert.url && html`<a class="small" href=${alert.url}>Open</a>`}
    </div>
    <p class="hint">${alert.text}</p>
    <${Remarks} alert=${alert} />
  </li>`;
}

/** `open` has the way to show a `ptlg` or an `account` on this page. The other kind is a link to its own. */
export function AlertFeed({ open = { ptlg: (ptlg) => select({ ptlg }) } }) {
  const list = useStore(alerts, (state) => state.list);
  const actions = html`<${Button} kind="quiet" small href="/alerts/">All alerts<//><${Button} kind="quiet" small icon="sound" label="Sounds" href="/sounds/" />`;
  return html`<${Card} flush class="alerts" title="Alerts" actions=${actions}>
    ${!list && html`<${Loading} />`}
    ${list?.length === 0 && html`<${Empty} icon="bell" title="All quiet">Notices, warnings, breaches and buttons appear here.<//>`}
    ${list?.length > 0 && html`<ul class="feed-list" tabindex="0" aria-label="Alerts">${list.map((alert) => html`<${Alert} key=${alert.id} alert=${alert} open=${open} />`)}</ul>`}
  <//>`;
}
