// A three-phase charger on ocpp-rpc in strict mode. It stacks and clears profiles as OCPP says, whoever sent them.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { RPCClient } from 'ocpp-rpc';
import { fail } from './charger.js';
import { fromNow, service } from './service.js';

/**
 * @typedef {import('./charger.js').Profile & { id?: number, chargingProfileId?: number, stackLevel: number }} Profile
 * @typedef {import('./charger.js').Answer & { interval?: number }} Answer
 */

/** @param {Profile} profile */
const idOf = profile => profile.chargingProfileId ?? profile.id;

/** @param {Profile} profile */
function kwNow(profile) {
  const { startSchedule, chargingRateUnit, chargingSchedulePeriod } = [profile.chargingSchedule].flat()[0];
  const elapsed = startSchedule ? (Date.now() - Date.parse(startSchedule)) / 1000 : 0;
  const limit = chargingSchedulePeriod.findLast(period => period.startPeriod <= elapsed)?.limit;
  return limit === undefined ? undefined : (limit * (chargingRateUnit === 'A' ? 690 : 1)) / 1000;
}

export class RelayedCharger {
  /** @type {Profile[]} */
  profiles = [];
  /** @type {number | string | undefined} */
  transactionId;
  /** The tag of a remote start. */
  startedBy = '';
  /** @type {number | string | undefined} */
  askedToStop;
  /** The most that a car could have drawn since this was last reset. */
  highestKw = 0;

  #isBusy = false;
  #seqNo = 0;
  #is16;
  #client;

  /**
   * @param {string} identity
   * @param {string} password
   * @param {string} protocol
   */
  constructor(identity, password, protocol) {
    this.#is16 = protocol === 'ocpp1.6';
    const endpoint = `${service.replace('http', 'ws')}/ocpp`;
    const options = { endpoint, identity, password, protocols: [protocol], strictMode: true, reconnect: false };
    this.#client = new RPCClient(/** @type {ConstructorParameters<typeof RPCClient>[0]} */ (options));
    this.#client.on('strictValidationFailure', fail).on('badMessage', fail);
    this.#client.handle(({ method, params }) => this.#answerSlowly(method ?? '', params ?? {}).catch(fail));
  }

  /** What a car may draw now. */
  get kw() {
    /** @param {string} purpose */
    const limitOf = purpose => this.profiles
      .filter(profile => profile.chargingProfilePurpose.endsWith(purpose))
      .sort((a, b) => b.stackLevel - a.stackLevel)
      .map(kwNow)
      .find(kw => kw !== undefined);
    return Math.min(11.04, limitOf('MaxProfile') ?? Infinity, limitOf('TxProfile') ?? limitOf('TxDefaultProfile') ?? Infinity);
  }

  async boot() {
    await this.#client.connect();
    return this.call('BootNotification', this.#is16
      ? { chargePointVendor: 'V', chargePointModel: 'M' }
      : { reason: 'PowerUp', chargingStation: { vendorName: 'V', model: 'M' } });
  }

