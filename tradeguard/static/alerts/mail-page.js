import { Badge, Callout, Card, dateTime, Empty, ErrorNote, Facts, html, mount, openDialog, Page, plural, Table, useApi,
  useUrlState } from "../ui/index.js";
import { AccountFilter } from "./account-filter.js";
import { GroupFilter } from "./group-filter.js";
import { Older, useFilter } from "./paging.js";

const STATES = { waiting: ["draft", "Waiting"], sent: ["ok", "Sent"], failed: ["breach", "Not delivered"], kept: [null, "Not sent"] };

function State({ mail }) {
  const [tone, label] = STATES[mail.state];
  return html`<${Badge} tone=${tone} title=${mail.error}>${mail.state === "waiting" && mail.attempts ? "Retrying" : label}<//>`;
}

const read = (mail) => openDialog({
  title: mail.subject,
  body: html`<div class="stack">
    <${Facts} items=${[["To", mail.address], ["Written", dateTime(mail.created)], ["State", html`<${State} mail=${mail} />`]]} />
    ${mail.error && html`<${Callout} tone="warning">${mail.error} (${plural(mail.attempts, "attempt")})<//>`}
    <pre>${mail.body}</pre>
  </div>`,
});

const COLUMNS = [
  { key: "created", label: "Time", class: "nowrap", render: (mail) => dateTime(mail.created) },
  { key: "address", label: "To" },
  { key: "subject", label: "Subject", class: "wrap" },
  { key: "state", label: "State", render: (mail) => html`<${State} mail=${mail} />` },
];

function Mail() {
  const [ptlg, setPtlg] = useFilter("ptlg");
  const [account, setAccount] = useFilter("account");
  const [before] = useUrlState("before");
  const { data, error } = useApi("mail/", { query: { ptlg, account, before, limit: 100 }, every: 2000 });
  const empty = html`<${Empty} icon="mail" title="No mail yet">A group's recipients are on its Email Alerts tab, on the main screen.<//>`;
  return html`<${Page} title="Mail" lead="Every alert mail, one for each recipient, and whether it has gone out.">
    <${ErrorNote} error=${error} />
    ${data?.smtp === false && html`<${Callout}>This installation has no mail server, so its mail is shown here and not sent.<//>`}
    <${Card} flush title="Last 90 days" actions=${html`<${GroupFilter} value=${ptlg} onChange=${setPtlg} /><${AccountFilter} value=${account} onChange=${setAccount} />`}>
      ${(data || !error) && html`<${Table} label="Mail" columns=${COLUMNS} rows=${data?.mail} rowKey="id" onRow=${read} empty=${empty} />`}
      <${Older} more=${data?.more} lastId=${data?.mail.at(-1)?.id} />
    <//>
  <//>`;
}

mount(Mail);
