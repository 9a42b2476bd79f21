// Follows the feed of alerts, and sounds the new ones in one tab only.
import { api, me } from "../ui/api.js";
import { toast } from "../ui/toast.js";
import { sound } from "./sounds.js";

const KEPT = 50;
const CALM_MS = 30_000; // the live feed nudges sooner
const EAGER_MS = 700;
const EAGER_FOR_MS = 3000;
const SOUNDED = `tradeguard.sounded.${me.username}`;

async function soundOnce(fresh) {
  const audible = fresh.filter((alert) => alert.level !== "info");
  const mark = (alert) => `${alert.id} ${alert.at}`;
  const attempt = async () => {
    const sounded = JSON.parse(localStorage.getItem(SOUNDED) ?? "[]");
    const unheard = audible.filter((alert) => !sounded.includes(mark(alert)));
    if (!unheard.length) return;
    await sound(unheard.map((alert) => alert.level));
    localStorage.setItem(SOUNDED, JSON.stringify([...unheard.map(mark), ...sounded].slice(0, 4 * KEPT)));
  };
  try {
    // A hidden tab may hold a sound back until it is shown, so don't wait on another tab for long.
    if (navigator.locks) await navigator.locks.request(SOUNDED, () => Promise.race([attempt(), pause(2000)]));
    else await attempt();
  } catch (error) {
    const silenced = error.name === "NotAllowedError";
    const text = silenced ? "The browser plays no sound until you click on this page." : "An alert's sound could not be played.";
    toast(text, { tone: "warning", stay: true });
  }
}

const pause = (ms) => new Promise((done) => setTimeout(done, ms));

/** Calls `onChange(alerts, fresh)` with the newest alerts, at the start and whenever they change. */
export function watchAlerts(onChange = () => {}) {
  let alerts = null;
  let timer, stopped, asking, calm;
  let eagerUntil = 0;

  async function poll() {
    asking = true;
    const began = Date.now(); // a slow answer may be older than a nudge that came meanwhile
    const query = { limit: KEPT }; // the old ones too, which a colleague may have acknowledged
    const reply = await api.get("alerts/", query).catch((error) => error); // the shell tells of a lost server
    asking = false;
    if (stopped || reply.status === 401) return;
    calm = began >= eagerUntil;
    timer = setTimeout(poll, calm ? CALM_MS : EAGER_MS);
    if (reply.alerts) take(reply.alerts);
  }

  function take(arrived) {
    if (alerts === null) return onChange((alerts = arrived), []);
    const fresh = arrived.filter((alert) => !alerts.some((old) => old.id === alert.id));
    if (JSON.stringify(arrived) === JSON.stringify(alerts)) return undefined;
    alerts = arrived;
    if (fresh.length) soundOnce(fresh);
    return onChange(alerts, fresh);
  }

  poll();
  return {
    /** Something has happened: look sooner, for a few seconds. */
    nudge() {
      eagerUntil = Date.now() + EAGER_FOR_MS;
      if (!calm || asking || stopped) return;
      calm = false;
      clearTimeout(timer);
      timer = setTimeout(poll, EAGER_MS);
    },
    stop() {
      stopped = true;
      clearTimeout(timer);
    },
  };
}
