// What stands between a group or an account and trading, and the ways out, with the buttons that take them.
import { holderOf } from "../limits/parts.js";
import { reviewAndSave } from "../limits/review.js";
import { api, Button, Card, Field, Form, html, Icon, Level, may, me, toast, url } from "../ui/index.js";
import { subjectOf } from "./parts.js";

const ICONS = { cancel: "trash", raise: "edit", raise_own: "edit", wait: "clock", trade: "refresh", unblock: "unlock", change: "right", hedge: "refresh", funds: "plus" };
const MOST_NAMED = 8;

const mayTake = (way) => (way.kind === "raise" && may("set_limits")) || (way.kind.startsWith("raise") && may("ask_for_limits"));
const keyOf = (way) => `${way.kind} ${way.name} ${way.tradable}`;

/** The raises that this login can make or ask for. A long and a short counter share one limit, so the higher need wins. */
function raisesOf(counters) {
  const ways = counters.flatMap(({ tradable, ways_out }) => ways_out.filter(mayTake).map((way) => ({ ...way, tradable })));
  const most = (way, field) => Math.max(...ways.filter((each) => keyOf(each) === keyOf(way)).map((each) => each[field]));
  return [...new Map(ways.map((way) => [keyOf(way), { ...way, value: most(way, "value"), suggested: most(way, "suggested") }])).values()];
}

function Raises({ why, counters, onDone }) {
  const ways = raisesOf(counters);
  if (!ways.length) return null;
  const asks = (way) => way.kind === "raise" && !may("set_limits");
  async function review(values) {
    const edits = ways.filter((way) => values[keyOf(way)]).map((way) => ({
      kind: way.kind === "raise" ? "limit" : "own_limit", ...subjectOf(why), name: way.name, tradable: way.tradable, value: Number(values[keyOf(way)]), old: way.limit,
    }));
    if (!edits.length) throw new Error("Give a new limit.");
    await reviewAndSave({ edits, versions: { [holderOf(why)]: why.version }, title: "Review the raise", expires: "roll" });
    await onDone();
  }
  const initial = Object.fromEntries(ways.map((way) => [keyOf(way), BigInt(way.suggested)]));
  const submit = `${ways.every(asks) ? "Ask for" : "Raise"} the ${ways.length > 1 ? "limits" : "limit"}`;
  return html`<${Form} inline key=${ways.map((way) => `${keyOf(way)} ${way.limit}`).join()} initial=${initial} submit=${submit} onSubmit=${review}>
    ${ways.map((way) => html`<${Field} type="amount" name=${keyOf(way)} min=${BigInt(way.value)}
      label="${way.label}${way.tradable && ` in ${way.tradable}`}, new ${way.kind === "raise" ? "limit" : "own limit"}" />`)}
  <//>`;
}

function Way({ way }) {
  const orders = way.orders ?? [];
  const names = orders.slice(0, MOST_NAMED).map((order) => `${order.id} of ${order.user}`);
  return html`<li>
    <${Icon} name=${ICONS[way.kind]} /><span>${way.text}</span>
    ${orders.length > 1 && html`<span class="hint wrap">${names.join(", ")}${orders.length > MOST_NAMED ? ", and so on" : ""}</span>`}
  </li>`;
}

const Ways = ({ ways }) => ways.length > 0 && html`<ul class="ways">${ways.map((way) => html`<${Way} key=${way.kind} way=${way} />`)}</ul>`;

/** An Unstop names the stop on this page, so the engine refuses it if someone has stopped again since. */
function Lift({ why, obstacle: { kind, ready, user, stop_id, check, tradable }, onDone }) {
  if (!may("lift") || !(kind === "stop" || ready) || why.obstacles.some((each) => each.kind === "risk_off")) return null;
  const [action, fields, done] = kind === "stop" ? ["unstop", { stop_id }, "stop"] : ["unblock", { check, tradable: tradable || undefined }, "block"];
  const path = `${user ? "trading-ids" : why.account ? "accounts" : "ptlgs"}/${encodeURIComponent(user ?? (why.account || why.ptlg))}/${action}/`;
  const lift = () => api.post(path, fields).then(() => toast(`The ${done} is lifted.`)).finally(onDone);
  return html`<${Button} kind="primary" icon=${kind === "stop" ? "play" : "unlock"} onClick=${lift}>${kind === "stop" ? "Unstop" : "Unblock"}<//>`;
}

const Pressure = ({ why, counter }) => html`<div class="pressure">
  <p>
    <a href=${url("/why/", { ...subjectOf(why), counter: counter.counter, tradable: counter.tradable })}>${counter.label}</a> is ${counter.text} ${counter.over && html`<${Level} level="breach" />`}
  </p>
  <${Ways} ways=${counter.ways_out} />
</div>`;

const Home = ({ why }) => (why.account
  ? html`<a href=${url("/credit/", subjectOf(why))}>Open the account on the Credit screen</a>`
  : html`<a href=${url("/", subjectOf(why))}>Open the group on the monitor</a>`);

/** A Trading Unit may not see the accounts above its own. */
export const Above = ({ account, ...query }) => account && ["clearer", "exchange"].includes(me.scope) && html` <a href=${url("/why/", { account, ...query })}>Why, for ${account}?</a>`;

export function Obstacles({ why, onDone }) {
  if (!why.obstacles.length) return null;
  return html`<${Card} flush title="What stands in the way" note="As things stand now" actions=${html`<${Home} why=${why} />`}>
    ${why.obstacles.map((obstacle) => html`<section class="obstacle" key=${obstacle.title} aria-label=${obstacle.title}>
      <div class="row"><div class="grow"><h3>${obstacle.title}</h3><p class="muted">${obstacle.text}<${Above} account=${obstacle.account} /></p></div><${Lift} why=${why} obstacle=${obstacle} onDone=${onDone} /></div>
      ${obstacle.counters && html`
        <div class="pressures">${obstacle.counters.map((counter) => html`<${Pressure} why=${why} counter=${counter} />`)}</div>
        <${Raises} why=${why} counters=${obstacle.counters} onDone=${onDone} />`}
    </section>`)}
  <//>`;
}

/** For a refusal or an earlier moment. The ways out of a block that stands are among the obstacles. */
export function WaysOut({ why, onDone }) {
  if (!why.ways_out.length || (why.ways_out_now && why.ways_out[0].kind !== "change")) return null;
  return html`<${Card} title="Ways out" note=${why.ways_out_now ? "The limit has not changed since" : "As things stood then"}>
    <${Ways} ways=${why.ways_out} />
    ${why.ways_out_now && html`<${Raises} why=${why} counters=${[why]} onDone=${onDone} />`}
    ${why.today && html`<${Home} why=${why} />`}
  <//>`;
}
