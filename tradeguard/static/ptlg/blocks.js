// Why a group can't trade, and the way out of each block.
import { Button, html, may, Icon, limitText, number, scaled, useLive, words } from "../ui/index.js";
import { switchedOff, unblock } from "./buttons.js";
import { breachBlocks, isStopped, limitOf, useView, whyUrl } from "./groups.js";
import { isUnit, specOfCounter } from "./settings.js";

function breachedCounters({ check, tradable }, view, detail) {
  const source = tradable ? detail?.tradables[tradable] : view;
  return Object.entries(source?.levels ?? {})
    .filter(([counter, level]) => level === "breach" && specOfCounter(counter)?.family === check.toLowerCase())
    .map(([counter]) => ({ counter, value: source.counters[counter], limit: source.limits[limitOf(counter)], clearers: source.clearer_limits[limitOf(counter)] }));
}

const exceeds = ({ counter, value }, limit) => scaled(value) > scaled(limit) || (counter === "ORDER_RATE" && limit === 0);

/** `clearers` is there when the limit in force is the Trading Unit's own. */
function against({ limit, clearers }) {
  if (clearers === undefined) return limitText(limit);
  return `${isUnit ? "your" : "the Trading Unit's"} own limit of ${limitText(limit)} (clearer's: ${limitText(clearers)})`;
}

function wayOut(over) {
  const lifts = may("lift");
  if (!over.length) return lifts ? "It is within its limit again, and stays blocked until you unblock it." : "It stays blocked until a Risk Limit Manager lifts the block.";
  if (over.every(({ clearers }) => clearers === undefined)) {
    return lifts ? "Raise the limit, or wait for the counter to fall, then unblock." : "A Risk Limit Manager can lift the block once it is within its limit.";
  }
  const both = over.some((each) => exceeds(each, each.clearers ?? each.limit)) ? ", and the clearer's must rise too" : "";
  const who = isUnit ? "Only you can raise your own limit" : "Only the Trading Unit can raise its own limit";
  return `${who}${both}. Once the counter is within it, ${lifts ? "you" : "a Risk Limit Manager"} can lift the block.`;
}

function Block({ block, view, detail }) {
  const off = useLive(switchedOff);
  const counters = breachedCounters(block, view, detail);
  const over = counters.filter((each) => exceeds(each, each.limit));
  return html`<div class="block">
    <${Icon} name="lock" />
    <p class="grow">
      <strong>${block.label} block. </strong>
      ${counters.map((each) => html`
        <span>${words(each.counter)} is now ${number(each.value)} against ${against(each)}. <a href=${whyUrl(view.ptlg, each.counter, block.tradable)}>Why?</a> </span>`)}
      ${counters.length > 0 && html`<span class="advice">${wayOut(over)}</span>`}
    </p>
    ${may("lift") && html`<${Button} small icon="unlock" kind=${over.length ? undefined : "primary"} disabled=${off} label="Unblock ${block.label}"
      onClick=${() => unblock({ field: "ptlg", name: view.ptlg }, block)}>Unblock<//>`}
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
