// Why?'s ways out, with the buttons that take them.
import { api, Button, Card, Field, formDialog, html, Icon, may, number, toast, url } from "../ui/index.js";

const ICONS = { cancel: "trash", raise: "edit", wait: "clock", trade: "refresh", unblock: "unlock", change: "right" };
const MOST_NAMED = 8;

function raise(why, way) {
  const asks = may("ask_for_limits");
  const change = { kind: "limit", ptlg: why.ptlg, name: way.name, tradable: why.tradable, value: way.value };
  return formDialog({
    title: `${asks ? "Ask for" : "Raise the limit to"} ${number(way.value)}`,
    submit: asks ? "Send the request" : "Raise the limit",
    fields: html`
      <p>This is just enough for ${why.label} in ${why.ptlg}, and leaves no room for more. It goes back at the day roll.</p>
      <${Field} name="note" label="Note (optional)" maxlength="500" />`,
    onSubmit: async ({ note }) => toast((await api.post("changes/", { changes: [change], note: note ?? "", expires_at_roll: true })).text),
  });
}

async function unblock(why) {
  const breach = why.day.breaches.findLast((each) => each.counter === why.counter && each.tradable === why.tradable);
  await api.post(`ptlgs/${encodeURIComponent(why.ptlg)}/unblock/`, { check: breach.check, ...(why.tradable && { tradable: why.tradable }) });
  toast(`${why.ptlg} is unblocked.`);
}

function Action({ why, way, onDone }) {
  const act = (action) => () => action().then(onDone);
  if (way.kind === "cancel") {
    const names = way.orders.slice(0, MOST_NAMED).map((order) => `${order.id} of ${order.user}`);
    return way.orders.length > 1 && html`<span class="hint wrap">${names.join(", ")}${way.orders.length > MOST_NAMED ? ", and so on" : ""}</span>`;
  }
  // Only the present limit may be acted on: an earlier one may have been raised further since.
  if (!why.ways_out_now || !(may("set_limits") || may("ask_for_limits"))) return null;
  if (way.kind === "raise") return html`<${Button} small onClick=${act(() => raise(why, way))}>${may("ask_for_limits") ? "Ask for it" : "Raise the limit"}<//>`;
  const ready = way.kind === "unblock" && may("lift") && why.ways_out.length === 1;
  return ready && html`<${Button} small kind="primary" onClick=${act(() => unblock(why))}>Unblock<//>`;
}

export function WaysOut({ why, onDone }) {
  if (!why.ways_out.length) return null;
  return html`<${Card} title="Ways out" note=${why.ways_out_now ? "As things stand now" : "As things stood then"}>
    <ul class="ways">
      ${why.ways_out.map((way) => html`<li key=${way.kind}><${Icon} name=${ICONS[way.kind]} /><span>${way.text}</span><${Action} why=${why} way=${way} onDone=${onDone} /></li>`)}
    </ul>
    ${why.today && html`<a href=${url("/", { ptlg: why.ptlg })}>Open the group on the monitor</a>`}
  <//>`;
}
