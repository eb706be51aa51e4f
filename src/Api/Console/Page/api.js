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
export async function get(path, query = {}, patienceMs = 30_000) {
  const secret = sessionStorage.getItem(keyName);
  const response = await fetch(`v1/${path.map(encodeURIComponent).join("/")}${queryString(query)}`, {
    headers: secret === null ? {} : { Authorization: `Bearer ${secret}` },
    signal: AbortSignal.timeout(patienceMs),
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
 * @param {number} [patienceMs]
 * @returns {Promise<T | null>}
 */
export async function getIfAny(path, query = {}, patienceMs) {
  try {
    return await get(path, query, patienceMs);
  } catch (error) {
    if (error instanceof Refusal && error.status === 404) return null;
    throw error;
  }
}

/** @type {{ address: string, answer?: unknown, asking: Promise<void> | null } | undefined} */
let slow;

/**
 * As `getIfAny`, for an answer that can take seconds and must not hold up its page. It gives the last one, or undefined before the first.
 * @template T
 * @param {string[]} path
 * @returns {Promise<T | null | undefined>}
 */
export async function getWhenReady(path) {
  const address = JSON.stringify(path);
  const question = slow?.address === address ? slow : (slow = { address, asking: null });
  question.asking ??= getIfAny(path, {}, 300_000)
    .then((answer) => { question.answer = answer; }, () => { question.answer = undefined; })
    .finally(() => { question.asking = null; });
  await Promise.race([question.asking, new Promise((done) => setTimeout(done, 500))]);
  return /** @type {T | null | undefined} */ (question.answer);
}
