// @ts-check

import { get } from "./api.js";
import { element } from "./dom.js";
import { date, timeOfDay, words } from "./format.js";
import { feederLink, group, heading, pager, sessionLink, table } from "./parts.js";

/** @import { Alert, Page, Rejection, View } from "./types.js" */
/** @import { Route } from "./route.js" */

/** It may break between the date and the time. @param {string} instant */
const moment = (instant) => `${date(instant).replaceAll(" ", "\u00a0")} ${timeOfDay(instant)}`;

/** @param {Alert[]} alerts */
export const alertTable = (alerts) => table(alerts, [
  ["Raised", (alert) => moment(alert.raisedAt), "moment"],
  ["Alert", ({ kind, detail, feederId, sessionId }) => [
    group("row", element("strong", {}, words(kind)), feederLink(feederId), sessionLink(sessionId)),
    element("p", { class: "quiet" }, detail),
  ], "prose"],
], "No alerts.");

/** @param {Route["query"]} query @returns {Promise<View>} */
export async function alertsPage({ after }) {
  /** @type {Page<Alert>} */
  const page = await get(["alerts"], { after, limit: 50 });
  return { title: "Alerts", content: [heading("Alerts"), group("card", alertTable(page.items), pager(page))] };
}

/** @param {Route["query"]} query @returns {Promise<View>} */
export async function rejectionsPage({ after }) {
  /** @type {Page<Rejection>} */
  const page = await get(["rejections"], { after, limit: 25 });
  const list = table(page.items, [
    ["Rejected", (rejection) => moment(rejection.rejectedAt), "moment"],
    ["Message", ({ name, errors, body }) => [
      element("strong", {}, name),
      element("ul", {}, errors.map(({ field, reason }) => element("li", {}, element("code", {}, field), `: ${reason}`))),
      element("details", {}, element("summary", {}, "As it arrived"), element("pre", {}, body)),
    ], "prose"],
  ], "No message has been rejected.");
  return { title: "Rejected messages", content: [heading("Rejected messages"), group("card", list, pager(page))] };
}
