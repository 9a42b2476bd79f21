// Why? A breach or a refusal, explained.
import { AccountFilter } from "../alerts/account-filter.js";
import { api, Button, Callout, Card, date, Empty, ErrorNote, html, isNoLimit, limitText, Loading, mount, number, Page, plural, Progress,
  scaled, Select, setUrlState, Table, time, url, useApi, useEffect, useState, useUrlState, Utilization } from "../ui/index.js";
import { CounterChart, Formula, Makeup, MakeupFormula, orderText, ownBinds, peakText, sameCounter, styles, subjectOf } from "./parts.js";
import { Above, Obstacles, WaysOut } from "./ways-out.js";

const POLL_MS = 400;
const MEASURES = {
  max_size: "The order's size", max_block_size: "The leg's size", message_rate: "Messages in the window, with this one",
  repeated: "Equal orders in a row", price_collar: "Basis points from the last trade", would_breach: "What it could have reached",
  credit: "With this order", account_position: "With this order",
};
const STOPS = { stop: "Stop", kill: "Kill Switch", unstop: "Unstop" };

const OF_ACCOUNTS = [["LOSS ", "Loss"], ["WORST_MARGIN ", "Worst margin"], ["AVAILABLE ", "Available"]];

/** What an account's limit refused is explained under the order's account. */
function link(why, { counter, tradable, at, examples }) {
  const account = why.account || examples?.[0].order_account;
  return url("/why/", { ...subjectOf({ ...why, account }), counter, tradable, date: why.date, at });
}

const noun = (why) => (why.account ? "account" : "group");
const against = (reading, makeup) => `${reading.counter === "AVAILABLE" ? "with a credit line" : `against ${limitOf(makeup)}`} of ${number(reading.limit)}`;

const limitOf = (makeup) => (ownBinds(makeup) ? "the Trading Unit's own limit" : "a limit");

function Story({ why }) {
  const { refusal, breach, makeup, now } = why;
  const lines = [];
  if (refusal) lines.push(html`<strong>${refusal.text}.</strong> At ${time(refusal.at)}, ${orderText(refusal)} was refused. ${refusal.detail && `${refusal.detail}.`}`);
  if (refusal?.account && refusal.account !== why.account) {
    lines.push(html`It was ${refusal.account} that held it back.<${Above} account=${refusal.account} counter=${why.counter} tradable=${why.tradable} date=${why.date} at=${refusal.at} />`);
  } else if (refusal?.reason === "stopped") {
    const stop = why.day.stops.findLast((each) => each.at <= refusal.at && each.action !== "unstop" && [null, refusal.user].includes(each.user));
    lines.push(stop ? `${STOPS[stop.action]} was pressed at ${time(stop.at)}.` : "The stop dates from an earlier day.");
  }
  if (breach?.carried) lines.push(html`<strong>The ${noun(why)} opened the day blocked</strong> by ${breach.label}. A block lasts through the day roll.`);
  else if (breach) {
    const cause = breach.id ? `That came with ${orderText(breach)}.` : `No order did it: ${why.account ? "a price, a limit or a file" : "a limit or a margin rate"} changed.`;
    const what = breach.check ? "Blocked" : breach.counter === "AVAILABLE" ? "Short of funds" : "Over the limit";
    lines.push(html`<strong>${what} at ${time(breach.at)}</strong>, when ${breach.label} reached ${number(breach.value)} ${against(breach, makeup)}. ${cause}`);
  }
  if (breach?.lifted_at) lines.push(`The block was lifted at ${time(breach.lifted_at)}.`);
  else if (breach?.check && now) lines.push(`The block still stands. The counter is now ${number(now.value)} against ${limitText(now.limit)}.`);
  if (!lines.length && makeup) {
    lines.push(`At ${time(makeup.at)}, ${makeup.label} was ${number(makeup.value)}, ${isNoLimit(makeup.limit) ? "with no limit set" : against(makeup, makeup)}.`);
  }
  if (!lines.length && why.counter === "AVAILABLE" && !why.replay) lines.push("This account has no credit line, so its funds are not checked.");
  const tone = refusal || breach ? "breach" : (makeup?.level ?? "info");
  return lines.length > 0 && html`<${Callout} tone=${tone}><div class="headline stack tight">${lines.map((line) => html`<p>${line}</p>`)}</div><//>`;
}

