// The one way that pages talk to /api/v1/.
import { actionOf } from "./once.js";

export { isUnanswered, requestId } from "./once.js";

export const boot = JSON.parse(document.getElementById("boot")?.textContent ?? "{}");
export const me = boot.me ?? {};
/** Whether this login has a permission of web/roles.py, named in lower case. */
export const may = (permission) => me.permissions.includes(permission);

const STATUS_TEXT = {
  0: "The server did not answer. Check your connection.",
  401: "You are no longer logged in.",
  403: "Your role may not do this.",
  404: "Not found.",
  413: "That is too large to upload.",
  429: "Too many requests. Try again in a moment.",
};

const LOST = [0, 502, 504];
const ATTEMPTS = 2;
const RETRY_MS = 500;
const UNANSWERED = "The server did not answer, so this may or may not have been done. Try again: it acts only once.";

function sentences(value) {
  if (typeof value === "string") return [value];
  if (Array.isArray(value)) return value.flatMap(sentences);
  if (value === null || typeof value !== "object") return [];
  const text = value.text ?? value.message ?? value.detail;
  if (text) return [value.line ? `Line ${value.line}: ${text}` : text];
  return Object.values(value).flatMap(sentences);
}

/** A refusal or failure. `general` holds its sentences, and `fields` a sentence for each field at fault. */
export class ApiError extends Error {
  constructor(status, data) {
    super();
    this.status = status;
    this.data = data;
    this.fields = {};
    this.general = [];
    for (const [name, faults] of Object.entries(data?.fields ?? {})) {
      if (name === "non_field_errors" || /^\d+$/.test(name)) this.general.push(...sentences(faults));
      else this.fields[name] = sentences(faults).join(" ");
    }
    // With `fields`, the text only repeats them.
    if (!data?.fields) this.general = [...new Set(sentences([data?.text ?? data?.detail, data?.faults]))];
    if (!this.general.length && !Object.keys(this.fields).length) {
      this.general = [STATUS_TEXT[status] ?? `The server could not do this (error ${status}).`];
    }
    this.lines = [...this.general, ...Object.values(this.fields)];
    this.message = this.lines.join(" ");
  }
}

/** A path with a query; empty values are left out. */
export function url(path, query = {}) {
  const pairs = Object.entries(query).filter(([, value]) => value !== undefined && value !== null && value !== "");
  return pairs.length ? `${path}${path.includes("?") ? "&" : "?"}${new URLSearchParams(pairs)}` : path;
}

export const apiUrl = (path, query) => url(/^(\/|https?:)/.test(path) ? path : `/api/v1/${path}`, query);

// Every limit fits a JSON number exactly; anything larger goes as text, for the server to refuse by name.
const exactly = (_, value) => {
  if (typeof value !== "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
};

/**
 * Calls the API and returns its JSON, or throws an ApiError. A File or FormData body is sent as it is.
 * A change acts once, though it is clicked twice or its reply is lost. `keyed` makes more fields from its key.
 */
export async function api(path, { once = true, keyed, ...options } = {}) {
  const { body, query, method = body === undefined ? "GET" : "POST" } = options;
  if (method === "GET" || !once) return exchange(path, options);
  const isFile = body instanceof Blob || body instanceof FormData;
  const action = actionOf(`${method} ${apiUrl(path, query)}`, isFile ? body : JSON.stringify(body, exactly));
  const headers = { ...options.headers, "Idempotency-Key": action.key };
  for (let attempt = 1; ; attempt++) {
    try {
      const reply = await exchange(path, { ...options, headers, body: keyed ? { ...body, ...keyed(action.key) } : body });
      action.answered = true;
      return reply;
    } catch (error) {
      // Being turned away at the door says nothing of an earlier attempt.
      if (error.status >= 400 && error.status < 500 && ![401, 429].includes(error.status)) action.answered = true;
      if (!LOST.includes(error.status)) throw error;
      if (attempt === ATTEMPTS) throw new ApiError(error.status, { text: UNANSWERED });
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }
}

async function exchange(path, { method, body, query, signal, headers }) {
  const request = { method: method ?? (body === undefined ? "GET" : "POST"), signal };
  request.headers = { Accept: "application/json", ...headers };
  if (request.method !== "GET") request.headers["X-CSRFToken"] = csrfToken();
  if (body instanceof Blob || body instanceof FormData) {
    request.body = body;
    if (body instanceof Blob) request.headers["Content-Type"] ??= "application/octet-stream";
  } else if (body !== undefined) {
    request.body = JSON.stringify(body, exactly);
    request.headers["Content-Type"] = "application/json";
  }
  let response, data;
  try {
    response = await fetch(apiUrl(path, query), request);
    const isJson = response.status !== 204 && response.headers.get("Content-Type")?.includes("json");
    data = isJson ? await response.json() : null;
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new ApiError(0, null);
  }
  if (!response.ok) throw new ApiError(response.status, data);
  return data;
}

// Logging in again in another tab changes the token, so the cookie is fresher than the page.
function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? boot.csrf;
}

api.get = (path, query) => api(path, { query });
api.post = (path, body = {}, query) => api(path, { method: "POST", body, query });
api.put = (path, body = {}) => api(path, { method: "PUT", body });
api.patch = (path, body = {}) => api(path, { method: "PATCH", body });
api.delete = (path, body) => api(path, { method: "DELETE", body });

/** A POST that changes nothing, such as a review or a dry run. */
api.ask = (path, body = {}, query) => api(path, { method: "POST", body, query, once: false });
