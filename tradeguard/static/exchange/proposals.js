// What one of operations has asked for, and a second must agree to.
import { api, Button, Callout, html, me, time, useApi } from "../ui/index.js";

/** @typedef {{what: string, asked_by: string, reason: string, lapses: string}} Proposal */

/** `asks` says that this login's word alone would not be enough. @param {string} what */
export function usePolicy(what) {
  const policy = useApi("exchange/policy/", { every: 3000 });
  /** @type {Proposal | undefined} */
  const proposal = policy.data?.proposals.find((/** @type {Proposal} */ each) => each.what === what);
  const asks = policy.data?.two_to_switch_off && (!proposal || proposal.asked_by === me.username);
  return { ...policy, proposal, asks };
}

/** Posting `keep` to `path` drops it. @param {{policy: ReturnType<typeof usePolicy>, path: string, keep: object, words: string}} props */
export function Proposed({ policy: { proposal, reload }, path, keep, words }) {
  if (!proposal) return null;
  const drop = () => api.post(path, { ...keep, reason: `The request of ${proposal.asked_by} is dropped` }).then(reload);
  return html`<${Callout} tone="warning"><div class="stack">
    <p><strong>${proposal.asked_by} asks to ${words}:</strong> ${proposal.reason}</p>
    <p>A second person agrees by doing the same before ${time(proposal.lapses)}.</p>
    <div class="row"><${Button} needs="run_exchange" small onClick=${drop}>Drop the request<//></div>
  </div><//>`;
}
