// Exact amounts and Hong Kong times. Amounts are BigInt or decimal text, never floats.

export const NO_LIMIT = 922337203685477n;
const SUFFIX_DIGITS = { "": 0, k: 3, m: 6, mn: 6, b: 9, bn: 9, t: 12 };
const SCALE_DIGITS = 8;

export const isNoLimit = (value) => value === null || value === undefined || String(value) === String(NO_LIMIT);

/** A decimal as a whole number of hundred-millionths, for exact sums and comparisons. */
export function scaled(value) {
  const [whole, fraction = ""] = String(value).split(".");
  return BigInt(whole + fraction.padEnd(SCALE_DIGITS, "0").slice(0, SCALE_DIGITS));
}

/** "1234567.50" becomes "1,234,567.50"; a fraction of zeros is dropped. */
export function number(value) {
  if (value === null || value === undefined || value === "") return "";
  const [whole, fraction = ""] = String(value).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (/[1-9]/.test(fraction) ? `.${fraction}` : "");
}

export const limitText = (value) => (isNoLimit(value) ? "No limit" : number(value));

/** An order's price, or its kind if it has none. `show` writes a price. */
export function orderPrice({ price, market, stop }, show) {
  const limit = market ? "Market" : price === null ? "Auction" : show(price);
  return stop ? `${limit}, stop ${show(stop)}` : limit;
}

export const plural = (count, one, many = `${one}s`) => `${number(count)} ${Number(count) === 1 ? one : many}`;

/** "25.4m", for axes and tight places only: it rounds. */
export function compact(value) {
  return Number(value).toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 }).toLowerCase();
}

/** Tenths of a percent of the limit, rounded half up; null where there is no limit to use up. */
export function permille(value, limit) {
  if (isNoLimit(limit)) return null;
  const used = scaled(value);
  const allowed = scaled(limit);
  if (used <= 0n) return 0n;
  return allowed === 0n ? null : (used * 2000n + allowed) / (allowed * 2n);
}

/** 216,500 of 200,000 is "108.3%". */
export function percent(value, limit) {
  const tenths = permille(value, limit);
  return tenths === null ? "" : `${number(tenths / 10n)}.${tenths % 10n}%`;
}

/** Reads "25m", "1.5k", "1,000" or "No limit" as a BigInt, or throws an Error that says what is wrong. */
export function parseAmount(text, { min = 0n, max = NO_LIMIT } = {}) {
  const typed = String(text).normalize("NFKC").trim().toLowerCase();
  const unlimited = BigInt(max) === NO_LIMIT;
  if (unlimited && /^(no ?limit|none|unlimited)$/.test(typed)) return NO_LIMIT;
  // Separators must group by three: "1,5m" could mean 1.5m, and must never be read as 15m.
  const match = /^(\d+|\d{1,3}(?:[, _']\d{3})+|(?=\.\d))(?:\.(\d+))? ?(k|mn?|bn?|t|%|s|)$/.exec(typed);
  if (!match || (unlimited && ["%", "s"].includes(match[3]))) {
    throw new Error(unlimited ? "Type a whole number such as 1,500 or 25m, or No limit." : `Type a whole number from ${number(min)} to ${number(max)}.`);
  }
  const digits = SUFFIX_DIGITS[match[3]] ?? 0;
  const fraction = (match[2] ?? "").replace(/0+$/, "");
  // Likewise "1.000", which is a thousand in much of the world, must never be read as one.
  if (fraction.length > digits || (match[2] && !digits)) throw new Error("This must be a whole number.");
  const amount = BigInt(match[1].replace(/\D/g, "") + fraction.padEnd(digits, "0"));
  if (amount < BigInt(min) || amount > BigInt(max)) throw new Error(`This must be from ${number(min)} to ${number(max)}.`);
  return amount;
}

const HONG_KONG_OFFSET_MS = 8 * 3600 * 1000; // no daylight saving
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const inHongKong = (at) => new Date(new Date(at).getTime() + HONG_KONG_OFFSET_MS).toISOString();

/** An ISO time, Date or milliseconds as Hong Kong's "15:10:22". */
export const time = (at) => (at ? inHongKong(at).slice(11, 19) : "");

/** "2026-12-24", or a time, as "24 Dec 2026". */
export function date(at) {
  if (!at) return "";
  const [year, month, day] = (/^\d{4}-\d\d-\d\d$/.test(at) ? at : inHongKong(at).slice(0, 10)).split("-");
  return `${Number(day)} ${MONTHS[month - 1]} ${year}`;
}

export const dateTime = (at) => (at ? `${date(at)} ${time(at)}` : "");

/** "GROSS_FUTURES_LONG" becomes "Gross Futures Long". */
export const words = (name) => String(name ?? "").toLowerCase().replaceAll("_", " ").replace(/\b[a-z]/g, (first) => first.toUpperCase());
