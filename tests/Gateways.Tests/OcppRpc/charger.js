// A charger on ocpp-rpc in strict mode, which checks every frame in both directions against the OCPP schemas.
import assert from 'node:assert/strict';
import { RPCClient } from 'ocpp-rpc';
import { fromNow, post, service, sessions, until } from './service.js';

/**
 * @typedef {{ from: number, kw: number }} Step A limit from an instant on, in milliseconds.
 * @typedef {{ startPeriod: number, limit: number, numberPhases?: number }} Period
 * @typedef {{ startSchedule: string, duration?: number, chargingRateUnit: 'A' | 'W', chargingSchedulePeriod: Period[] }} Schedule
 * @typedef {{ chargingProfilePurpose: string, transactionId?: number | string, chargingSchedule: Schedule | Schedule[] }} Profile
 * @typedef {{ status?: string, transactionId?: number, idTagInfo?: { status: string }, idTokenInfo?: { status: string } }} Answer
 */

/**
 * The library would turn a failure in a handler into an error frame, and carry on.
 * @param {unknown} error
 * @returns {never}
 */
export function fail(error) {
  console.error(error);
  process.exit(1);
}

/**
 * @param {Profile} profile
 * @returns {Step[]}
 */
function stepsOf(profile) {
  const schedule = [profile.chargingSchedule].flat()[0];
  assert.equal(schedule.duration, undefined);
  return schedule.chargingSchedulePeriod.map(period => ({
    from: Date.parse(schedule.startSchedule) + period.startPeriod * 1000,
    kw: (period.limit * (schedule.chargingRateUnit === 'A' ? 230 * (period.numberPhases ?? 3) : 1)) / 1000,
  }));
}

/**
 * Without a profile there is no limit.
 * @param {Step[]} steps
 * @param {number} time
 */
export const kwAt = (steps, time = Date.now()) => steps.findLast(step => step.from <= time)?.kw ?? Infinity;

export class Charger {
  sessionId = '';
  departure = '';

  /**
   * Is given a transaction profile before it takes effect, and gives the status to answer with.
   * @type {(steps: Step[]) => Promise<string>}
   */
  onProfile = async () => 'Accepted';

  /** @type {Record<string, Step[] | undefined>} */
  #acceptedByPurpose = {};
  /** @type {Promise<number | string | undefined> | undefined} */
  #transactionId;
  #seqNo = 0;
  #is16;
  #client;

