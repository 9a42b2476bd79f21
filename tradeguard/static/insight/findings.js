// What a finished What if? run found.
import { Badge, Callout, Card, html, limitText, number, plural, Stat, Table, time, Utilization } from "../ui/index.js";
import { CounterChart, Makeup, MakeupFormula, orderText, peakText, sameCounter } from "./parts.js";

const MOST_BREACHES = 20;
const MOST_ACCOUNTS = 20; // that get a section of their own
const nameOf = (each) => each.account || each.ptlg;
const blocks = (day) => day.breaches.filter((breach) => breach.check);
const sum = (groups, of) => groups.reduce((total, group) => total + of(group), 0);

function Outcome({ day }) {
  const [first] = blocks(day);
  if (first) return html`<${Badge} tone="breach">Blocked ${first.carried ? "from the open" : `at ${time(first.at)}`}<//> <span class="muted">${first.label}</span>`;
  if (day.pulls) return html`<${Badge} tone="warning">Quotes pulled<//>`;
  if (day.breaches.length && !day.refused) return html`<${Badge} tone="warning">No room<//> <span class="muted">${day.breaches[0].label}</span>`;
  return day.refused ? html`<${Badge} tone="warning">Orders refused<//>` : html`<${Badge} tone="ok">Clear<//>`;
}

function Breach({ group, breach }) {
  const moment = group.moments.find((each) => sameCounter(each, breach) && each.at === breach.at);
  const ways = moment?.ways_out.filter((way) => way.kind !== "unblock") ?? [];
  return html`<details class="card incident">
    <summary>
      <span class="muted">${time(breach.at)}</span> <strong>${breach.label}</strong>
      ${breach.carried ? " had blocked it on an earlier day" : ` would have reached ${number(breach.value)} ${breach.counter === "AVAILABLE" ? "with a credit line of" : "against"} ${number(breach.limit)}`}
    </summary>
    <div class="stack">
      <p>
        ${breach.id && `That comes with ${orderText(breach)}. `}
        ${breach.lifted_at ? `The day's own Unblock lifts it at ${time(breach.lifted_at)}.` : breach.check && "The block then stands for the rest of the day."}
        ${ways.map((way) => ` ${way.text}`)}
      </p>
      ${moment && html`<${MakeupFormula} makeup=${moment} /><${Makeup} makeup=${moment} toCancel=${ways.find((way) => way.orders)?.orders} />`}
    </div>
  </details>`;
}

const REFUSAL_COLUMNS = [
  { key: "text", label: "Why" },
  { key: "label", label: "Counter" },
  { key: "count", label: "Orders", num: true },
  { key: "qty", label: "Contracts", num: true },
  { key: "first", label: "From", render: (each) => time(each.first) },
  { key: "last", label: "To", render: (each) => time(each.last) },
  { key: "examples", label: "The first", class: "wrap", render: (each) => orderText(each.examples[0]) },
];

const Group = ({ group }) => html`<section class="outcome" aria-label=${nameOf(group)}>
  <h2>${nameOf(group)}</h2>
  <div class="grid">${group.counters.map((trace) => html`
    <${Card} key=${trace.label} title=${trace.label} note=${peakText(trace)} actions=${trace.counter !== "AVAILABLE" && html`<${Utilization} value=${trace.peak} limit=${trace.limit} />`}>
      ${trace.points.length > 0
        ? html`<${CounterChart} trace=${trace} start=${group.start} end=${group.end} height=${170} marks=${group.breaches.filter((each) => sameCounter(each, trace))} />`
        : html`<p class="hint">Lines are drawn only for those with limits on trial, and for 20 at most.</p>`}
    <//>`)}
  </div>
  ${group.breaches.slice(0, MOST_BREACHES).map((breach) => html`<${Breach} group=${group} breach=${breach} />`)}
  ${group.pulls && html`<${Callout} tone="warning">Quotes are pulled ${plural(group.pulls.count, "time")}, first at ${time(group.pulls.at)}. ${group.pulls.text}.<//>`}
  ${group.refusals.length > 0 && html`<${Card} flush title="Orders refused"><${Table} label="Orders refused" columns=${REFUSAL_COLUMNS} rows=${group.refusals} /><//>`}
</section>`;

const GROUP_COLUMNS = [
  { key: "ptlg", label: "Group", sort: true },
  { key: "tried", label: "With these limits", render: (group) => html`<${Outcome} day=${group} />` },
  { key: "refused", label: "Refused", num: true, sort: true },
  { key: "actual", label: "As it was", render: (group) => html`<${Outcome} day=${group.actual} />` },
  { key: "actual_refused", label: "Refused then", num: true, render: (group) => number(group.actual.refused) },
];
const ACCOUNT_COLUMNS = [{ key: "account", label: "Account", sort: true }, ...GROUP_COLUMNS.slice(1)];
const LIMIT_COLUMNS = [
  { key: "ptlg", label: "For", render: nameOf },
  { key: "label", label: "Limit", render: (limit) => `${limit.label}${limit.own ? " (own limit)" : ""}` },
  { key: "value", label: "Value", num: true, render: (limit) => limitText(limit.value) },
];

export function Findings({ run }) {
  const { groups, accounts } = run;
  const blocked = sum(groups, (group) => Number(group.breaches.length > 0));
  const refused = sum(groups, (group) => group.refused);
  const [first] = [...groups, ...accounts].flatMap((group) => blocks(group).map((breach) => breach.at)).sort();
  const counts = { group: groups.filter((group) => group.differs).length, account: run.accounts_changed };
  const differing = Object.entries(counts).filter(([, count]) => count).map(([noun, count]) => plural(count, noun)).join(" and ");
  return html`
    <${Callout} tone=${differing ? "info" : "ok"} role="status"><span class="headline">
      ${differing ? `The day would have gone differently for ${differing}.` : "The day would have gone just as it did: the same blocks, and the same refusals."}
      ${run.absent.length > 0 && ` ${run.absent.join(", ")} did not exist on that day.`}
    </span><//>
    <div class="grid narrow">
      <${Stat} label="Groups blocked" value="${blocked} of ${groups.length}" tone=${blocked > 0 && "breach"}
        note="As it was: ${sum(groups, (group) => Number(group.actual.breaches.length > 0))}" />
      <${Stat} label="First block" value=${first ? time(first) : "None"} note="Hong Kong time" />
      <${Stat} label="Orders refused" value=${number(refused)} tone=${refused > 0 && "breach"} note="As it was: ${number(sum(groups, (group) => group.actual.refused))}" />
      <${Stat} label="Limits tried" value=${number(run.limit_count)} note="In force from the open" />
    </div>
    <${Card} flush title="Groups"><${Table} label="Groups" columns=${GROUP_COLUMNS} rows=${groups} rowKey="ptlg" pageSize=${15} /><//>
    ${accounts.length > 0 && html`<${Card} flush title="Accounts" note=${run.accounts_changed > accounts.length && `The first ${accounts.length}`}>
      <${Table} label="Accounts" columns=${ACCOUNT_COLUMNS} rows=${accounts} rowKey="account" pageSize=${15} />
    <//>`}
    ${[...accounts.slice(0, MOST_ACCOUNTS), ...groups].filter((group) => group.counters.length || group.differs).map((group) => html`<${Group} group=${group} />`)}
    ${run.limits.length > 0 && html`<${Card} flush title="Limits tried"><${Table} label="Limits tried" columns=${LIMIT_COLUMNS} rows=${run.limits} pageSize=${15} /><//>`}
    <p class="hint">Orders arrive just as they did that day. A real trader who was refused would have acted differently.</p>`;
}
