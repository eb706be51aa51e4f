// @ts-check

import { get, getIfAny } from "./api.js";
import { element } from "./dom.js";
import { kw, kwh, time, words } from "./format.js";
import { card, choices, empty, feederLink, group, heading, link, pager, searchBox, sessionLink, table, tiles } from "./parts.js";
import { scheduleChart } from "./power-charts.js";
import { address } from "./route.js";

/** @import { Child } from "./dom.js" */
/** @import { FeederDetail, Overview, Page, Session, Setpoint, View } from "./types.js" */
/** @import { Route } from "./route.js" */

/** @param {Session} session @returns {Child[]} */
function cause({ shortfallCause, bottleneckFeederId }) {
  switch (shortfallCause) {
    case "feeder": return ["no more headroom at ", feederLink(bottleneckFeederId)];
    case "stay": return ["the stay is too short"];
    case "unknown-feeder": return ["its feeder is not connected"];
    case "charger": return ["its charger does not confirm"];
    default: return [];
  }
}

/** Marks a figure that nobody stated. @param {boolean} isForecast @param {string} text */
const about = (isForecast, text) => (isForecast ? `about\u00a0${text}` : text);

/** @param {Session} session */
const leaves = ({ endedAt, departure, assumed }) => about(!endedAt && assumed.includes("departure"), time(endedAt ?? departure));

/** @param {Session} session */
const needs = ({ minEnergyKwh, assumed }) => about(assumed.includes("minEnergyKwh"), kwh(minEnergyKwh));

/** @param {Session} session */
const shortfall = ({ shortfallKwh, assumed }) => about(shortfallKwh > 0 && assumed.length > 0, kwh(shortfallKwh));

/** @param {Session} session */
const shortBy = (session) => session.shortfallKwh > 0 && element("strong", { class: "warn" }, shortfall(session));

/** @param {Session} session */
function needCaption({ isFull, minEnergyKwh, assumed }) {
  if (isFull) return "the car is full";
  return `of ${kwh(minEnergyKwh)} ${assumed.includes("minEnergyKwh") ? "forecast" : "needed"}`;
}

/** @param {Session} session */
function departureLabel({ isExpired, endedAt, assumed }) {
  if (endedAt) return isExpired ? "Expired" : "Left";
  return assumed.includes("departure") ? "Forecast to leave" : "Leaves";
}

/** @param {Session[]} sessions */
export const riskTable = (sessions) => table(sessions, [
  ["Car", (session) => sessionLink(session.sessionId), "id"],
  ["Leaves", leaves, "wide-only"],
  ["Short by", shortBy, "number"],
  ["Why", cause, "prose"],
], "Every car will get the energy that its driver needs.");

/** @param {Session[]} sessions @param {string} whenEmpty */
export const sessionTable = (sessions, whenEmpty) => table(sessions, [
  ["Car", (session) => sessionLink(session.sessionId), "id"],
  ["Feeder", (session) => feederLink(session.feederId), "wide-only"],
  ["Departure", leaves, "wide-only"],
  ["Setpoint", (session) => kw(session.setpointKw), "number"],
  ["Delivered", (session) => kwh(session.deliveredKwh), "number"],
  ["Needs", needs, "number roomy-only"],
  ["Short by", shortBy, "number"],
], whenEmpty);

/** @param {Route["query"]} query @returns {Promise<View>} */
export async function sessionsPage({ show = "active", search, feederId, after }) {
  const filter = show === "at-risk" ? { atRisk: true } : { state: show };
  /** @type {Page<Session>} */
  const page = await get(["sessions"], { ...filter, search, feederId, after, limit: 50 });
  /** @type {[string, string][]} */
  const filters = [["active", "Plugged in"], ["at-risk", "At risk"], ["ended", "Left"]];
  return {
    title: "Cars",
    content: [
      heading(feederId ? `Cars on ${feederId}` : "Cars", choices("show", show, filters), searchBox("Session or charger id")),
      group("card", show === "at-risk" && !search ? riskTable(page.items) : sessionTable(page.items, "No such car."), pager(page)),
    ],
  };
}

/** @param {string} id @param {Route["query"]} query @param {Overview} overview @returns {Promise<View>} */
export async function sessionPage(id, { after }, { now }) {
  /** @type {[Session, Page<Setpoint>, Setpoint | null]} */
  const [session, setpoints, latest] = await Promise.all([
    get(["sessions", id]),
    get(["sessions", id, "setpoints"], { after, limit: 10 }),
    getIfAny(["sessions", id, "setpoint"]),
  ]);
  /** @type {FeederDetail | null} */
  const feeder = session.feederId === undefined ? null : await getIfAny(["feeders", session.feederId]);
  const { departure, endedAt, shortfallKwh } = session;
  // A car may be offered power beyond a departure that is only forecast.
  const lastEnd = latest?.periods.at(-1)?.end;
  const end = departure && lastEnd && Date.parse(lastEnd) > Date.parse(departure) ? lastEnd : departure;
  const isAhead = endedAt === undefined && end !== undefined && Date.parse(end) > Date.parse(now);
  const schedule = isAhead && latest && scheduleChart(latest, { start: now, end }, session.maxPowerKw, feeder);
  return {
    title: id,
    content: [
      element("div", {},
        element("p", { class: "caption" }, link(address("sessions"), "Cars"), session.feederId !== undefined && [" / ", feederLink(session.feederId)]),
        element("h1", {}, id)),
      session.shortfallCause && element("p", { class: "note" }, `This car ${endedAt ? "left" : "will leave"} ${shortfall(session)} short: `, cause(session), "."),
      tiles(
        ["Setpoint now", kw(session.setpointKw), `of ${kw(session.maxPowerKw)} at ${session.chargerId ?? "an unknown charger"}`],
        ["Delivered", kwh(session.deliveredKwh), needCaption(session)],
        ["Shortfall", shortfall(session), "at departure", shortfallKwh > 0 && "warn"],
        [departureLabel(session), time(endedAt ?? departure), `arrived ${time(session.arrival)}`]),
      card("Schedule", null, schedule || empty(isAhead ? "No setpoint has been issued yet." : "Nothing more is scheduled.")),
      card("Setpoints, and what led to them", null, setpointTable(setpoints.items), pager(setpoints)),
    ],
  };
}

/** @param {Setpoint[]} setpoints */
const setpointTable = (setpoints) => table(setpoints, [
  ["Revision", (setpoint) => String(setpoint.revision)],
  ["Issued", (setpoint) => time(setpoint.issuedAt), "wide-only"],
  ["Reason", (setpoint) => words(setpoint.reason)],
  ["Plan", ({ plan }) => plan && `No. ${plan.planId} of ${time(plan.plannedAt)}`, "wide-only"],
  ["Tightest limit", ({ limit }) => limit && [`${limit.limitId ?? "rating"} of `, feederLink(limit.feederId), `, leaving ${kw(limit.headroomKw)}`], "prose"],
], "None yet.");
