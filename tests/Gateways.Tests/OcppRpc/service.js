// The service's HTTP interface. Its address is the script's first argument.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

export const service = process.argv[2];

/** @param {number} minutes */
export const fromNow = minutes => new Date(Date.now() + minutes * 60_000).toISOString();

/**
 * @param {string} name
 * @param {object} message
 */
export async function post(name, message) {
  const response = await fetch(`${service}/v1/messages/${name}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ occurredAt: fromNow(0), ...message }),
  });
  assert.equal(response.status, 202, await response.text());
}

/** @typedef {{ sessionId: string, chargerId: string, state: string, deliveredKwh: number }} Session */

/** @returns {Promise<Session[]>} */
export const sessions = async () => (await (await fetch(`${service}/v1/sessions`)).json()).items;

/**
 * @param {string} id
 * @returns {Promise<Session>}
 */
export const session = async id => (await fetch(`${service}/v1/sessions/${id}`)).json();

/**
 * @template T
 * @param {string} what
 * @param {() => T | Promise<T>} condition
 * @returns {Promise<NonNullable<T>>}
 */
export async function until(what, condition) {
  for (const end = Date.now() + 120_000; Date.now() < end; await sleep(50)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`Still not so: ${what}`);
}
