// node whole-session.js SERVICE PROTOCOL
import assert from 'node:assert/strict';
import { Charger, kwAt } from './charger.js';
import { post, session, until } from './service.js';

const protocol = process.argv[3];
await post('feeder-registered', { feederId: protocol, maxKw: 50 });
const charger = new Charger(`whole ${protocol}`, protocol);
await charger.boot(protocol);
assert.equal(kwAt(charger.steps), 0);

await charger.plugIn();
await until('the car may charge at full power', () => kwAt(charger.steps) > 10.9);
assert.equal(charger.steps.at(-1)?.kw, 0);

await charger.meter(1100);
await until('the reading shows', async () => (await session(charger.sessionId)).deliveredKwh >= 0.1);
await charger.stop(1250);
await until('the session has ended', async () => (await session(charger.sessionId)).state === 'ended');
assert.equal((await session(charger.sessionId)).deliveredKwh, 0.25);

await charger.close();
console.log('done');
