// @ts-check
// The tree asks only for the branches that are open, and for the busiest few of each, so its cost does not grow with the grid.

import { get } from "./api.js";
import { element } from "./dom.js";
import { count, kw, number, percent } from "./format.js";
import { feederLink, group, link, table } from "./parts.js";
import { address } from "./route.js";

/** @import { Feeder, Page } from "./types.js" */
/** @typedef {{ feeder: Feeder, depth: number, isOpen: boolean | null, hidden?: number }} Branch `isOpen` is null where it cannot open. */

const childrenShown = 6;

/** What the user has opened or closed. @type {Map<string, boolean>} */
const chosen = new Map();

/** @param {string} feederId @param {boolean} isOpen */
export const toggleBranch = (feederId, isOpen) => chosen.set(feederId, isOpen);

/** The feeders, with their open branches below them. @param {Feeder[]} feeders @param {boolean} opensFirst */
export async function feederTree(feeders, opensFirst) {
  return feederTable(await branches(feeders, [], opensFirst));
}

/** @param {Feeder[]} feeders @param {string[]} above @param {boolean} opensFirst @returns {Promise<Branch[]>} */
async function branches(feeders, above, opensFirst) {
  const depth = above.length;
  const each = await Promise.all(feeders.map(async (feeder, index) => {
    // Feeders may be registered in a cycle.
    if (feeder.children === 0 || above.includes(feeder.feederId)) return [{ feeder, depth, isOpen: null }];
    const isOpen = chosen.get(feeder.feederId) ?? (opensFirst && index === 0 && depth < 2);
    if (!isOpen) return [{ feeder, depth, isOpen }];

    /** @type {Page<Feeder>} */
    const { items } = await get(["feeders"], { parentId: feeder.feederId, order: "use", limit: childrenShown });
    const hidden = feeder.children - items.length;
    const below = await branches(items, [...above, feeder.feederId], opensFirst && index === 0);
    return [{ feeder, depth, isOpen }, ...below, ...(hidden > 0 ? [{ feeder, depth: depth + 1, isOpen: null, hidden }] : [])];
  }));
  return each.flat();
}

/** @param {Branch[]} rows */
function feederTable(rows) {
  /** @param {(feeder: Feeder) => import("./dom.js").Child} cell @returns {(branch: Branch) => import("./dom.js").Child} */
  const figure = (cell) => (branch) => !branch.hidden && cell(branch.feeder);
  return table(rows, [
    ["Feeder", name],
    ["Cars", figure((feeder) => number(feeder.sessions)), "number wide-only"],
    ["At risk", figure((feeder) => feeder.sessionsAtRisk > 0 && element("strong", { class: "warn" }, number(feeder.sessionsAtRisk))), "number"],
    ["Headroom", figure((feeder) => kw(feeder.headroomKw)), "number wide-only"],
    ["In use now", figure(useNow)],
    ["Next 12 h", figure((feeder) => percent(feeder.useAhead)), "number wide-only"],
  ], "No feeders here.");
}

/** @param {Branch} branch */
function name({ feeder: { feederId }, depth, isOpen, hidden }) {
  const toggle = isOpen === null
    ? element("span")
    : element("button", { type: "button", "data-branch": feederId, "aria-expanded": String(isOpen), "aria-label": `Feeders below ${feederId}` });
  const text = hidden ? link(address("feeders", { parentId: feederId }), `${count(hidden, "other")}…`) : feederLink(feederId);
  return element("div", { class: "branch", style: `--depth: ${depth}` }, toggle, text);
}

/** @param {Feeder} feeder */
function useNow({ useNow: share, isOverLimit, zone }) {
  if (zone === undefined) return element("span", { class: "bad" }, "Not connected");
  if (share === undefined) return element("span", { class: "quiet" }, "No limit");
  return group(`gauge ${isOverLimit ? "bad" : share >= 0.95 ? "warn" : ""}`,
    element("span", {}, isOverLimit ? "Over" : percent(share)),
    element("span", { style: `--share: ${percent(Math.min(1, share))}` }));
}
