// @ts-check

import { get, getWhenReady } from "./api.js";
import { element } from "./dom.js";
import { feederTree } from "./feeder-tree.js";
import { count, kw, number, percent, time } from "./format.js";
import { caption, card, empty, feederLink, group, heading, link, pager, searchBox, table, tiles } from "./parts.js";
import { envelopeCharts, loadChart, slotMeans } from "./power-charts.js";
import { address } from "./route.js";
import { riskTable, sessionTable } from "./session-pages.js";

/** @import { Feeder, FeederDetail, Flexibility, Page, Session, View } from "./types.js" */
/** @import { Route } from "./route.js" */

const shown = 10;

/** @param {Route["query"]} query @returns {Promise<View>} */
export async function feedersPage({ search, parentId, after }) {
  const isTop = !search && !parentId;
  /** @type {Page<Feeder>} */
  const page = await get(["feeders"], { search, parentId, roots: isTop, order: "use", limit: 50, after });
  return {
    title: "Feeders",
    content: [
      heading(parentId ? `Feeders below ${parentId}` : "Feeders", searchBox("Feeder id")),
      group("card",
        caption("Headroom is what a feeder's limit leaves for cars after its base load. Feeders in trouble come first, then the busiest."),
        await feederTree(page.items, isTop),
        pager(page)),
    ],
  };
}

/** @param {string} id @returns {Promise<View>} */
export async function feederPage(id) {
  /** @type {[FeederDetail, Flexibility | null | undefined, Page<Feeder>, Page<Session>, Page<Session>]} */
  const [feeder, flexibility, children, sessions, atRisk] = await Promise.all([
    get(["feeders", id]),
    getWhenReady(["feeders", id, "flexibility"]),
    get(["feeders"], { parentId: id, order: "use", limit: shown }),
    get(["sessions"], { feederId: id, state: "active", limit: shown }),
    get(["sessions"], { feederId: id, atRisk: true, limit: 5 }),
  ]);
  const allChildren = children.next !== null && link(address("feeders", { parentId: id }), `All ${number(feeder.children)}`);
  const allSessions = sessions.next !== null && link(address("sessions", { feederId: id }), `All ${number(feeder.sessions)}`);
  const allAtRisk = atRisk.next !== null && link(address("sessions", { feederId: id, show: "at-risk" }), `All ${number(feeder.sessionsAtRisk)}`);
  return {
    title: id,
    content: [
      element("div", {},
        element("p", { class: "caption" }, link(address("feeders"), "Feeders"), feeder.path.flatMap((above) => [" / ", feederLink(above)])),
        element("h1", {}, id)),
      feeder.zone === undefined && element("p", { class: "note" }, "This feeder leads to no root: a parent is unknown, or they form a cycle. Its cars wait at 0 kW."),
      feederTiles(feeder),
      card("Load against the limit", null, loadChart(feeder)),
      flexibility !== null && envelopeCards(feeder, flexibility),
      group("columns",
        group("stack",
          feeder.children > 0 && card("Feeders below", allChildren, await feederTree(children.items, false)),
          card("Limits", null, limitTable(feeder))),
        group("stack",
          atRisk.items.length > 0 && card("Cars at risk", allAtRisk, riskTable(atRisk.items)),
          card("Cars", allSessions, sessionTable(sessions.items, "No car is plugged in here.")))),
    ],
  };
}

/** @param {FeederDetail} feeder */
const feederTiles = (feeder) => tiles(
  ["Headroom now", feeder.headroomKw === undefined ? "No limit" : kw(feeder.headroomKw), `after ${kw(feeder.baseKw)} of base load`],
  ["Cars draw", kw(feeder.evKw), feeder.isOverLimit ? "the feeder is over its limit" : `${percent(feeder.useNow)} of the headroom`, feeder.isOverLimit && "bad"],
  ["Cars plugged in", number(feeder.sessions), feeder.children > 0 ? `here and on ${count(feeder.children, "feeder")} below` : "on this feeder"],
  ["Cars at risk", number(feeder.sessionsAtRisk), "will leave short of energy", feeder.sessionsAtRisk > 0 && "warn"]);

/** @param {FeederDetail} feeder @param {Flexibility | undefined} flexibility */
function envelopeCards(feeder, flexibility) {
  if (feeder.sessions === 0) return null;
  if (!flexibility) return card("Plan inside the envelope", null, empty("Working out what the cars can take…"));
  const { power, energy } = envelopeCharts(flexibility, "Plan", slotMeans(feeder.load, flexibility));
  return group("columns",
    card("Plan inside the envelope: power", null, caption("The least and the most that the cars can take in each slot by itself."), power),
    card("Plan inside the envelope: energy", null, caption("The least and the most that they can have taken by each time."), energy));
}

/** @param {FeederDetail} feeder */
function limitTable({ maxKw, limits }) {
  const periods = limits.flatMap(({ limitId, periods }) => periods.map((period) => ({
    name: limitId,
    when: `${time(period.start)} – ${period.end === undefined ? "no end" : time(period.end)}`,
    maxKw: period.maxKw,
    minKw: period.minKw,
  })));
  const rows = maxKw === undefined ? periods : [{ name: "Rating", when: "always", maxKw, minKw: undefined }, ...periods];
  if (rows.length === 0) return empty("Nothing limits this feeder.");
  return element("div", {},
    table(rows.slice(0, shown), [
      ["Limit", (row) => row.name, "prose"],
      ["Holds", (row) => row.when],
      ["At least", (row) => kw(row.minKw), "number wide-only"],
      ["At most", (row) => kw(row.maxKw), "number"],
    ], ""),
    rows.length > shown && caption(`And ${count(rows.length - shown, "other period")}.`));
}
