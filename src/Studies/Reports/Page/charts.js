// @ts-check

/**
 * @typedef {(number | null)[]} Runs Pairs of a count and a value.
 * @typedef {{ start: number, end: number, step: number }} Axis In Unix seconds.
 * @typedef {{ name: string, kw: Runs }} Named
 * @typedef {{ cars: Runs, base: Runs, max: Runs, min: Runs }} Load
 * @typedef {Load & { id: string, stack: { isByCar: boolean, axis: Axis, headroom: Runs, bands: Named[] } }} Feeder
 * @typedef {{ axis: Axis, prices: Runs, fleet: Load, bought?: Runs, comparison: { axis: Axis, policies: Named[] }, feeders: Feeder[] }} Report
 * @typedef {(number | null)[]} Values One for each step.
 * @typedef {object} Line
 * @property {string} label
 * @property {Values} values
 * @property {string} colour
 * @property {boolean} [isArea]
 * @property {Values} [own] What the legend shows, where the values are stacked on others.
 * @property {boolean} [isBand] One of many, which the legend shows only under the pointer.
 */

/** @type {Report} */
const report = JSON.parse(document.getElementById("data")?.textContent ?? "");
/** @type {Map<string, uPlot>} */
const charts = new Map();
const number = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const moment = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
const day = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "short" });
let chosen = Math.max(0, report.feeders.findIndex((feeder) => feeder.stack.isByCar));

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @type {(runs: Runs) => Values} */
const expand = (runs) => runs.flatMap((count, at) => (at % 2 ? [] : Array(count ?? 0).fill(runs[at + 1])));

/** @type {(below: Values, own: Values) => Values} */
const add = (below, own) => own.map((value, at) => (value ?? 0) + (below[at] ?? 0));

/** @type {(id: string, text: string) => void} */
const setText = (id, text) => document.getElementById(id)?.replaceChildren(text);

/** @type {(axis: Axis) => string} */
const span = (axis) => `${moment.format(axis.start * 1000)} to ${moment.format(axis.end * 1000)}`;

/** @type {(axis: Axis) => string} */
const excerpt = (axis) => (axis.end - axis.start < report.axis.end - report.axis.start ? `, around the peak: ${span(axis)}` : "");

/** These show an excerpt of their own, and so do not zoom with the others. @param {string} id */
const standsAlone = (id) => id === "stack" || id === "baselines";

/** @param {number} seconds */
function tick(seconds) {
  const time = clock.format(seconds * 1000);
  return time === "00:00" ? day.format(seconds * 1000) : time;
}

/** @type {(line: Line, unit: string) => uPlot.Series} */
function series(line, unit) {
  const own = line.own ?? line.values;
  return {
    label: line.label,
    stroke: line.colour,
    fill: line.isArea ? line.colour : undefined,
    width: line.isArea ? 0.01 : 1.75,
    paths: uPlot.paths.stepped?.({ align: 1 }),
    points: { show: false },
    value: (_chart, _value, _series, at) => {
      const value = at === null ? null : own[Math.min(at, own.length - 1)];
      return value === null ? "–" : `${number.format(value)} ${unit}`;
    },
  };
}

/** Shows in the legend only the band that the pointer is in. @type {(chart: uPlot, lines: Line[]) => void} */
function nameBand(chart, lines) {
  const { idx: at, top = -1 } = chart.cursor;
  const height = chart.posToVal(top, "y");
  const pointed = lines.findLast((line) => line.isBand && typeof at === "number" && top >= 0 && (line.values[at] ?? 0) >= height);
  chart.root.querySelectorAll(".u-series").forEach((entry, index) => {
    const line = lines[index - 1];
    entry.setAttribute("style", line?.isBand && line !== pointed ? "display: none" : "");
  });
}

/** Zooms every chart of the whole horizon together. @param {uPlot} source */
function shareZoom(source) {
  const { min = 0, max = 0 } = source.scales.x;
  for (const [id, chart] of charts) {
    if (!standsAlone(id) && chart !== source && (chart.scales.x.min !== min || chart.scales.x.max !== max)) chart.setScale("x", { min, max });
  }
}