  /**
   * @param {string} id
   * @param {string} protocol
   */
  constructor(id, protocol) {
    this.id = id;
    this.#is16 = protocol === 'ocpp1.6';

    // The library's types call every option required.
    const options = { endpoint: `${service.replace('http', 'ws')}/ocpp`, identity: id, protocols: [protocol], strictMode: true, reconnect: false };
    this.#client = new RPCClient(/** @type {ConstructorParameters<typeof RPCClient>[0]} */ (options));
    this.#client.on('strictValidationFailure', fail).on('badMessage', fail);
    this.#client.handle('GetConfiguration', async () => ({
      configurationKey: [{ key: 'ChargingScheduleAllowedChargingRateUnit', readonly: true, value: 'Current' }],
    }));
    this.#client.handle('GetVariables', async ({ params }) => ({
      getVariableResult: params?.getVariableData.map((/** @type {{ variable: { name: string } }} */ asked) =>
        asked.variable.name === 'RateUnit' ? { ...asked, attributeStatus: 'Accepted', attributeValue: 'W' } : { ...asked, attributeStatus: 'UnknownVariable' }),
    }));
    this.#client.handle('ChangeConfiguration', async () => ({ status: 'Accepted' }));
    this.#client.handle('SetVariables', async ({ params }) => {
      const { component, variable } = params?.setVariableData[0];
      return { setVariableResult: [{ component, variable, attributeStatus: 'Accepted' }] };
    });

    // It lets go of no profile, so a refused one leaves the last in force.
    this.#client.handle('ClearChargingProfile', async () => ({ status: 'Unknown' }));
    this.#client.handle('SetChargingProfile', ({ params }) => this.#take(params?.csChargingProfiles ?? params?.chargingProfile).catch(fail));
  }

  /** The limits that a car here is held to. */
  get steps() {
    return this.#acceptedByPurpose.TxProfile ?? this.#acceptedByPurpose.TxDefaultProfile ?? [];
  }

  /**
   * @param {string} feederId
   * @param {number} [fallbackKw]
   */
  async boot(feederId, fallbackKw) {
    await post('charger-registered', { chargerId: this.id, feederId, maxPowerKw: 11, phases: 3, fallbackKw });
    await this.#client.connect();
    const station = this.#is16 ? { chargePointVendor: 'V', chargePointModel: 'M' } : { reason: 'PowerUp', chargingStation: { vendorName: 'V', model: 'M' } };
    assert.equal((await this.#call('BootNotification', station)).status, 'Accepted');
    await this.#call('Heartbeat', {});
    await this.#call('StatusNotification', this.#is16
      ? { connectorId: 1, errorCode: 'NoError', status: 'Available' }
      : { evseId: 1, connectorId: 1, connectorStatus: 'Available', timestamp: fromNow(0) });
    await until('the default profile has come', () => this.#acceptedByPurpose.TxDefaultProfile);
  }

  /** Plugs in a car that needs all it can get in the next hour. */
  async plugIn() {
    const departure = (this.departure = fromNow(60));
    const idToken = { idToken: 'TAG', type: 'ISO14443' };
    const answer = await this.#call('Authorize', this.#is16 ? { idTag: 'TAG' } : { idToken });
    assert.equal((answer.idTagInfo ?? answer.idTokenInfo)?.status, 'Accepted');
    if (this.#is16) {
      const start = { connectorId: 1, idTag: 'TAG', meterStart: 1000, timestamp: fromNow(0) };
      await (this.#transactionId = this.#call('StartTransaction', start).then(started => started.transactionId));
    } else {
      this.#transactionId = Promise.resolve('first');
      await this.#event('Started', 'CablePluggedIn', 1000, { evse: { id: 1, connectorId: 1 }, idToken });
    }

    this.sessionId = (await until('the session is listed', async () => (await sessions()).find(item => item.chargerId === this.id))).sessionId;
    if (this.#is16) {
      await this.wish({ departure, minEnergyKwh: 20 });
    } else {
      const acChargingParameters = { energyAmount: 20_000, evMinCurrent: 6, evMaxCurrent: 16, evMaxVoltage: 400 };
      const chargingNeeds = { requestedEnergyTransfer: 'AC_three_phase', departureTime: departure, acChargingParameters };
      assert.equal((await this.#call('NotifyEVChargingNeeds', { evseId: 1, chargingNeeds })).status, 'Accepted');
    }
  }

  /** @param {{ departure?: string, minEnergyKwh?: number, maxEnergyKwh?: number, maxPowerKw?: number }} wishes */
  wish(wishes) {
    return post('session-updated', { sessionId: this.sessionId, ...wishes });
  }

  /** @param {number} wh */
  async meter(wh) {
    const meterValue = [{ timestamp: fromNow(0), sampledValue: [{ value: `${wh}` }] }];
    await (this.#is16
      ? this.#call('MeterValues', { connectorId: 1, transactionId: await this.#transactionId, meterValue })
      : this.#event('Updated', 'MeterValuePeriodic', wh));
  }

  /** @param {number} wh */
  async stop(wh) {
    await (this.#is16
      ? this.#call('StopTransaction', { transactionId: await this.#transactionId, meterStop: wh, timestamp: fromNow(0) })
      : this.#event('Ended', 'EVDeparted', wh));
  }

  async close() {
    await this.#client.close();
  }

  /**
   * @param {string} action
   * @param {object} payload
   */
  #call(action, payload) {
    return /** @type {Promise<Answer>} */ (this.#client.call(action, payload));
  }

  /**
   * @param {string} eventType
   * @param {string} triggerReason
   * @param {number} wh
   * @param {object} [more]
   */
  async #event(eventType, triggerReason, wh, more) {
    const meterValue = [{ timestamp: fromNow(0), sampledValue: [{ value: wh }] }];
    const transactionInfo = { transactionId: await this.#transactionId };
    return this.#call('TransactionEvent', { eventType, triggerReason, timestamp: fromNow(0), seqNo: this.#seqNo++, transactionInfo, meterValue, ...more });
  }

  /** @param {Profile} profile */
  async #take(profile) {
    const steps = stepsOf(profile);
    const isForCar = profile.chargingProfilePurpose === 'TxProfile';
    if (isForCar) assert.equal(profile.transactionId, await this.#transactionId);
    const status = isForCar ? await this.onProfile(steps) : 'Accepted';
    if (status === 'Accepted') this.#acceptedByPurpose[profile.chargingProfilePurpose] = steps;
    return { status };
  }
}
