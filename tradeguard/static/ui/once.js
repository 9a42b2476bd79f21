// Which Idempotency-Key a change is sent under. A retry or a double click keeps the key, so the server acts once.

// Later than this, the same request is more likely a new wish than a retry.
const RETRY_WITHIN_MS = 10 * 60 * 1000;

/** @typedef {{request: string, body: unknown, key: string, began: number, answered: boolean}} Action */

// Only the latest is kept: after another change, the earlier request means something new.
/** @type {Action | null} */
let latest = null;
let stutter = false;

/**
 * Notes a click that continues a double click, or a key that is held down.
 * @param {MouseEvent | KeyboardEvent} event
 */
function noteStutter(event) {
  if (event instanceof KeyboardEvent) stutter = event.repeat;
  else if (event.detail) stutter = event.detail > 1; // 0 is the click that Enter makes
}
addEventListener("click", noteStutter, true);
addEventListener("keydown", noteStutter, true);

/** A random id. crypto.randomUUID would need HTTPS. */
export function requestId() {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * The action that a request belongs to. Set its `answered` once the server has said what became of it.
 * @param {string} request its method and address
 * @param {unknown} body its JSON text, or its file
 * @returns {Action}
 */
export function actionOf(request, body) {
  const now = Date.now();
  const same = latest?.request === request && latest.body === body && now - latest.began < RETRY_WITHIN_MS;
  if (!latest || !same || (latest.answered && !stutter)) {
    latest = { request, body, key: requestId(), began: now, answered: false };
  }
  return latest;
}

/** Whether the latest change may have been made without our hearing of it. */
export const isUnanswered = () => latest?.answered === false;