/** Later lines are drawn over earlier ones. @type {(id: string, axis: Axis, unit: string, height: number, all: Line[]) => void} */
function draw(id, axis, unit, height, all) {
  const holder = document.getElementById(id);
  if (!holder) return;
  const lines = all.filter((line, index) => index === 0 || line.values.some((value) => (line.isArea ? value : value !== null)));
  const times = [...lines[0].values.map((_, at) => axis.start + at * axis.step), axis.end];
  const look = { stroke: colour("quiet"), grid: { stroke: colour("rule"), width: 1 }, ticks: { show: false } };
  /** @type {uPlot.Options} */
  const options = {
    width: holder.clientWidth,
    height,
    cursor: { points: { show: false }, y: false, dataIdx: (chart, _series, at, time) => (chart.data[0][at] > time && at > 0 ? at - 1 : at) },
    scales: { y: { range: (_chart, least, most) => uPlot.rangeNum(Math.min(0, least ?? 0), Math.max(1, most ?? 1), 0.08, true) } },
    axes: [
      { ...look, size: 30, space: 64, values: (_chart, ticks) => ticks.map(tick) },
      { ...look, size: 60, label: unit, labelSize: 16, labelFont: "12px system-ui", values: (_chart, ticks) => ticks.map(number.format) },
    ],
    series: [{ label: "Time", value: (_chart, time) => (time ? moment.format(time * 1000) : "–") }, ...lines.map((l) => series(l, unit))],
    hooks: { setCursor: [(chart) => nameBand(chart, lines)], setScale: standsAlone(id) ? [] : [(chart, key) => key === "x" && shareZoom(chart)] },
  };
  charts.get(id)?.destroy();
  const chart = new uPlot(options, [times, ...lines.map((line) => [...line.values, line.values.at(-1)])], holder);
  nameBand(chart, lines);
  charts.set(id, chart);
}

/** @type {(id: string, load: Load) => void} */
function drawLoad(id, load) {
  const [cars, base] = [expand(load.cars), expand(load.base)];
  const total = add(base, cars);

  // Areas are filled from zero, so under a base load that exports, the cars' band needs a piece of its own below zero.
  const exports = base.some((value) => (value ?? 0) < 0);
  const uncovered = base.map((value, at) => ((value ?? 0) < 0 ? Math.min(0, total[at] ?? 0) : value));
  draw(id, report.axis, "kW", 280, [
    { label: "Cars", values: total, own: cars, colour: colour("cars"), isArea: true },
    ...(exports ? [{ label: "Cars", values: base, own: cars, colour: colour("cars"), isArea: true, isBand: true }] : []),
    { label: "Base load", values: uncovered, own: base, colour: colour("base"), isArea: true },
    ...(exports ? [{ label: "Total", values: total, colour: colour("text") }] : []),
    { label: "Upper limit", values: expand(load.max), colour: colour("limit") },
    { label: "Lower limit", values: expand(load.min), colour: colour("lower") },
  ]);
}

function drawFeeder() {
  const feeder = report.feeders[chosen];
  if (!feeder) return;
  document.querySelectorAll("#feeders button").forEach((button, index) => button.setAttribute("aria-pressed", `${index === chosen}`));
  const { axis, bands, headroom } = feeder.stack;
  const place = expand(headroom).some((value) => value !== null) ? "under the headroom of" : "at";
  setText("feeder-title", `Load on ${feeder.id}`);
  setText("stack-title", `The cars stacked ${place} ${feeder.id}${excerpt(axis)}`);
  drawLoad("feeder", feeder);

  /** @type {Line[]} */
  const stacked = [];
  for (const [index, band] of bands.entries()) {
    const own = expand(band.kw);
    const shade = `hsl(${(170 + index * 47) % 360} 48% ${index % 2 ? 66 : 50}%)`;
    stacked.unshift({ label: band.name, values: add(stacked[0]?.values ?? [], own), own, colour: shade, isArea: true, isBand: true });
  }
  draw("stack", axis, "kW", 300, [...stacked, { label: "Headroom", values: expand(headroom), colour: colour("limit") }]);
}

function drawAll() {
  const cars = { label: "Delivered", values: expand(report.fleet.cars), colour: `${colour("cars")}99`, isArea: true };
  const { axis, policies } = report.comparison;
  const looks = [cars, ...["price", "limit", "lower", "text", "base"].map((name) => ({ colour: colour(name) }))];
  setText("baselines-title", `The load of the cars${excerpt(axis)}`);
  draw("baselines", axis, "kW", 240, policies.map((one, index) => ({ ...looks[index % looks.length], label: one.name, values: expand(one.kw) })));
  drawLoad("fleet", report.fleet);
  draw("prices", report.axis, "per MWh", 150, [{ label: "Price", values: expand(report.prices), colour: colour("price") }]);
  const bought = { label: "Bought", values: expand(report.bought ?? []), colour: colour("text") };
  draw("position", report.axis, "kW", 240, [cars, bought]);
  drawFeeder();
}

const minutes = report.axis.step / 60;
const step = minutes > 60 ? `${minutes / 60} hours` : `${minutes} minutes`;
setText("span", `${span(report.axis)}, ${moment.resolvedOptions().timeZone} time. Charts of this whole span show means over ${step}.`);
document.querySelectorAll("#feeders button").forEach((button, index) =>
  button.addEventListener("click", () => {
    chosen = index;
    drawFeeder();
  }),
);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
addEventListener("resize", () => charts.forEach((chart) => chart.setSize({ width: chart.root.parentElement?.clientWidth ?? 0, height: chart.height })));
drawAll();
