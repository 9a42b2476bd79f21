// The orders that groups can be listed in.

/** @typedef {{ptlg: string, participant: string, clearer: string}} Group */

/**
 * How badly a group needs a look. A block comes before a stop, which someone has chosen.
 * @param {{blocks: string[], remaining: number, stopped_users: string[], warnings: number, notices: number}} view
 */
export function trouble({ blocks, remaining, stopped_users, warnings, notices }) {
  const signs = [
    notices,
    warnings,
    stopped_users.length,
    remaining,
    blocks.length,
    blocks.some((block) => block !== "STOP"),
  ];
  return signs.findLastIndex(Boolean) + 1;
}

/**
 * The highest score first. A firm's groups stay together, at the place of its first, and ties keep their order.
 * @template {Group} T
 * @param {T[]} groups
 * @param {(group: T) => number} score
 * @returns {T[]}
 */
export function ranked(groups, score) {
  const scored = groups.map((group) => ({ group, score: score(group) }));
  scored.sort((a, b) => Number(b.score > a.score) - Number(b.score < a.score)); // a score may be infinite
  /** @type {Map<string, Map<string, T[]>>} */
  const clearers = new Map();
  for (const { group } of scored) {
    const participants = clearers.get(group.clearer) ?? new Map();
    participants.set(group.participant, [...(participants.get(group.participant) ?? []), group]);
    clearers.set(group.clearer, participants);
  }
  return [...clearers.values()].flatMap((participants) => [...participants.values()].flat());
}
