// node fallback.js SERVICE: an idle charger's fallback power is kept free, so a car may plug in there at any moment.
import assert from 'node:assert/strict';
import { Charger, kwAt } from './charger.js';
import { post, until } from './service.js';

await post('feeder-registered', { feederId: 'garage', maxKw: 12 });
const [idle, busy] = [new Charger('idle', 'ocpp2.0.1'), new Charger('busy', 'ocpp1.6')];
await idle.boot('garage', 5);
assert.equal(kwAt(idle.steps), 5);

await busy.boot('garage');
busy.onProfile = async steps => {
  assert.ok(steps.every(step => step.kw <= 7), JSON.stringify(steps));
  return 'Accepted';
};
await busy.plugIn();
await until('the other car has the rest', () => kwAt(busy.steps) > 6.9);

await Promise.all([idle.close(), busy.close()]);
console.log('done');
