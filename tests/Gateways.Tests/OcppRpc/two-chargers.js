// node two-chargers.js SERVICE: two cars that each want 11 kW, on a feeder that cannot give both that.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Charger, kwAt } from './charger.js';
import { fromNow, post, until } from './service.js';

const feederId = 'small';
const [a, b] = [new Charger('a', 'ocpp1.6'), new Charger('b', 'ocpp2.0.1')];
let headroom = 16;

/** @param {import('./charger.js').Step[][]} profiles */
const instants = (...profiles) => [Date.now(), ...profiles.flat().map(step => step.from).filter(from => from > Date.now())];
const sums = () => instants(a.steps, b.steps).map(time => kwAt(a.steps, time) + kwAt(b.steps, time));
const fit = () => Math.max(...sums()) <= headroom + 1e-6;

/**
 * Whether a charger holds a power until its car leaves, give or take the rounding to seconds and tenths of an ampere.
 * @param {Charger} charger
 * @param {number} kw
 */
const holds = (charger, kw) => instants(charger.steps)
  .filter(time => time < Date.parse(charger.departure) - 2000)
  .every(time => kwAt(charger.steps, time) > kw - 0.07 && kwAt(charger.steps, time) <= kw);

/**
 * The safety rule, checked as each profile arrives: it may raise only where the result fits beside what the other charger holds.
 * @param {Charger} charger
 * @param {() => string | Promise<string>} answer
 */
function answerWith(charger, answer) {
  const other = charger === a ? b : a;
  charger.onProfile = async steps => {
    for (const time of instants(steps, charger.steps, other.steps)) {
      const [before, after, beside] = [charger.steps, steps, other.steps].map(held => kwAt(held, time));
      assert.ok(after <= before || after + beside <= headroom + 1e-6, `${charger.id} goes from ${before} to ${after} kW beside ${beside} under ${headroom}`);
    }
    return answer();
  };
}

/**
 * Only called while the feeder is full or the limit rises, so no raise that is wrong by the new limit can be on its way.
 * @param {number} maxKw
 */
function limitTo(maxKw) {
  headroom = maxKw;
  return post('feeder-limit-updated', { feederId, periods: [{ start: fromNow(-1), maxKw }] });
}

await post('feeder-registered', { feederId, maxKw: headroom });
answerWith(a, () => 'Accepted');
answerWith(b, () => 'Accepted');
await Promise.all([a.boot(feederId), b.boot(feederId)]);
await a.plugIn();
await until('the first car has all it wants', () => holds(a, 11));
await b.plugIn();
await until('the first car has made room for the second', () => kwAt(b.steps) > 0 && sums()[0] > 15.9);
assert.ok(fit());

await Promise.all([a.wish({ maxPowerKw: 6.9 }), b.wish({ maxPowerKw: 9.1 })]);
await until('each has its most, and the feeder is full', () => holds(a, 6.9) && holds(b, 9.1));

// After a cut the plan wants a raised and b stopped, but b is slow to answer. Until it has, a gets no more.
let slowAnswer = /** @type {Promise<string> | undefined} */ (undefined);
let isWanted = false;
answerWith(b, () => (slowAnswer ??= until('a wants more', () => isWanted).then(() => sleep(1500, 'Accepted'))));
await limitTo(9);
await until('b is asked to go down', () => slowAnswer !== undefined);
await b.wish({ minEnergyKwh: 0, maxEnergyKwh: 0 });
await a.wish({ maxPowerKw: 11 });
isWanted = true;
await until('b has stopped and a has the whole feeder', () => holds(b, 0) && holds(a, 9));
assert.ok(fit());

await limitTo(16);
await b.wish({ minEnergyKwh: 20, maxEnergyKwh: 20, maxPowerKw: 5 });
await until('the feeder is full again', () => holds(a, 11) && holds(b, 5));

// The plan wants b stopped again, but b refuses and keeps its 5 kW. Of the 11 kW there are, a gets what is left.
let refusals = 0;
answerWith(b, () => (refusals++, 'Rejected'));
await limitTo(11);
await b.wish({ minEnergyKwh: 0, maxEnergyKwh: 0 });
await until('a has just what is left', () => refusals > 0 && holds(a, 6) && fit());
assert.ok(holds(b, 5));

await Promise.all([a.close(), b.close()]);
console.log('done');
