// @ts-check

import { get } from "./api.js";
import { element } from "./dom.js";
import { feederTree } from "./feeder-tree.js";
import { count, kw, kwh, number } from "./format.js";
import { alertTable } from "./notice-pages.js";
import { card, group, link, tiles } from "./parts.js";
import { loadChart } from "./power-charts.js";
import { address } from "./route.js";
import { riskTable } from "./session-pages.js";

/** @import { Alert, Feeder, FeederDetail, Overview, Page, Session, View } from "./types.js" */

/** @param {Overview} overview @returns {Promise<View>} */
export async function overviewPage(overview) {
  /** @type {[Page<Feeder>, Page<Session>, Page<Alert>]} */
  const [roots, atRisk, alerts] = await Promise.all([
    get(["feeders"], { roots: true, order: "use", limit: 8 }),
    get(["sessions"], { atRisk: true, limit: 5 }),
    get(["alerts"], { limit: 3 }),
  ]);
  /** @type {FeederDetail | undefined} */
  const busiest = roots.items[0] && await get(["feeders", roots.items[0].feederId]);
  const allAtRisk = atRisk.next !== null && link(address("sessions", { show: "at-risk" }), `All ${number(overview.sessionsAtRisk)}`);
  return {
    title: "Overview",
    content: [
      element("h1", { class: "unseen" }, "Overview"),
      overviewTiles(overview),
      busiest
        ? card(`Next 24 hours at ${busiest.feederId}`, link(address("feeders", { id: busiest.feederId }), "Details"), loadChart(busiest))
        : element("p", { class: "note" }, "No feeder is known yet. Send a ", element("code", {}, "feeder-registered"), " message to begin."),
      group("columns",
        card("Feeders by use of headroom", link(address("feeders"), "All"), await feederTree(roots.items, true)),
        group("stack",
          card("Cars at risk", allAtRisk, riskTable(atRisk.items)),
          card("Latest alerts", alerts.next !== null && link(address("alerts"), "All"), alertTable(alerts.items)))),
    ],
  };
}

/** @param {Overview} overview */
function overviewTiles(overview) {
  const { sessionsAtRisk, feedersOverLimit, alertsInLastDay, rejectionsInLastDay } = overview;
  return tiles(
    ["Cars plugged in", number(overview.sessions), `drawing ${kw(overview.evKw)}`],
    ["Cars at risk", number(sessionsAtRisk), `${kwh(overview.shortfallKwh)} short in all`, sessionsAtRisk > 0 && "warn"],
    ["Feeders over limit", number(feedersOverLimit), `of ${count(overview.feeders, "feeder")}`, feedersOverLimit > 0 && "bad"],
    ["Alerts in 24 h", number(alertsInLastDay), link(address("rejections"), `and ${count(rejectionsInLastDay, "rejected message")}`)]);
}
