// @ts-check
// All that a page shows follows from its address, so that any view can be bookmarked or passed on.

import { queryString } from "./api.js";

/** @typedef {{ page: string, id: string | null, query: Record<string, string | undefined> }} Route */

/** @returns {Route} */
export function currentRoute() {
  const [path, ...rest] = location.hash.slice(2).split("?");
  const { id, ...query } = Object.fromEntries(new URLSearchParams(rest.join("?")));
  return { page: path, id: id ?? null, query };
}

/** @param {string} page @param {import("./api.js").Query} query */
export const address = (page, query = {}) => `#/${page}${queryString(query)}`;

/** The present address with some of its query changed. @param {import("./api.js").Query} changes */
export function addressWith(changes) {
  const { page, id, query } = currentRoute();
  return address(page, { id, ...query, ...changes });
}