function Sums({ why: { account, counter, refusal, makeup, help } }) {
  const measured = refusal && refusal.value !== null && (refusal.account ?? "") === account && MEASURES[refusal.reason];
  return (makeup || measured) && html`<${Card} title="The formula" note="At ${time(makeup?.at ?? refusal.at)}. ${help}">
    ${makeup && html`<${MakeupFormula} makeup=${makeup} />`}
    ${makeup && measured && !account && html`<p class="muted">Hard limits take the worst case: this order and every open one on its side fill.</p>`}
    ${measured && html`<${Formula} label=${measured} total=${refusal.value} limit=${refusal.limit} funds=${counter === "AVAILABLE"} />`}
  <//>`;
}

function Incidents({ why, at }) {
  const items = [
    ...why.day.breaches.map((each) => ({ ...each, text: each.check ? html`<span class="text-breach">Blocked</span> by ${each.label}` : html`<span class="text-breach">No room</span> in ${each.label}` })),
    ...why.day.refusals.map((each) => ({ ...each, at: each.first, text: html`${plural(each.count, "order")} refused <div class="hint">${each.text}</div>` })),
  ].sort((a, b) => a.at.localeCompare(b.at));
  return html`<${Card} flush title="This ${noun(why)}'s day">
    ${items.length === 0 && html`<${Empty} icon="check" title="No breach and no refusal" />`}
    <ul class="moments">${items.map((item) => html`<li>
      <a href=${link(why, item)} aria-current=${sameCounter(item, why) && Date.parse(item.at) === Date.parse(at ?? why.breach?.at) ? "true" : undefined}>
        <time>${time(item.at)}</time><div>${item.text}</div>
      </a></li>`)}
    </ul>
  <//>`;
}

function Counters({ why }) {
  const share = (each) => (isNoLimit(each.limit) ? -1 : Number((scaled(each.peak) * 1000n) / (scaled(each.limit) || 1n)));
  const columns = [
    { key: "label", label: "Counter", sort: true, render: (each) => html`<a href=${link(why, { ...each, at: null })}>${each.label}</a>` },
    { key: "peak", label: "Peak", num: true, sort: true },
    { key: "peak_at", label: "At", render: (each) => time(each.peak_at) },
    { key: "limit", label: "Limit", num: true, render: (each) => limitText(each.limit) },
    { key: "share", label: "Peak of limit", width: "22%", render: (each) => html`<${Utilization} value=${each.peak} limit=${each.limit} />` },
  ];
  const rows = why.day.counters.toSorted((a, b) => share(b) - share(a));
  return html`<${Card} flush title="Counters" note="Choose one to see what made it up">
    <${Table} label="Counters" columns=${columns} rows=${rows} pageSize=${25} empty=${why.account ? "No loss or margin was held against a limit on this day" : "This group has had no orders on this day"} />
  <//>`;
}

function Replaying({ why, onRetry }) {
  const { state, percent, fault } = why.replay;
  if (state === "failed") return html`<${Callout} tone="breach" role="alert">${fault} <${Button} small onClick=${onRetry}>Try again<//><//>`;
  const doing = state === "waiting" ? "Waiting for another replay to finish" : why.day ? "Playing the day again, to see what made it up at that moment" : "Reading the day's journal";
  return html`<${Card}><span class="muted" role="status">${doing}…</span><${Progress} value=${percent} max=${100} label=${doing} /><//>`;
}

