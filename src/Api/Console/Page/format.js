// @ts-check

const absent = "–";
const numbers = [0, 1, 2].map((digits) => new Intl.NumberFormat(undefined, { maximumFractionDigits: digits }));
const clock = new Intl.DateTimeFormat(undefined, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
const day = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short" });

/** About three significant digits. @param {number} value */
export const number = (value) => numbers[Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 1 ? 1 : 2].format(value || 0);

/** @param {number | null | undefined} value @param {string} unit */
export const amount = (value, unit) => (value == null ? absent : `${number(value)}\u00a0${unit}`);

/** @param {number | null | undefined} value */
export const kw = (value) => (value != null && Math.abs(value) >= 10_000 ? amount(value / 1000, "MW") : amount(value, "kW"));

/** @param {number | null | undefined} value */
export const kwh = (value) => (value != null && Math.abs(value) >= 10_000 ? amount(value / 1000, "MWh") : amount(value, "kWh"));

/** @param {number | null | undefined} share */
export const percent = (share) => (share == null ? absent : `${Math.round(share * 100)}%`);

/** @param {number} value @param {string} noun */
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @param {string | number} instant */
export const timeOfDay = (instant) => clock.format(new Date(instant));

/** @param {string | number} instant */
export const date = (instant) => day.format(new Date(instant));

/** @param {string | number | null | undefined} instant */
export const time = (instant) => (instant == null ? absent : `${date(instant)} ${timeOfDay(instant)}`.replaceAll(" ", "\u00a0"));

/** `feeder-over-limit` reads as `Feeder over limit`. @param {string} name */
export const words = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("-", " ");
