// Why an account can't trade freely, and the way out.
import { switchedOff, unblock } from "../ptlg/buttons.js";
import { readBlock } from "../ptlg/groups.js";
import { Button, html, Icon, limitText, may, scaled, url, useLive } from "../ui/index.js";
import { isBlocked, isShort, Money, select, targetOf, toCents, useAccount, viewOf, whyUrl } from "./accounts.js";

/** @typedef {import("./accounts.js").AccountView} AccountView */

/** @type {Record<string, [icon: string, what: string, effect: string]>} */
const FROM_ABOVE = {
  STOP: ["stop", "is stopped", "Only cancellations are accepted here."],
  LOSS: ["lock", "is blocked for its loss", "Orders here may only close a position."],
};

/** @param {{view: AccountView}} props */
function Loss({ view }) {
  const off = useLive(switchedOff);
  const { MAX_LOSS: limit } = view.limits;
  const loss = -scaled(view.counters.PNL);
  const over = limit !== undefined && loss > scaled(limit);
  const wayOut = over
    ? "Raise the limit, or wait for the loss to fall, then unblock."
    : "It is within its limit again, and stays blocked until you unblock it.";
  const lift = () => unblock(targetOf(view.account), readBlock("LOSS"));
  return html`<div class="block">
    <${Icon} name="lock" />
    <p class="grow">
      <strong>Loss block. </strong>Orders may only close a position. The loss is now <${Money}
        value=${toCents(loss > 0n ? loss : 0n)} /> against ${limitText(limit).toLowerCase()}. <a href=${whyUrl(view.account, "LOSS")}>Why?</a>
      <span class="advice"> ${may("lift") ? wayOut : "A Risk Limit Manager can lift the block once it is within its limit."}</span>
    </p>
    ${may("lift") && html`<${Button} small icon="unlock" kind=${over ? undefined : "primary"} disabled=${off} label="Unblock Loss" onClick=${lift}>Unblock<//>`}
  </div>`;
}

/** A Trading Unit sees no parent, so it is told only that there is one. @param {{view: AccountView, block: string}} props */
function FromAbove({ view, block }) {
  const [icon, what, effect] = FROM_ABOVE[block];
  let above = viewOf(view.parent ?? "");
  while (above && !above.blocks.includes(block)) above = viewOf(above.parent ?? "");
  const account = above?.account;
  /** @param {Event} event */
  function open(event) {
    event.preventDefault();
    select(account ?? null);
  }
  const who = account
    ? html`<a href=${url("/credit/", { account })} onClick=${open}>${account}</a>, above it,`
    : "An account above it";
  return html`<div class="block"><${Icon} name=${icon} /><p class="grow"><strong>${who} ${what}. </strong>${effect}</p></div>`;
}

/** @param {{account: string}} props */
export function Blocks({ account }) {
  const view = useAccount(account);
  if (!view) return null;
  const stopped = html`<div class="block"><${Icon} name="stop" /><p class="grow">
    <strong>Stopped. </strong>Only cancellations are accepted, until a Risk Limit Manager presses Unstop. Positions stay open.
  </p></div>`;
  const short = html`<div class="block"><${Icon} name="alert" /><p class="grow">
    <strong>Short of funds </strong>by <${Money} value=${view.counters.AVAILABLE?.replace("-", "")} />. An order that
    raises its margin is refused. <a href=${whyUrl(account, "AVAILABLE")}>Why?</a>
  </p></div>`;
  return html`<div class="blocks live-data">
    ${view.blocks.includes("STOP") && stopped}
    ${isBlocked(view) && html`<${Loss} view=${view} />`}
    ${isShort(view) && short}
    ${view.from_above.map((block) => block in FROM_ABOVE && html`<${FromAbove} view=${view} block=${block} />`)}
  </div>`;
}