  /** @param {string} tag */
  async authorize(tag) {
    const answer = await this.call('Authorize', this.#is16 ? { idTag: tag } : { idToken: { idToken: tag, type: 'ISO14443' } });
    return (answer.idTagInfo ?? answer.idTokenInfo)?.status;
  }

  /** @param {number} wh */
  async start(wh) {
    if (this.#is16) {
      const start = { connectorId: 1, idTag: this.startedBy, meterStart: wh, timestamp: fromNow(0) };
      this.transactionId = (await this.call('StartTransaction', start)).transactionId;
      return;
    }

    this.transactionId = 'first';
    const idToken = { idToken: this.startedBy, type: 'Central' };
    await this.#event('Started', 'RemoteStart', wh, { evse: { id: 1, connectorId: 1 }, idToken });
  }

  /** @param {number} wh */
  meter(wh) {
    const meterValue = [{ timestamp: fromNow(0), sampledValue: [{ value: `${wh}` }] }];
    return this.#is16
      ? this.call('MeterValues', { connectorId: 1, transactionId: this.transactionId, meterValue })
      : this.#event('Updated', 'MeterValuePeriodic', wh);
  }

  /** @param {number} wh */
  stop(wh) {
    return this.#is16
      ? this.call('StopTransaction', { transactionId: this.transactionId, meterStop: wh, timestamp: fromNow(0) })
      : this.#event('Ended', 'RemoteStop', wh);
  }

  /**
   * @param {string} action
   * @param {object} payload
   */
  call(action, payload) {
    return /** @type {Promise<Answer>} */ (this.#client.call(action, payload));
  }

  async close() {
    await this.#client.close();
  }

  /**
   * @param {string} eventType
   * @param {string} triggerReason
   * @param {number} wh
   * @param {object} [more]
   */
  #event(eventType, triggerReason, wh, more) {
    const meterValue = [{ timestamp: fromNow(0), sampledValue: [{ value: wh }] }];
    const event = { eventType, triggerReason, timestamp: fromNow(0), seqNo: this.#seqNo++, meterValue, ...more };
    return this.call('TransactionEvent', { ...event, transactionInfo: { transactionId: this.transactionId } });
  }

  /**
   * Takes a moment over each call, so that a second one would find it busy.
   * @param {string} action
   * @param {Record<string, any>} params
   */
  async #answerSlowly(action, params) {
    assert.ok(!this.#isBusy, `${action} came while another call was outstanding`);
    this.#isBusy = true;
    await sleep(20);
    this.#isBusy = false;
    const answer = this.#answer(action, params);
    this.highestKw = Math.max(this.highestKw, this.kw);
    return answer;
  }

  /**
   * @param {string} action
   * @param {Record<string, any>} params
   */
  #answer(action, params) {
    const profile = params.csChargingProfiles ?? params.chargingProfile;
    if (profile) this.#install(profile);
    switch (action) {
      case 'GetConfiguration':
        return { configurationKey: [{ key: 'ChargeProfileMaxStackLevel', readonly: true, value: '8' }] };
      case 'GetVariables':
        return {
          getVariableResult: params.getVariableData.map((/** @type {{ variable: { name: string } }} */ asked) =>
            asked.variable.name === 'ProfileStackLevel'
              ? { ...asked, attributeStatus: 'Accepted', attributeValue: '8' }
              : { ...asked, attributeStatus: 'UnknownVariable' }),
        };
      case 'SetVariables':
        return {
          setVariableResult: params.setVariableData.map((/** @type {Record<string, object>} */ { component, variable }) =>
            ({ component, variable, attributeStatus: 'Accepted' })),
        };
      case 'ClearChargingProfile':
        return { status: this.#clear(params.id ?? params.chargingProfileId, params.chargingProfileCriteria ?? params) };
      case 'RemoteStartTransaction':
      case 'RequestStartTransaction':
        this.startedBy = params.idTag ?? params.idToken.idToken;
        break;
      case 'RemoteStopTransaction':
      case 'RequestStopTransaction':
        this.askedToStop = params.transactionId;
    }

    return { status: 'Accepted' };
  }

  /** @param {Profile} profile */
  #install(profile) {
    if (profile.chargingProfilePurpose === 'TxProfile') assert.equal(profile.transactionId, this.transactionId);
    this.profiles = this.profiles.filter(older => idOf(older) !== idOf(profile)
      && (older.stackLevel !== profile.stackLevel || older.chargingProfilePurpose !== profile.chargingProfilePurpose));
    this.profiles.push(profile);
  }

  /**
   * @param {number | undefined} id
   * @param {{ chargingProfilePurpose?: string }} criteria
   */
  #clear(id, { chargingProfilePurpose: purpose }) {
    const before = this.profiles.length;
    this.profiles = this.profiles.filter(profile =>
      id === undefined ? purpose !== undefined && purpose !== profile.chargingProfilePurpose : id !== idOf(profile));
    return this.profiles.length < before ? 'Accepted' : 'Unknown';
  }
}
