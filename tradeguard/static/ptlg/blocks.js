// Why a group can't trade, and the way out of each block.
import { Button, html, may, Icon, limitText, number, scaled, useLive, words } from "../ui/index.js";
import { switchedOff, unblock } from "./buttons.js";
import { breachBlocks, isStopped, limitOf, useView, whyUrl } from "./groups.js";
import { specOfCounter } from "./settings.js";

function breachedCounters({ check, tradable }, view, detail) {
  const source = tradable ? detail?.tradables[tradable] : view;
  return Object.entries(source?.levels ?? {})
    .filter(([counter, level]) => level === "breach" && specOfCounter(counter)?.family === check.toLowerCase())
    .map(([counter]) => ({ counter, value: source.counters[counter], limit: source.limits[limitOf(counter)] }));
}

function Block({ block, view, detail }) {
  const off = useLive(switchedOff);
  const counters = breachedCounters(block, view, detail);
  const holds = ({ counter, value, limit }) => scaled(value) > scaled(limit) || (counter === "ORDER_RATE" && limit === 0);
  const over = counters.some(holds);
  const advice = over
    ? may("lift") ? "Raise the limit, or wait for the counter to fall, then unblock." : "A Risk Limit Manager can lift the block once it is within its limit."
    : may("lift") ? "It is within its limit again, and stays blocked until you unblock it." : "It stays blocked until a Risk Limit Manager lifts the block.";
  return html`<div class="block">
    <${Icon} name="lock" />
    <p class="grow">
      <strong>${block.label} block. </strong>
      ${counters.map(({ counter, value, limit }) => html`
        <span>${words(counter)} is now ${number(value)} against ${limitText(limit)}. <a href=${whyUrl(view.ptlg, counter, block.tradable)}>Why?</a> </span>`)}
      ${counters.length > 0 && html`<span class="advice">${advice}</span>`}
    </p>
    ${may("lift") && html`<${Button} small icon="unlock" kind=${over ? undefined : "primary"} disabled=${off} label="Unblock ${block.label}"
      onClick=${() => unblock(view.ptlg, block)}>Unblock<//>`}
  </div>`;
}

export function Blocks({ ptlg, detail }) {
  const view = useView(ptlg);
  if (!view?.blocks.length) return null;
  return html`<div class="blocks live-data">
    ${isStopped(view) && html`<div class="block"><${Icon} name="stop" /><p class="grow">
      <strong>Stopped. </strong>Only cancellations are accepted, until a Risk Limit Manager presses Unstop.
    </p></div>`}
    ${breachBlocks(view).map((block) => html`<${Block} key=${block.label} block=${block} view=${view} detail=${detail} />`)}
  </div>`;
}
