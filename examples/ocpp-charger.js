// @ts-check
// An OCPP 1.6 charger with a three-phase car plugged in. It prints the current that its charging profiles allow.
//
//   npm install ocpp-rpc
//   AGGREGATOR_URL=http://127.0.0.1:8080 CHARGER_PASSWORD=... node ocpp-charger.js CHARGER_ID TAG

import { setTimeout } from "node:timers/promises";
import { RPCClient } from "ocpp-rpc";

/** @typedef {{ startPeriod: number, limit: number }} Period */
/** @typedef {{ startSchedule: string, chargingSchedulePeriod: Period[] }} Schedule */
/** @typedef {{ chargingProfileId: number, chargingProfilePurpose: string, chargingSchedule: Schedule }} Profile */

const RATED_AMPS = 32;
const WATTS_PER_AMP = 3 * 230;
const [identity = "charger-1", idTag = "TAG"] = process.argv.slice(2);
const service = process.env.AGGREGATOR_URL ?? "http://127.0.0.1:8080";

// The library's types call every option required.
const client = new RPCClient(/** @type {ConstructorParameters<typeof RPCClient>[0]} */ ({
  endpoint: `${service.replace(/^http/, "ws")}/ocpp`,
  identity,
  password: process.env.CHARGER_PASSWORD,
  protocols: ["ocpp1.6"],
  strictMode: true,
  reconnect: false,
}));

/** @type {Profile[]} */
let profiles = [];

client.handle("GetConfiguration", async () => ({
  configurationKey: [{ key: "ChargingScheduleAllowedChargingRateUnit", readonly: true, value: "Current" }],
}));
client.handle("ChangeConfiguration", async () => ({ status: "Accepted" }));
client.handle("SetChargingProfile", async ({ params }) => {
  /** @type {Profile} */
  const profile = params?.csChargingProfiles;
  profiles = [...profiles.filter((held) => held.chargingProfileId !== profile.chargingProfileId), profile];
  return { status: "Accepted" };
});
client.handle("ClearChargingProfile", async ({ params }) => {
  const cleared = profiles.filter((held) =>
    (params?.id ?? held.chargingProfileId) === held.chargingProfileId
    && (params?.chargingProfilePurpose ?? held.chargingProfilePurpose) === held.chargingProfilePurpose);
  profiles = profiles.filter((held) => !cleared.includes(held));
  return { status: cleared.length > 0 ? "Accepted" : "Unknown" };
});

/** What the profile of one purpose allows now, if there is one. @param {string} purpose */
function limitOf(purpose) {
  const schedule = profiles.find((profile) => profile.chargingProfilePurpose === purpose)?.chargingSchedule;
  if (schedule === undefined) return undefined;

  const seconds = (Date.now() - Date.parse(schedule.startSchedule)) / 1000;
  return schedule.chargingSchedulePeriod.findLast((period) => period.startPeriod <= seconds)?.limit;
}

/** @param {string} status */
const report = (status) => client.call("StatusNotification", { connectorId: 1, errorCode: "NoError", status });

await client.connect();
await client.call("BootNotification", { chargePointVendor: "Example", chargePointModel: "Box", firmwareVersion: "1.0" });
await report("Available");
while (limitOf("TxDefaultProfile") === undefined) await setTimeout(100);

const start = { connectorId: 1, idTag, meterStart: 0, timestamp: new Date().toISOString() };
const started = /** @type {{ transactionId: number, idTagInfo: { status: string } }} */ (await client.call("StartTransaction", start));
console.log(`${identity}: tag ${idTag} is ${started.idTagInfo.status}`);
if (started.idTagInfo.status !== "Accepted") process.exit(1);
await report("Charging");

let wattHours = 0;
let shownAmps = NaN;
for (let second = 1; client.state === RPCClient.OPEN; second++) {
  const amps = Math.min(RATED_AMPS, limitOf("TxProfile") ?? limitOf("TxDefaultProfile") ?? RATED_AMPS);
  if (amps !== shownAmps) console.log(`${identity}: drawing ${amps} A`);
  shownAmps = amps;
  wattHours += (amps * WATTS_PER_AMP) / 3600;
  if (second % 30 === 0) {
    const meterValue = [{ timestamp: new Date().toISOString(), sampledValue: [{ value: wattHours.toFixed(0) }] }];
    await client.call("MeterValues", { connectorId: 1, transactionId: started.transactionId, meterValue });
  }

  await setTimeout(1000);
}

console.log(`${identity}: disconnected, with ${profiles.length} profiles left`);
