// @ts-check
// A grid operator over HTTP. It limits a feeder for some hours from now, or withdraws that limit.
//
//   AGGREGATOR_URL=http://127.0.0.1:8080 AGGREGATOR_KEY=... node grid-operator.js FEEDER_ID [MAX_KW HOURS]

const [feederId = "street", maxKw, hours = "2"] = process.argv.slice(2);
const { AGGREGATOR_URL: url = "http://127.0.0.1:8080", AGGREGATOR_KEY: key } = process.env;

// JSON has no NaN: it would be sent as null, which means no limit.
if (maxKw !== undefined && ![maxKw, hours].every((text) => Number.isFinite(Number(text)))) throw new Error("MAX_KW and HOURS are numbers.");

const now = new Date();
const end = new Date(now.getTime() + Number(hours) * 3_600_000);

// A message replaces the whole limit of its limitId, so sending it again after a time-out is safe.
const limit = {
  occurredAt: now,
  feederId,
  limitId: "congestion",
  periods: maxKw === undefined ? [] : [{ start: now, end, maxKw: Number(maxKw) }],
};

const response = await fetch(`${url}/v1/messages/feeder-limit-updated`, {
  method: "POST",
  headers: { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) },
  body: JSON.stringify(limit),
});

if (response.status === 202) {
  console.log(maxKw === undefined ? `The limit on ${feederId} is withdrawn.` : `${feederId} is limited to ${maxKw} kW until ${end.toISOString()}.`);
} else {
  console.error(`Refused with ${response.status}: ${await response.text()}`);
  process.exitCode = 1;
}