function Explanation({ why, at, replaying, reload }) {
  const { day, makeup, refusal } = why;
  const marks = day.breaches.filter((each) => sameCounter(each, why)).map((each) => ({ at: each.at, tone: "breach" }));
  const asked = refusal?.at ?? (at && !why.breach ? at : null);
  if (asked) marks.push({ at: asked, tone: "draft" });
  const about = why.counter || refusal;
  const toCancel = why.ways_out.find((way) => way.kind === "cancel")?.orders;
  return html`
    <${Story} why=${why} />
    <${Obstacles} why=${why} onDone=${reload} />
    <div class="grid aside">
      <div class="stack">
        ${about && day.trace && (!why.account || day.trace.points.length > 0) && html`<${Card} title=${day.trace.label} note=${peakText(day.trace)}>
          <${CounterChart} trace=${day.trace} start=${day.start} end=${day.end} marks=${marks} height=${240} />
        <//>`}
        <${Sums} why=${why} />
        ${replaying}
        ${makeup && html`<${Makeup} makeup=${makeup} toCancel=${toCancel} date=${why.date} />`}
        ${!makeup && !refusal && !replaying && html`<${Counters} why=${why} />`}
      </div>
      <div class="stack"><${WaysOut} why=${why} onDone=${reload} /><${Incidents} why=${why} at=${at} /></div>
    </div>`;
}

function Why() {
  const [named, account, counter, tradable, day, at] = ["ptlg", "account", "counter", "tradable", "date", "at"].map((key) => useUrlState(key)[0] || null);
  const settings = useApi("settings/");
  const groups = settings.data?.groups.filter((group) => !group.new).map((group) => group.ptlg);
  const query = { ...subjectOf({ account, ptlg: named ?? groups?.[0] }), counter, tradable, date: day, at };
  const chosen = account ?? query.ptlg;
  const { data, error, reload, loading } = useApi(chosen ? "why/" : null, { query, follow: true });
  const [fault, setFault] = useState(null);
  const why = loading ? undefined : data;
  const replay = () => api.ask("why/", {}, query).then(() => (setFault(null), reload()), setFault);
  useEffect(() => {
    if (why?.replay?.state === "needed") replay();
    const timer = ["waiting", "running"].includes(why?.replay?.state) && setTimeout(reload, POLL_MS);
    return () => clearTimeout(timer);
  }, [why]);

  const choose = (changes) => setUrlState({ at: null, ...changes }, { push: true });
  const counters = new Map([...(why?.counter ? [why] : []), ...(why?.day?.counters ?? [])].map((each) => [`${each.counter} ${each.tradable}`, each.label]));
  for (const [key, label] of account ? OF_ACCOUNTS : []) counters.set(key, label);
  const chooseCounter = (key) => choose({ counter: key.split(" ")[0], tradable: key.slice(key.indexOf(" ") + 1) });
  const turn = (to) => choose({ ptlg: null, account: null, ...to, ...(Boolean(to.account) === Boolean(account) ? {} : { counter: null, tradable: null }) });
  const actions = chosen && html`
    <${Select} label="Group" codes="ptlg" placeholder=${account && "A group"} options=${[...new Set([...(groups ?? []), query.ptlg].filter(Boolean))]} value=${query.ptlg} onChange=${(ptlg) => turn({ ptlg })} />
    <${AccountFilter} placeholder="An account" value=${account ?? ""} onChange=${(name) => name && turn({ account: name })} />
    ${why && html`
      <${Select} label="Counter" placeholder="All counters" options=${[...counters]} value=${why.counter && `${why.counter} ${why.tradable}`} onChange=${chooseCounter} />
      <${Select} label="Business day" options=${why.days.map((each) => [each, date(each)])} value=${why.date} onChange=${(other) => choose({ date: other })} />
      ${why.today && html`<${Button} icon="refresh" onClick=${() => (at ? choose({}) : reload())}>${at ? "See now" : "Refresh"}<//>`}`}`;
  const replaying = why?.replay && !fault && html`<${Replaying} why=${why} onRetry=${replay} />`;
  return html`<${Page} title=${why?.counter ? `Why? ${why.label}` : "Why?"} actions=${actions}
      lead="What a counter did through the day, what made it up, and the ways out.">
    <${ErrorNote} error=${error ?? fault ?? settings.error} />
    ${!chosen && groups ? html`<${Card}><${Empty} title="There are no groups yet" /><//>` : !why && !error && !settings.error && html`<${Loading} />`}
    ${why && (why.day ? html`<${Explanation} why=${why} at=${at} replaying=${replaying} reload=${reload} />` : replaying)}
  <//>`;
}

import("../vendor/uplot/uplot.js"); // now, rather than once the answer has come
await styles;
mount(Why);
