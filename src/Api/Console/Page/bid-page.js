// @ts-check

import { get, getIfAny } from "./api.js";
import { chart } from "./chart.js";
import { amount, kw, kwh, number, time } from "./format.js";
import { caption, card, choices, dropDown, empty, group, heading, tiles } from "./parts.js";
import { envelopeCharts } from "./power-charts.js";

/** @import { Bid, View } from "./types.js" */

/** @param {import("./route.js").Route["query"]} query @returns {Promise<View>} */
export async function bidPage(query) {
  /** @type {{ items: { zone: string }[] }} */
  const { items } = await get(["bids"]);
  const zones = [...new Set(items.map((item) => item.zone))];
  const { zone = zones[0], kind = "rolling" } = query;
  /** @type {Bid | null} */
  const bid = zone === undefined ? null : await getIfAny(["bids", "latest"], { zone, kind });
  const top = heading("Bid",
    zones.length > 1 && dropDown("Zone", "zone", zone, zones.map((name) => [name, name])),
    choices("kind", kind, [["rolling", "Rolling"], ["day-ahead", "Day-ahead"]]));
  if (!bid) return { title: "Bid", content: [top, group("card", empty(`No ${kind} bid has been published yet.`))] };

  const { power, energy } = envelopeCharts(bid, "Baseline", bid.baselineKw);
  return {
    title: "Bid",
    content: [
      top,
      bidTiles(bid),
      group("columns",
        card("Power", null, caption("The baseline is the cheapest profile at the price forecast."), power),
        card("Energy", null, caption("The least and the most that the fleet can have taken by each time."), energy)),
      curveCard(bid, query.slot),
    ],
  };
}

/** @param {Bid} bid */
function bidTiles({ zone, revision, start, deliveryDay, currency, slotMinutes, baselineKw, forecastPerMwh, envelope }) {
  const energies = baselineKw.map((power) => (power * slotMinutes) / 60);
  const energy = energies.reduce((sum, slot) => sum + slot, 0);
  const cost = energies.reduce((sum, slot, index) => sum + (slot * forecastPerMwh[index]) / 1000, 0);
  return tiles(
    ["Revision", number(revision), `zone ${zone}, ${deliveryDay ? `for ${deliveryDay}` : `from ${time(start)}`}`],
    ["Baseline energy", kwh(energy), `may be ${kwh(envelope.minCumulativeKwh.at(-1))} to ${kwh(envelope.maxCumulativeKwh.at(-1))}`],
    ["Baseline peak", kw(Math.max(0, ...baselineKw)), `may reach ${kw(Math.max(0, ...envelope.maxKw))}`],
    ["Cost at the forecast", amount(cost, currency), energy > 0 && amount((cost / energy) * 1000, `${currency}/MWh`)]);
}

/** @param {Bid} bid @param {string | undefined} chosenStart */
function curveCard({ curves, currency, forecastPerMwh }, chosenStart) {
  if (curves.length === 0) return null;
  const curve = curves.find(({ start }) => start === chosenStart) ?? curves.reduce((a, b) => (b.points.length > a.points.length ? b : a));

  // The first step starts at the exchange's lowest price, far from where anything happens.
  const prices = [...curve.points.slice(1).map((point) => point.pricePerMwh), ...forecastPerMwh];
  const x = [Math.min(...prices) - 10, ...curve.points.slice(1).map((point) => point.pricePerMwh), Math.max(...prices) + 10];
  const powers = curve.points.map((point) => point.powerKw);
  return card("Demand curve", dropDown("Slot", "slot", curve.start, curves.map(({ start }) => [start, time(start)])),
    caption("What the fleet would take in this slot at each price, with the other slots at their forecast."),
    chart({
      description: `Power against price at ${time(curve.start)}`,
      x,
      xUnit: `${currency}/MWh`,
      unit: "kW",
      series: [{ label: "Demand", values: [...powers, ...powers.slice(-1)], colour: "cars", shape: "area" }],
    }));
}
