// What became of each button that was pressed on this page.
import { giveReason } from "../alerts/remarks.js";
import { Button, cx, Field, Form, html, Icon, plural, Spinner, time, useEffect, useLive, useStore } from "../ui/index.js";
import { amend, BUTTONS, called, dismiss, presses, viewsOfTarget } from "./buttons.js";
import { isStopped, viewsOf } from "./groups.js";

// The reply can outrun the feed, whose older zero must not read as "all cancelled".
const feedLag = (target) => (target.field === "account" ? 4000 : 1000);
const SHOWN_MS = 8000;

/** The receipt counts down, and rises again when an outside venue opens an order that had ended. */
function useRemaining({ id, reply, at, target, date, firms, waiting = 0 }) {
  // A roll can move a trading ID to another group of its firm, with orders that the venue still holds.
  const rolled = useLive((state) => state.date !== date);
  const outside = useLive((state) => state.matching === "external");
  const count = useLive((state) => {
    const { feed, heardAt, groups, date: today } = state;
    if (!firms || reply.remaining === undefined || feed !== "live" || heardAt < at + feedLag(target) || state.recovering?.length) return null;
    const views = today === date || target.field === "account" ? viewsOfTarget(state, target) : firms.flatMap((firm) => viewsOf(groups, "participant", firm));
    return views.length ? views.reduce((sum, view) => sum + view.remaining, 0) : null;
  });
  useEffect(() => {
    if (count === null) return;
    const known = reply.remaining - (reply.recovering?.length ?? 0);
    const gone = Math.max(0, known - count);
    amend(id, { waiting: outside ? count : 0, reply: { ...reply, recovering: [], remaining: known - gone, cancelled: reply.cancelled + gone } });
  }, [count]);
  if (!(waiting > reply?.remaining)) return reply?.remaining ? `${reply.remaining} remaining` : "";
  return `${waiting} remaining${rolled && target.field !== "account" ? " in its firm" : target.field === "user" ? " in its group" : ""}`;
}

/** How many of the groups that a stop covered have been unstopped since. A newer stop doesn't bring this one back. */
function useLifted({ id, reply, at, target, covered, lifted = 0 }) {
  const count = useLive(({ feed, heardAt, groups, accounts }) => {
    const views = target.field === "account" ? accounts : groups;
    if (!covered || !reply.stop_id || feed !== "live" || !views || heardAt < at + feedLag(target)) return 0;
    const stands = (view) => (target.field === "user" ? view.stopped_users.includes(target.name) : isStopped(view));
    return covered.filter((name) => views.has(name) && !stands(views.get(name))).length;
  });
  useEffect(() => {
    if (count > lifted) amend(id, { lifted: count });
  }, [count]);
  return lifted;
}

/** The orders that the button couldn't reach, at each venue that is still down and on each drop copy. */
function useUnreached({ reply, remainedAtFirst }) {
  const down = useLive((state) => state.venues_down?.join("\n"))?.split("\n") ?? [];
  const copies = useLive((state) => state.watching?.copies.join("\n"))?.split("\n") ?? [];
  const places = [...down, ...copies].filter((name) => Object.hasOwn(reply?.unreached ?? {}, name)).map((name) => {
    const most = Math.min(reply.unreached[name], reply.remaining);
    // The feed says how many have ended, but not where. None ends at a venue that is down.
    const least = copies.includes(name) ? Math.max(0, reply.unreached[name] - (remainedAtFirst - reply.remaining)) : most;
    return { least, text: `${least < most ? "up to " : ""}${plural(most, "order")} at ${name}` };
  });
  const elsewhere = reply?.remaining > places.reduce((sum, { least }) => sum + least, 0);
  return places.length > 0 && { text: places.map(({ text }) => text).join(" and "), elsewhere };
}

function delay({ action, error }) {
  if (!error) return "Sending…";
  const why = error.status ? error.message.replace(/\.?$/, ".") : "The server is not answering.";
  // The command line reaches the engine with neither the web server nor the database.
  const otherWay = action === "kill" && (!error.status || error.data?.reason === "database_unavailable");
  return `${why} Trying again…${otherWay ? " If it lasts, call exchange operations, who can run tradeguard kill on the engine's machine." : ""}`;
}

