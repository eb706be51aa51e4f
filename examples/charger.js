// @ts-check
// A charger on RabbitMQ. It reports a car, follows and confirms each setpoint, and reports the car gone on Ctrl+C.
//
//   npm install amqplib
//   AGGREGATOR_BROKER=amqp://localhost node charger.js CHARGER_ID FEEDER_ID

import { randomUUID } from "node:crypto";
import { once } from "node:events";
import amqp from "amqplib";

/** @typedef {{ sessionId: string, revision: number, periods: { start: string, end: string, powerKw: number }[] }} Setpoint */

const [chargerId = "charger-1", feederId = "street"] = process.argv.slice(2);
const sessionId = randomUUID();
const broker = new URL(process.env.AGGREGATOR_BROKER ?? "amqp://localhost");
const connection = await amqp.connect(broker.href);
const channel = await connection.createConfirmChannel();

/** Once the broker has confirmed a message, it is not lost. @param {string} name @param {object} fields */
async function publish(name, fields) {
  const body = JSON.stringify({ occurredAt: new Date(), sessionId, ...fields });
  channel.publish(`aggregator.${name}`, "", Buffer.from(body), { persistent: true, contentType: "application/json" });
  await channel.waitForConfirms();
}

// Listen before reporting the car, so that the first setpoint finds a queue. A restricted user names its queues after itself.
const { queue } = await channel.assertQueue(`${broker.username || "charger"}.${chargerId}`, { exclusive: true });
await channel.bindQueue(queue, "aggregator.setpoint-issued", chargerId);

let revision = 0;
await channel.consume(queue, async (delivery) => {
  if (delivery === null) throw new Error("The broker cancelled the subscription.");

  /** @type {Setpoint} */
  const setpoint = JSON.parse(delivery.content.toString());

  // Setpoints can arrive late or twice. The highest revision wins, and a repeat means that our answer was lost.
  if (setpoint.sessionId !== sessionId || setpoint.revision < revision) return;
  revision = setpoint.revision;

  // A real charger puts the schedule in force here, and only then confirms it.
  const peakKw = Math.max(0, ...setpoint.periods.map((period) => period.powerKw));
  console.log(`revision ${revision}: up to ${peakKw} kW`, setpoint.periods);
  await publish("setpoint-confirmed", { revision, accepted: true });
}, { noAck: true });

const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
const departure = new Date(Date.now() + 8 * 3_600_000);
await publish("session-started", { chargerId, feederId, maxPowerKw: 11, departure, minEnergyKwh: 30, confirmsSetpoints: true });
console.log(`session ${sessionId} started`);

await stopped;
await publish("session-ended", {});
await connection.close();
