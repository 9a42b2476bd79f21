// What the market's pages share.
import { api, Badge, Empty, Field, formDialog, html, may, me, number, Page, Pager, stylesheet, toast, useApi, useLive, useState } from "../ui/index.js";

await stylesheet(new URL("./trading.css", import.meta.url));

export const PHASES = {
  pre_market: ["Pre-market", "notice"],
  pre_open: ["Pre-open", "notice"],
  pre_allocation: ["Pre-allocation", "notice"],
  allocation: ["Allocation", "notice"],
  open: ["Open", "ok"],
  closed: ["Closed", undefined],
  after_hours: ["After hours", "info"],
};
export const CAPITAL_STATES = {
  within: ["Within the limit", "ok"],
  covered: ["Covered by a deposit", "notice"],
  over: ["Over the limit", "warning"],
  adding: ["Over, and adding risk", "breach"],
};
export const POSITIONS = [["open", "Open"], ["close", "Close"]];
export const VALIDITIES = [["day", "Day"], ["gtc", "Good till cancelled"], ["gtd", "Good till date"], ["fak", "Fill and kill"], ["fok", "Fill or kill"]];

export const Phase = ({ phase }) => html`<${Badge} tone=${PHASES[phase][1]}>${PHASES[phase][0]}<//>`;
export const SeriesPhase = ({ row }) => (row.suspended ? html`<${Badge} tone="stopped">Suspended<//>` : html`<${Phase} phase=${row.phase} />`);
export const Side = ({ side }) => html`<span class=${side}>${side === "buy" ? "Buy" : "Sell"}</span>`;

const decimals = (value) => (String(value).split(".")[1] ?? "").length;

/** A price with as many decimals as its tick. */
export function price(value, tick = "1") {
  if (value === null || value === undefined) return "–";
  const [whole, fraction = ""] = String(value).split(".");
  const padded = fraction.padEnd(decimals(tick), "0");
  return number(whole) + (padded && `.${padded}`);
}

/** Hundred-millionths, as decimal text. */
export function unscaled(value) {
  const digits = (value < 0n ? -value : value).toString().padStart(9, "0");
  return `${value < 0n ? "-" : ""}${digits.slice(0, -8)}.${digits.slice(-8)}`.replace(/\.?0*$/, "");
}

export const money = (value) => price(value, decimals(value ?? "") ? "0.01" : "1");

/** Drops grouping commas, and nothing else: "26,5" stays wrong rather than becoming 265. */
export const typedNumber = (text) => String(text ?? "").trim().replace(/^-?\d{1,3}(,\d{3})+(\.\d*)?$/, (all) => all.replaceAll(",", ""));

export const legsText = (legs) => legs.map(({ series, ratio }) => `${ratio > 0 ? "+" : "−"}${Math.abs(ratio)} ${series}`).join("  ");

export const hasWords = (cells, text) => text.toLowerCase().split(/\s+/).every((word) => cells.join(" ").toLowerCase().includes(word));

export const withoutBlanks = (values) => Object.fromEntries(Object.entries(values).filter(([, value]) => ![undefined, null, "", false].includes(value)));

/** An order is named after its action's key, so a retry or a double click is the same order. */
export const sendOrder = (path, order) => api(path, { body: order, keyed: (key) => ({ id: `W${key.slice(0, 10)}` }) });

export function outcome(reply, qty) {
  const parts = [reply.filled > 0 && `${number(reply.filled)} filled`, reply.open > 0 && `${number(reply.open)} open`];
  if (reply.filled + reply.open < qty) parts.push(`${number(qty - reply.filled - reply.open)} cancelled`);
  return parts.filter(Boolean).join(", ");
}

export const usePhases = (every = 1000) => useApi("market/phases/", { every });

export const useVenue = () => useLive((state) => state.matching) === "external";

/** A page that has nothing to show in front of another venue. */
export const builtIn = (title, Content) => () => (useVenue()
  ? html`<${Page} title=${title}><${Empty} title="This belongs to the built-in market">
      Orders go to an outside venue, which runs its own sessions and clearing. Ask it for positions and margin calls.<//><//>`
  : html`<${Content} />`);

/** One page of a list that the server pages, and its pager. */
export function usePaged(path, every = 2000) {
  const [offset, setOffset] = useState(0);
  const list = useApi(path, { query: { offset, limit: 100 }, every });
  return { ...list, pager: html`<${Pager} offset=${offset} limit=${100} total=${list.data?.total ?? 0} onChange=${setOffset} />` };
}

/** Gives whether this login may move a participant's positions. One that sees every firm moves only its own clearer's. */
export function useMoves() {
  const moves = may("move_positions");
  const seesMore = moves && me.scope === "exchange";
  const firms = useApi(seesMore ? "participants/" : null).data ?? [];
  return (name) => (seesMore ? firms.some(({ participant, clearer }) => participant === name && clearer === me.firm) : moves);
}

/** An act of operations, which always asks for its reason. */
export function supervise({ fields, path, body = (values) => values, done, ...dialog }) {
  const why = html`<${Field} name="why" label="Reason" required maxlength="200" hint="For the audit trail" />`;
  return formDialog({
    ...dialog,
    fields: (values, set) => html`${typeof fields === "function" ? fields(values, set) : fields}${why}`,
    onSubmit: async (values) => toast(done(await api.post(path, body(values)))),
  });
}
