// @ts-check

import { chart } from "./chart.js";

/** @import { FeederDetail, Flexibility, Period, Setpoint } from "./types.js" */
/** @import { Series } from "./chart.js" */

/** @param {Period[]} periods */
const edges = (periods) => periods.flatMap(({ start, end }) => [Date.parse(start), Date.parse(end)]);

/** @param {number[]} instants */
const inOrder = (instants) => [...new Set(instants)].sort((a, b) => a - b);

/**
 * The value of periods at each instant. The last instant ends the chart, so it repeats the value that leads up to it.
 * @template {Period} Item
 * @param {Item[]} periods
 * @param {number[]} instants
 * @param {(period: Item) => number | undefined} value
 * @param {number | null} outside
 */
function sample(periods, instants, value, outside = null) {
  let index = 0;
  return instants.map((instant, position) => {
    const at = position === instants.length - 1 ? instant - 1 : instant;
    while (index < periods.length && Date.parse(periods[index].end) <= at) index++;
    return index < periods.length && Date.parse(periods[index].start) <= at ? (value(periods[index]) ?? null) : outside;
  });
}

/** @param {(number | null)[]} values @param {string | undefined} currency @returns {Series} */
const priceSeries = (values, currency) => ({ label: "Price", values, colour: "price", shape: "line", rightUnit: `${currency}/MWh` });

/** @param {Series} series */
const hasValues = (series) => series.values.some((value) => value !== null);

/** @param {Period[]} span @param {Period[]} prices */
function instantsOf(span, prices) {
  const own = inOrder(edges(span));
  return inOrder([...own, ...edges(prices).filter((instant) => instant > own[0] && instant < own[own.length - 1])]);
}

/** @param {FeederDetail} feeder */
export function loadChart({ feederId, load, prices, currency }) {
  const x = instantsOf(load, prices);
  /** @type {Series[]} */
  const series = [
    { label: "With cars", values: sample(load, x, (period) => period.baseKw + period.evKw), colour: "cars", shape: "area" },
    { label: "Base load", values: sample(load, x, (period) => period.baseKw), colour: "base", shape: "area" },
    { label: "Limit", values: sample(load, x, (period) => period.maxKw), colour: "limit", shape: "dashed" },
    { label: "Lower limit", values: sample(load, x, (period) => period.minKw), colour: "envelope", shape: "dashed" },
    priceSeries(sample(prices, x, (period) => period.pricePerMwh), currency),
  ];
  return chart({ description: `The load of ${feederId} against its limits and the price`, x, unit: "kW", series: series.filter(hasValues) });
}

/**
 * @param {Setpoint} setpoint
 * @param {Period} span
 * @param {number | undefined} maxPowerKw
 * @param {FeederDetail | null} feeder
 */
export function scheduleChart({ periods }, span, maxPowerKw, feeder) {
  const prices = feeder?.prices ?? [];
  const x = instantsOf([span], [...periods, ...prices]);
  /** @type {Series[]} */
  const series = [
    { label: "Setpoint", values: sample(periods, x, (period) => period.powerKw, 0), colour: "cars", shape: "area" },
    { label: "Car's maximum", values: x.map(() => maxPowerKw ?? null), colour: "limit", shape: "dashed" },
    priceSeries(sample(prices, x, (period) => period.pricePerMwh), feeder?.currency),
  ];
  return chart({ description: "The car's setpoint against the price", x, unit: "kW", series: series.filter(hasValues) });
}

/** The start of each slot, and the end of the last. @param {Flexibility} flexibility */
const slotEdges = ({ start, slotMinutes, envelope }) =>
  Array.from({ length: envelope.maxKw.length + 1 }, (_, slot) => Date.parse(start) + slot * slotMinutes * 60_000);

/** The cars' mean power in each slot. @param {FeederDetail["load"]} load @param {Flexibility} flexibility */
export function slotMeans(load, flexibility) {
  const x = slotEdges(flexibility);
  const periods = load.map(({ start, end, evKw }) => ({ from: Date.parse(start), to: Date.parse(end), evKw }));
  return x.slice(1).map((end, slot) =>
    periods.reduce((sum, { from, to, evKw }) => sum + evKw * Math.max(0, Math.min(to, end) - Math.max(from, x[slot])), 0) / (end - x[slot]));
}

/**
 * A profile between the least and the most that the cars can take, as power per slot and as energy so far.
 * @param {Flexibility} flexibility
 * @param {string} label
 * @param {number[]} profileKw
 */
export function envelopeCharts(flexibility, label, profileKw) {
  const { envelope, slotMinutes } = flexibility;

  // The hours after the last car has left would take up half of the chart.
  const slots = Math.min(envelope.maxKw.length, envelope.maxKw.findLastIndex((power) => power > 0) + 5);
  const x = slotEdges(flexibility).slice(0, slots + 1);
  let energy = 0;
  const profileKwh = profileKw.map((power) => (energy += (power * slotMinutes) / 60));

  /** @param {number[][]} values @returns {Series[]} */
  const series = ([most, least, profile]) => [
    { label: "Most", values: most, colour: "envelope", shape: "line" },
    { label: "Least", values: least, colour: "envelope", shape: "line" },
    { label, values: profile, colour: "cars", shape: "line" },
  ];
  const powers = [envelope.maxKw, envelope.minKw, profileKw].map((values) => [...values.slice(0, slots), values[slots - 1]]);
  const energies = [envelope.maxCumulativeKwh, envelope.minCumulativeKwh, profileKwh].map((values) => [0, ...values.slice(0, slots)]);
  return {
    power: chart({ description: `${label} power inside the envelope`, x, unit: "kW", hasBand: true, series: series(powers) }),
    energy: chart({ description: `${label} energy inside the envelope`, x, unit: "kWh", hasBand: true, isSloped: true, series: series(energies) }),
  };
}
