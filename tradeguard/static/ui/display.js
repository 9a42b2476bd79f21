// Things to read: pages, cards, badges, bars, errors and empty states.
import { isNoLimit, percent, permille, scaled, words } from "./format.js";
import { Icon } from "./icons.js";
import { cx, html, render, useErrorBoundary } from "./preact.js";

function Guarded({ children }) {
  const [error] = useErrorBoundary((caught) => reportError(caught));
  if (!error) return children;
  return html`<div class="page"><${Callout} tone="breach">This page has failed (${error.message}). <a href="">Load it again</a>.<//></div>`;
}

/** Makes a component the page. */
export function mount(Root) {
  const app = document.getElementById("app");
  app.replaceChildren();
  render(html`<${Guarded}><${Root} /><//>`, app);
}

function showCurrent(nav) {
  const current = nav?.querySelector("[aria-current]");
  if (current) nav.scrollLeft = current.offsetLeft - (nav.clientWidth - current.offsetWidth) / 2;
}

/** The other pages of this section, read from the top bar's menu. */
function Siblings() {
  const links = [...document.querySelectorAll(".section:has([aria-current]) .menu a")];
  if (links.length < 2) return null;
  return html`<nav ref=${showCurrent} class="siblings" aria-label="This section">
    ${links.map((link) => html`<a href=${link.href} class=${link.className} aria-current=${link.getAttribute("aria-current")}>${link.textContent}</a>`)}
  </nav>`;
}

export const Page = ({ title, lead, actions, width, children }) => html`
  <${Siblings} />
  <div class=${cx("page", width)}>
    <div class="page-head"><div class="grow"><h1>${title}</h1>${lead && html`<p>${lead}</p>`}</div>${actions}</div>
    ${children}
  </div>`;

export const Card = ({ title, note, actions, flush, class: name, children }) => html`
  <section class=${cx("card", name)}>
    ${(title || actions) && html`<header>
      <div class="grow">${title && html`<h2>${title}</h2>`}${note && html`<span class="hint">${note}</span>`}</div>${actions}
    </header>`}
    <div class=${cx("card-body", flush && "flush")}>${children}</div>
  </section>`;

export const Badge = ({ tone, icon, title, children }) => html`
  <span class=${cx("badge", tone)} title=${title}>${icon && html`<${Icon} name=${icon} />`}${children}</span>`;

/** A level in colour and in words. */
export const Level = ({ level }) => (level ? html`<${Badge} tone=${level.toLowerCase()}>${words(level)}<//>` : null);

const CALLOUT_ICONS = { ok: "check", notice: "alert", warning: "alert", breach: "alert", draft: "clock" };

export const Callout = ({ tone = "info", role, children }) => html`
  <div class=${cx("callout", tone)} role=${role}><${Icon} name=${CALLOUT_ICONS[tone] ?? "info"} /><div class="grow">${children}</div></div>`;

export function ErrorNote({ error }) {
  if (!error) return null;
  const lines = error.lines ?? [error.message ?? String(error)];
  if (!lines.length) return null;
  return html`<${Callout} tone="breach" role="alert">
    ${lines.length === 1 ? lines[0] : html`<ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>`}
  <//>`;
}

export const Empty = ({ title, icon = "inbox", children }) => html`
  <div class="empty"><${Icon} name=${icon} /><strong>${title}</strong>${children && html`<div>${children}</div>`}</div>`;

export const Spinner = () => html`<span class="spinner" aria-hidden="true"></span>`;
export const Loading = () => html`<div class="empty loading" role="status"><${Spinner} />Loading…</div>`;

/** Shows a useApi result: a spinner, its error, or `children(data)`. */
export function Loaded({ from, children }) {
  if (from.data === undefined && !from.error) return html`<${Loading} />`;
  return html`<${ErrorNote} error=${from.error} />${from.data !== undefined && children(from.data)}`;
}

export const Stat = ({ label, value, tone, note }) => html`
  <div class="card stat">
    <span class="hint">${label}</span><span class=${cx("stat-value", tone && `text-${tone}`)}>${value}</span>
    ${note && html`<span class="hint">${note}</span>`}
  </div>`;

/** `items` is a list of [label, value]. */
export const Facts = ({ items }) => html`
  <dl class="facts">${items.filter(Boolean).map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;

function levelAt(value, limit, [notice, warn]) {
  const used = scaled(value) * 100n;
  const reaches = (share) => used > 0n && used >= scaled(limit) * BigInt(share);
  if (scaled(value) > scaled(limit)) return "breach";
  if (reaches(warn)) return "warning";
  return reaches(notice) ? "notice" : null;
}

/** A bar and its percentage. Pass the engine's `level` (null for none), or leave it out to go by `marks`. */
export function Utilization({ value, limit, level, marks }) {
  if (isNoLimit(limit)) return html`<span class="utilization"><span class="grow"></span><span class="num muted">–</span></span>`;
  const tone = level === undefined ? levelAt(value, limit, marks ?? [50, 75]) : level;
  const tenths = permille(value, limit);
  const width = tenths === null ? 100 : Math.min(100, Number(tenths) / 10);
  return html`<span class="utilization">
    <span class=${cx("bar", tone)}>
      <i style=${{ width: `${width}%` }}></i>${marks?.map((mark) => html`<b style=${{ left: `${mark}%` }}></b>`)}
    </span>
    <span class=${cx("num", tone && `text-${tone}`)}>${percent(value, limit) || "Over"}</span>
  </span>`;
}

export function Progress({ value, max = 1, label }) {
  const done = max ? Math.min(100, Math.round((100 * value) / max)) : 0;
  return html`<span class="bar progress" role="progressbar" aria-label=${label} aria-valuenow=${done}><i style=${{ width: `${done}%` }}></i></span>`;
}
