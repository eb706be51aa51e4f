// node relay.js SERVICE PROTOCOL PORT: a whole session through the relay. The back office "billing" is at that port.
import assert from 'node:assert/strict';
import { BackOffice, transactionId } from './back-office.js';
import { RelayedCharger } from './relayed-charger.js';
import { fromNow, post, session, sessions, until } from './service.js';

const protocol = process.argv[3];
const is16 = protocol === 'ocpp1.6';
const chargerId = `relayed ${protocol}`;
const backOffice = new BackOffice(Number(process.argv[4]), protocol);
const charger = new RelayedCharger(chargerId, 'its own password', protocol);

/**
 * @param {number} id
 * @param {string} chargingProfilePurpose
 * @param {number} stackLevel
 * @param {number} amps
 * @param {object} [more]
 */
function profile(id, chargingProfilePurpose, stackLevel, amps, more) {
  const chargingSchedulePeriod = [{ startPeriod: 0, limit: amps }];
  const schedule = { startSchedule: fromNow(-5), chargingRateUnit: /** @type {const} */ ('A'), chargingSchedulePeriod };
  const common = { chargingProfilePurpose, stackLevel, chargingProfileKind: 'Absolute', ...more };
  return is16
    ? { chargingProfileId: id, chargingSchedule: schedule, ...common }
    : { id, chargingSchedule: [{ id, ...schedule }], ...common };
}

/**
 * @param {number} connector
 * @param {object} content
 */
async function setProfile(connector, content) {
  const payload = is16 ? { connectorId: connector, csChargingProfiles: content } : { evseId: connector, chargingProfile: content };
  assert.equal(await backOffice.call('SetChargingProfile', payload), 'Accepted');
}

/**
 * The car's limit comes to a power, give or take the rounding to tenths of an ampere.
 * @param {number} kw
 */
const settlesAt = kw => until(`the car may draw ${kw} kW`, () => charger.kw <= kw + 1e-9 && charger.kw > kw - 0.07);

/** @param {number} maxKw */
async function cutTo(maxKw) {
  await post('feeder-limit-updated', { feederId: chargerId, periods: [{ start: fromNow(-1), maxKw }] });
  await settlesAt(maxKw);
  charger.highestKw = 0;
}

// The charger comes with a profile of its back office on it.
await post('feeder-registered', { feederId: chargerId, maxKw: 50 });
await post('charger-registered', { chargerId, feederId: chargerId, maxPowerKw: 11, phases: 3, upstream: 'billing' });
const earlier = profile(900, 'TxDefaultProfile', 3, 16);
charger.profiles.push(earlier);
await backOffice.start();
assert.equal((await charger.boot()).interval, 77);
assert.deepEqual(backOffice.handshakes, [{ identity: chargerId, endpoint: '/steve', password: 'its own password' }]);
await settlesAt(0);
assert.equal(await charger.authorize('STOLEN'), 'Blocked');

// A remote start, with a profile that lowers the car.
const chargingProfile = profile(7, 'TxProfile', 1, 14);
const remoteStart = is16
  ? backOffice.call('RemoteStartTransaction', { connectorId: 1, idTag: 'APP', chargingProfile })
  : backOffice.call('RequestStartTransaction', { evseId: 1, remoteStartId: 1, idToken: { idToken: 'APP', type: 'Central' }, chargingProfile });
assert.equal(await remoteStart, 'Accepted');
await charger.start(1000);
assert.equal(charger.transactionId, is16 ? transactionId : 'first');
const { sessionId } = await until('the session is listed', async () => (await sessions()).find(item => item.chargerId === chargerId));
await post('session-updated', { sessionId, departure: fromNow(60), minEnergyKwh: 20 });
await settlesAt(9.66);
await charger.meter(1010);

// After a cut, nothing that the back office sends lifts the car: not our id, a higher level, or clearing everything.
await cutTo(8.28);
const ofTransaction = { transactionId: charger.transactionId };
await setProfile(1, profile(101, 'TxProfile', 8, 32, ofTransaction));
await setProfile(0, profile(2, 'TxDefaultProfile', 8, 32));
await setProfile(1, profile(8, 'TxProfile', 9, 7, ofTransaction));
await settlesAt(4.83);
await setProfile(0, profile(101, is16 ? 'ChargePointMaxProfile' : 'ChargingStationMaxProfile', 0, 6));
await settlesAt(4.14);
assert.equal(await backOffice.call('ClearChargingProfile', is16 ? { id: 2 } : { chargingProfileId: 2 }), 'Accepted');
assert.equal(await backOffice.call('ClearChargingProfile', is16 ? { id: 2 } : { chargingProfileId: 2 }), 'Unknown');
assert.equal(await backOffice.call('ClearChargingProfile', {}), 'Accepted');
await settlesAt(8.28);
assert.ok(charger.highestKw <= 8.28 + 1e-9, `${charger.highestKw} kW`);
assert.ok(charger.profiles.includes(earlier));

// While it is away, a cut still reaches the car, readings are taken, and no tag is let in.
await backOffice.goAway();
await charger.meter(1020);
await cutTo(5.52);
await charger.meter(1030);
await charger.call('Heartbeat', {});
await assert.rejects(charger.authorize('ANYONE'), /The back office cannot be reached/);

await backOffice.start();
const remoteStop = backOffice.call(is16 ? 'RemoteStopTransaction' : 'RequestStopTransaction', ofTransaction);
assert.equal(await remoteStop, 'Accepted');
assert.equal(charger.askedToStop, charger.transactionId);
await charger.stop(1040);

const billed = () => backOffice.received
  .filter(({ action }) => /Transaction|MeterValues/.test(action))
  .map(({ params }) => Number(params.meterStart ?? params.meterStop ?? params.meterValue[0].sampledValue[0].value));
await until('the back office has the stop', () => billed().includes(1040));
assert.deepEqual(billed(), [1000, 1010, 1020, 1030, 1040]);
await until('the session has ended', async () => (await session(sessionId)).state === 'ended');
assert.equal((await session(sessionId)).deliveredKwh, 0.04);

await charger.close();
await backOffice.goAway();
console.log('done');