function outcome(entry, remaining, lifted, unreached) {
  const { state, reply, error, covered } = entry;
  if (state === "sending") return ["warning", "Not in force yet.", delay(entry)];
  if (state === "abandoned") return ["breach", "Not confirmed.", "It may or may not be in force: check its state."];
  if (state === "refused") return ["breach", "Refused.", error.message];
  const cancelled = reply.cancelled === undefined ? "" : `${plural(reply.cancelled, "order")} cancelled, ${remaining || "none remaining"}.`;
  const others = unreached.elsewhere ? " Another venue may have yet to confirm." : "";
  const waiting = remaining && (unreached ? others : " The rest go as soon as the session allows it or the venue confirms.");
  const unrecorded = reply.journaled === false ? " The database is down: this is recorded before trading resumes." : "";
  if (lifted) {
    const whole = lifted === covered.length;
    const which = whole ? "" : ` on ${lifted} of its ${covered.length} groups`;
    return ["warning", whole ? "Lifted." : "Partly lifted.", `Unstop has lifted this stop${which}. ${cancelled}${waiting}`];
  }
  return [remaining ? "warning" : "ok", "In force.", cancelled + waiting + unrecorded];
}

/** It is asked for only once the button is in force, and takes no focus until it is wanted. */
function Reason({ entry: { id, reason, explaining } }) {
  if (reason) return html`<p class="hint">Reason: <bdi>${reason}</bdi></p>`;
  if (!explaining) return html`<p><button type="button" class="link small" onClick=${() => amend(id, { explaining: true })}>Add a reason</button></p>`;
  const save = (values) => giveReason(id, values.reason).then(() => amend(id, { reason: values.reason, explaining: false }));
  return html`<div ref=${focusOnce}><${Form} inline onSubmit=${save} onCancel=${() => amend(id, { explaining: false })}>
    <${Field} name="reason" label="Reason" required maxlength="500" />
  <//></div>`;
}

const focusOnce = (element) => element?.querySelector("input").focus();

function Receipt({ entry, next }) {
  const remaining = useRemaining(entry);
  const unreached = useUnreached(entry);
  const [tone, headline, text] = outcome(entry, remaining, useLifted(entry), unreached);
  const sending = entry.state === "sending";
  // A receipt with a count stays until it is dismissed.
  const passing = entry.state === "done" && !text && !entry.explaining;
  useEffect(() => {
    const timer = passing && setTimeout(() => dismiss(entry.id), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [passing]);
  return html`<div class=${cx("receipt", tone)} role=${tone === "breach" ? "alert" : "status"}>
    ${sending ? html`<${Spinner} />` : html`<${Icon} name=${tone === "ok" ? "check" : "alert"} />`}
    <div class="grow">
      <p><strong>${BUTTONS[entry.action].label}${entry.detail && ` ${entry.detail}`}</strong> for ${called(entry.target)}</p>
      <p><strong class="outcome">${headline}</strong> ${text}</p>
      ${remaining && unreached && html`<p><strong>Not reached:</strong> ${unreached.text}. To cancel now, call the venue.</p>`}
      ${entry.reply?.recovering?.length > 0 && html`<p><strong>Not yet known:</strong> what ${entry.reply.recovering.join(" and ")} had just before the crash. To be sure now, call the venue.</p>`}
      ${next?.(entry)}
      ${entry.state === "done" && html`<${Reason} entry=${entry} />`}
      ${entry.at && html`<p class="hint">${time(entry.at)} HKT</p>`}
    </div>
    ${sending
      ? entry.error && html`<${Button} small onClick=${() => amend(entry.id, { state: "abandoned" })}>Give up<//>`
      : html`<${Button} kind="quiet" small icon="close" label="Dismiss the receipt" onClick=${() => dismiss(entry.id)} />`}
  </div>`;
}

/** `next(entry)` may offer a next step on a receipt. */
export function Receipts({ next }) {
  const list = useStore(presses, (state) => state.list);
  return html`<section class="receipts" aria-label="Receipts" aria-live="polite">
    ${list.map((entry) => html`<${Receipt} key=${entry.id} entry=${entry} next=${next} />`)}
  </section>`;
}
