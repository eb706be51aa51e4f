// A back office on ocpp-rpc in strict mode, which can go away and come back on its port.
import { RPCServer } from 'ocpp-rpc';
import { fail } from './charger.js';
import { fromNow, until } from './service.js';

/** @typedef {{ action: string, params: Record<string, any> }} Received */

export const transactionId = 4711;

export class BackOffice {
  /** @type {Received[]} */
  received = [];
  /** @type {{ identity: string, endpoint: string, password?: string }[]} */
  handshakes = [];

  /** @type {import('ocpp-rpc').RPCClient | undefined} */
  #charger;
  #stop = async () => {};
  #port;
  #protocol;

  /**
   * @param {number} port
   * @param {string} protocol
   */
  constructor(port, protocol) {
    this.#port = port;
    this.#protocol = protocol;
  }

  async start() {
    const server = new RPCServer({ protocols: [this.#protocol], strictMode: true });
    server.auth((accept, _, { identity, endpoint, password }) => {
      this.handshakes.push({ identity, endpoint, password: password?.toString() });
      accept();
    });
    server.on('client', (/** @type {import('ocpp-rpc').RPCClient} */ client) => {
      client.on('strictValidationFailure', fail).on('badMessage', fail);
      client.handle(async ({ method, params }) => this.#answer(method ?? '', params ?? {}));
      this.#charger = client;
    });
    const listener = await server.listen(this.#port, '127.0.0.1');
    this.#stop = async () => {
      this.#charger = undefined;
      listener.close();
      await server.close({ force: true });
    };
  }

  /** Drops its sockets without a goodbye, and stops listening. */
  goAway() {
    return this.#stop();
  }

  /**
   * @param {string} action
   * @param {object} payload
   */
  async call(action, payload) {
    const charger = await until('the relay has connected', () => this.#charger);
    return /** @type {{ status: string }} */ (await charger.call(action, payload)).status;
  }

  /**
   * @param {string} action
   * @param {Record<string, any>} params
   */
  #answer(action, params) {
    this.received.push({ action, params });
    const tag = params.idTag ?? params.idToken?.idToken;
    const verdict = { status: tag === 'STOLEN' ? 'Blocked' : 'Accepted' };
    const onTag = this.#protocol === 'ocpp1.6' ? { idTagInfo: verdict } : { idTokenInfo: verdict };
    switch (action) {
      case 'BootNotification':
        return { status: 'Accepted', currentTime: fromNow(0), interval: 77 };
      case 'Heartbeat':
        return { currentTime: fromNow(0) };
      case 'StartTransaction':
        return { transactionId, ...onTag };
      default:
        return tag ? onTag : {};
    }
  }
}
