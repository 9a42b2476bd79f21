// What every page has: the feed's status, the banners, the theme switch, and the top bar's menus.
import { boot, url } from "./api.js";
import { Segmented } from "./controls.js";
import { Badge } from "./display.js";
import { date, time } from "./format.js";
import { Icon } from "./icons.js";
import { alerts, live, onLiveEvent, startFeed, useLive } from "./live.js";
import { cx, html, render, useState } from "./preact.js";
import { followTitles } from "./titles.js";
import { Toasts } from "./toast.js";

const FEED_WORDS = { connecting: "Connecting", live: "Live", lost: "Not live" };

function Status() {
  const feed = useLive((state) => state.feed);
  const day = useLive((state) => state.date);
  const clock = useLive((state) => time(state.at));
  return html`
    ${boot.demo && html`<${Badge} tone="info">Demo<//>`}
    ${day && html`<span class="date">Business day ${date(day)}</span>`}
    ${clock && html`<span class="clock">${clock} HKT</span>`}
    <span class=${cx("feed", feed)}>${FEED_WORDS[feed]}</span>`;
}

const Banner = ({ tone, title, children }) => html`
  <div class=${cx("banner", tone)} role="alert"><${Icon} name="alert" /><span><strong>${title}</strong> ${children}</span></div>`;

function Banners() {
  const lost = useLive((state) => state.feed === "lost");
  const why = useLive((state) => state.why);
  const loggedOut = useLive((state) => state.loggedOut);
  const fault = useLive((state) => state.fault);
  const venuesDown = useLive((state) => state.venues_down?.join(" and "));
  const recovering = useLive((state) => state.recovering?.join(" and "));
  const copiesDown = useLive((state) => state.watching?.down.join(" and "));
  const feedsDown = useLive((state) => state.watching?.feeds_down.join(" and "));
  const pilot = useLive((state) => state.watching?.pilot);
  const riskEnabled = useLive((state) => state.risk_enabled);
  const { heardAt } = live.get();
  if (loggedOut) {
    return html`<${Banner} title="You are logged out.">
      This page is no longer live. <a href=${url("/login/", { next: location.pathname + location.search })}>Log in again</a>
    <//>`;
  }
  return html`
    ${lost && html`<${Banner} title="Live feed lost.">${why} ${heardAt && `Figures are as of ${time(heardAt)}.`} Reconnecting…<//>`}
    ${fault && !lost && html`<${Banner} title="No orders are being accepted.">${fault}<//>`}
    ${venuesDown && !lost && html`<${Banner} title="The connection to ${venuesDown} is down.">
      No order or cancellation reaches that venue, and open orders can still trade there. Cancellations go as soon as it is back.
    <//>`}
    ${recovering && !lost && html`<${Banner} title="${recovering} is being recovered after a crash.">
      It may hold orders that no figure counts yet. They are cancelled as they are found, and until then it takes no new order.
    <//>`}
    ${copiesDown && !lost && html`<${Banner} title="The drop copy ${copiesDown} is down.">
      Its new orders and fills are missing from every figure until it is back.
    <//>`}
    ${feedsDown && !lost && html`<${Banner} title="The feed of prices ${feedsDown} is down.">
      Profit, loss limits and price collars go by its last prices until it is back.
    <//>`}
    ${pilot && html`<${Banner} tone="warning" title="This is a pilot.">
      TradeGuard only watches drop copies. No limit, block or button really refuses or cancels an order.
    <//>`}
    ${riskEnabled === false && html`<${Banner} tone="warning" title="Risk functions are off.">
      Exchange operations switched them off: no limit or block refuses an order, and the emergency buttons do not work.
    <//>`}`;
}

function ThemeSwitch() {
  const [theme, setTheme] = useState(document.documentElement.dataset.theme ?? "auto");
  const choose = (next) => {
    setTheme(next);
    document.documentElement.dataset.theme = next;
    localStorage.setItem("tradeguard.theme", next);
  };
  return html`<${Segmented} label="Theme" value=${theme} onChange=${choose} options=${[["auto", "Auto"], ["light", "Light"], ["dark", "Dark"]]} />`;
}

const openMenu = () => document.querySelector(".topbar details[open]");

addEventListener("click", (event) => {
  if (!event.composedPath().includes(openMenu())) openMenu()?.removeAttribute("open");
});
addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  openMenu()?.querySelector("summary").focus();
  openMenu()?.removeAttribute("open");
});

// A banner that comes or goes moves the page. In the middle of a click, that would lose the click.
const LONGEST_PRESS_MS = 3000;
const banners = document.getElementById("banners") ?? document.createElement("div");
let pressed;
const letBannersMove = () => Object.assign(banners.style, { height: "", overflow: "" });
addEventListener("pointerdown", () => {
  Object.assign(banners.style, { height: `${banners.getBoundingClientRect().height}px`, overflow: "hidden" });
  clearTimeout(pressed);
  pressed = setTimeout(letBannersMove, LONGEST_PRESS_MS);
});
for (const end of ["click", "pointercancel"]) addEventListener(end, letBannersMove, true);

for (const [id, Part] of Object.entries({ status: Status, banners: Banners, theme: ThemeSwitch, overlays: Toasts })) {
  const host = document.getElementById(id);
  if (host) render(html`<${Part} />`, host);
}
live.subscribe(() => {
  const { dataset } = document.documentElement;
  if (dataset.feed !== live.get().feed) dataset.feed = live.get().feed;
  if (dataset.matching !== live.get().matching) dataset.matching = live.get().matching;
});
startFeed();
followTitles();

// Every page plays the alert sounds. Loaded last, so that nothing above waits for it.
const { watchAlerts } = await import("../alerts/watch.js");
const watcher = watchAlerts((list) => alerts.set({ list }));
// Of the refusals, only those for size are alerts; a blocked program may cause the others all day.
onLiveEvent(({ event, reason }) => (event !== "refused" || reason.startsWith("max_")) && watcher.nudge());
