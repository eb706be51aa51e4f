// @ts-check

/** @typedef {Record<string, string | number | boolean | null | undefined>} Query */

// Session storage ends with the tab, and no other site can make the browser send it.
const keyName = "aggregator-key";

export const key = {
  isSet: () => sessionStorage.getItem(keyName) !== null,
  /** @param {string} value */
  set: (value) => sessionStorage.setItem(keyName, value),
  forget: () => sessionStorage.removeItem(keyName),
};

/** The service answered, and not with what was asked for. */
export class Refusal extends Error {
  /** @param {number} status @param {string} reason */
  constructor(status, reason) {
    super(reason);
    this.status = status;
  }
}

/** @param {Query} query */
export function queryString(query) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return given.length > 0 ? `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : "";
}

/**
 * @template T
 * @param {string[]} path The segments after `/v1`.
 * @param {Query} query
 * @returns {Promise<T>}
 */
export async function get(path, query = {}) {
  const secret = sessionStorage.getItem(keyName);
  const response = await fetch(`v1/${path.map(encodeURIComponent).join("/")}${queryString(query)}`, {
    headers: secret === null ? {} : { Authorization: `Bearer ${secret}` },
    signal: AbortSignal.timeout(30_000),
  });
  if (response.ok) return response.json();

  /** @type {{ title?: string, detail?: string }} */
  const problem = await response.json().catch(() => ({}));
  throw new Refusal(response.status, problem.detail ?? problem.title ?? `The service answered ${response.status}.`);
}

/**
 * As `get`, with null for what does not exist yet.
 * @template T
 * @param {string[]} path
 * @param {Query} query
 * @returns {Promise<T | null>}
 */
export async function getIfAny(path, query = {}) {
  try {
    return await get(path, query);
  } catch (error) {
    if (error instanceof Refusal && error.status === 404) return null;
    throw error;
  }
}
