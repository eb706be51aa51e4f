// @ts-check
// The parts that the pages are made of.

import { element } from "./dom.js";
import { address, addressWith, currentRoute } from "./route.js";

/** @import { Child } from "./dom.js" */

/**
 * @template Row
 * @typedef {[title: string, cell: (row: Row) => Child | Child[], classes?: string]} Column
 */

/** @param {string} href @param {string} text */
export const link = (href, text) => element("a", { href }, text);

/** @param {string | undefined} id */
export const feederLink = (id) => id !== undefined && link(address("feeders", { id }), id);

/** @param {string | undefined} id */
export const sessionLink = (id) => id !== undefined && link(address("sessions", { id }), id);

/** @param {string} classes @param {...(Child | Child[])} content */
export const group = (classes, ...content) => element("div", { class: classes }, ...content);

/** @param {string} text */
export const empty = (text) => element("p", { class: "empty" }, text);

/** @param {string} text */
export const caption = (text) => element("p", { class: "caption" }, text);

/** @param {string} title @param {...Child} controls */
export const heading = (title, ...controls) => group("row spread", element("h1", {}, title), group("row", controls));

/** @param {string} title @param {Child} aside @param {...(Child | Child[])} content */
export const card = (title, aside, ...content) =>
  element("section", { class: "card" }, group("row spread", element("h2", {}, title), aside), ...content);

/** @param {...[label: string, figure: string, detail: Child, tone?: string | false]} figures */
export const tiles = (...figures) =>
  element("dl", { class: "tiles" }, figures.map(([label, figure, detail, tone]) => group("tile",
    element("dt", { class: "caption" }, label),
    element("dd", { class: `figure ${tone || ""}` }, figure),
    element("dd", { class: "caption" }, detail))));

/**
 * @template Row
 * @param {Row[]} rows
 * @param {Column<Row>[]} columns
 * @param {string} whenEmpty
 */
export function table(rows, columns, whenEmpty) {
  if (rows.length === 0) return empty(whenEmpty);
  const titles = columns.map(([title, , classes]) => element("th", { scope: "col", class: classes }, title));
  const cells = (/** @type {Row} */ row) => columns.map(([, cell, classes]) => element("td", { class: classes }, cell(row)));
  return element("table", { class: "list" },
    element("thead", {}, element("tr", {}, titles)),
    element("tbody", {}, rows.map((row) => element("tr", {}, cells(row)))));
}

/** @param {import("./types.js").Page<unknown>} page */
export function pager({ next }) {
  const isFirst = currentRoute().query.after === undefined;
  if (isFirst && next === null) return null;
  return element("nav", { class: "row", "aria-label": "More of this list" },
    !isFirst && link(addressWith({ after: null }), "First page"),
    next !== null && link(addressWith({ after: new URL(next, location.href).searchParams.get("after") }), "Next page"));
}

/** @param {string} label */
export const searchBox = (label) =>
  element("form", { class: "row", role: "search" },
    element("input", { type: "search", name: "search", "aria-label": label, placeholder: label, value: currentRoute().query.search }),
    element("button", {}, "Find"));

/** Links of which one is chosen. @param {string} name @param {string} chosen @param {[value: string, text: string][]} options */
export const choices = (name, chosen, options) =>
  group("choices", options.map(([value, text]) =>
    element("a", { href: addressWith({ [name]: value, after: null }), "aria-current": value === chosen && "true" }, text)));

/** @param {string} label @param {string} name @param {string} chosen @param {[value: string, text: string][]} options */
export const dropDown = (label, name, chosen, options) =>
  element("form", { class: "row" }, element("select", { name, "aria-label": label },
    options.map(([value, text]) => element("option", { value, selected: value === chosen && "" }, text))));
