// @ts-check

import { element } from "./dom.js";
import { amount, date, number, time, timeOfDay } from "./format.js";

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {(number | null)[]} values One for each x. On a stepped chart a value holds until the next x.
 * @property {"cars" | "base" | "limit" | "envelope" | "price"} colour The name of a custom property of the style sheet.
 * @property {"area" | "line" | "dashed"} shape
 * @property {string} [rightUnit] Puts the series on a second axis.
 */

/**
 * @typedef {object} ChartModel
 * @property {string} description What the chart shows, for those who cannot see it.
 * @property {number[]} x Milliseconds since 1970, unless `xUnit` is given.
 * @property {string} unit
 * @property {Series[]} series Drawn in this order.
 * @property {string} [xUnit]
 * @property {boolean} [isSloped]
 * @property {boolean} [hasBand] Shades the space between the first two series.
 */

const darkMode = matchMedia("(prefers-color-scheme: dark)");

/** A uPlot chart that follows its model, its width and the colour scheme. */
class ChartElement extends HTMLElement {
  /** @type {ChartModel | undefined} */
  #model;
  /** @type {uPlot | undefined} */
  #plot;
  #drawnAs = "";
  #resizing = new ResizeObserver(() => this.#draw());

  get model() {
    return this.#model;
  }

  set model(model) {
    this.#model = model;
    this.#draw();
  }

  connectedCallback() {
    this.#resizing.observe(this);
  }

  disconnectedCallback() {
    this.#resizing.disconnect();
    this.#plot?.destroy();
    this.#plot = undefined;
  }

  #draw() {
    const model = this.#model;
    if (!model || !this.isConnected) return;

    /** @type {uPlot.AlignedData} */
    const data = [model.x, ...model.series.map((series) => series.values)];
    const looks = JSON.stringify([this.clientWidth, darkMode.matches, model.unit, model.xUnit, model.series.map((series) => series.label)]);
    if (this.#plot && looks === this.#drawnAs) {
      this.#plot.setData(data);
    } else {
      this.#plot?.destroy();
      this.dataset.left = model.unit;
      this.dataset.right = rightUnitOf(model) ?? "";
      this.#plot = new uPlot(optionsOf(model, this), data, this);
      this.#drawnAs = looks;
    }
    Object.assign(this.#plot.ctx.canvas, { role: "img", ariaLabel: model.description });
  }
}

customElements.define("live-chart", ChartElement);

/** @param {ChartModel} model */
export const chart = (model) => Object.assign(element("live-chart"), { model });

/**
 * @param {ChartModel} model
 * @param {HTMLElement} host
 * @returns {uPlot.Options}
 */
function optionsOf(model, host) {
  const style = getComputedStyle(host);
  const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`).trim();
  const font = `12px ${style.fontFamily}`;
  const axis = { stroke: colour("quiet"), font, labelFont: font, grid: { stroke: colour("rule"), width: 1 }, ticks: { show: false } };
  const valueAxis = { ...axis, size: widthOfTicks, values: numberTicks };
  const { xUnit } = model;
  const rightUnit = rightUnitOf(model);
  return {
    width: host.clientWidth,
    height: 230,
    ms: 1,
    cursor: { y: false, drag: { x: false }, points: { show: false }, dataIdx: (plot) => indexAtCursor(plot, model) },
    scales: { x: { time: !xUnit }, y: { range: rangeWithZero }, right: { range: rangeWithZero } },
    axes: [
      xUnit ? { ...axis, size: 28, values: numberTicks, label: xUnit, labelSize: 18 } : { ...axis, size: 28, space: 52, values: timeTicks },
      valueAxis,
      ...(rightUnit ? [{ ...valueAxis, scale: "right", side: 1, grid: { show: false } }] : []),
    ],
    bands: model.hasBand ? [{ series: [1, 2], fill: `${colour("envelope")}29` }] : [],
    series: [
      { label: xUnit ? "Price" : "Time", value: (_, x) => (x == null ? "" : xUnit ? amount(x, xUnit) : time(x)) },
      ...model.series.map((series) => seriesOptions(series, model, colour(series.colour))),
    ],
  };
}

/**
 * @param {Series} series
 * @param {ChartModel} model
 * @param {string} colour
 * @returns {uPlot.Series}
 */
function seriesOptions(series, model, colour) {
  return {
    label: series.label,
    scale: series.rightUnit ? "right" : "y",
    stroke: colour,
    fill: series.shape === "area" ? `${colour}${series.colour === "base" ? "" : "73"}` : undefined,
    width: series.colour === "envelope" ? 1 : 1.75,
    dash: series.shape === "dashed" ? [6, 4] : undefined,
    paths: model.isSloped ? undefined : uPlot.paths.stepped?.({ align: 1 }),
    points: { show: false },
    value: (_, value) => (value == null ? "" : amount(value, series.rightUnit ?? model.unit)),
  };
}

/** On steps, the value under the cursor is the last one to its left, which is not always the nearest. @param {uPlot} plot @param {ChartModel} model */
function indexAtCursor(plot, model) {
  const left = plot.cursor.left ?? -1;
  if (left < 0) return null;
  const nearest = plot.posToIdx(left);
  return !model.isSloped && nearest > 0 && plot.data[0][nearest] > plot.posToVal(left, "x") ? nearest - 1 : nearest;
}

/** @param {uPlot} _ @param {number} least @param {number} most @returns {[number, number]} */
const rangeWithZero = (_, least, most) => [Math.min(0, least * 1.08), Math.max(1, most * 1.08)];

/** @param {ChartModel} model */
const rightUnitOf = (model) => model.series.find((series) => series.rightUnit)?.rightUnit;

/** @param {uPlot} _ @param {string[] | null} ticks */
const widthOfTicks = (_, ticks) => 10 + 7.5 * Math.max(2, ...(ticks ?? []).map((tick) => tick.length));

/** @param {uPlot} _ @param {number[]} ticks */
const numberTicks = (_, ticks) => ticks.map(number);

/** @param {uPlot} _ @param {number[]} ticks */
const timeTicks = (_, ticks) => ticks.map((tick) => (timeOfDay(tick) === "00:00" ? date(tick) : timeOfDay(tick)));
