// @ts-check
// Shows the page that the address names, and shows it afresh every two seconds.

import { get, key, Refusal } from "./api.js";
import { bidPage } from "./bid-page.js";
import { element, find, patch } from "./dom.js";
import { feederPage, feedersPage } from "./feeder-pages.js";
import { toggleBranch } from "./feeder-tree.js";
import { time } from "./format.js";
import { alertsPage, rejectionsPage } from "./notice-pages.js";
import { overviewPage } from "./overview-page.js";
import { addressWith, currentRoute } from "./route.js";
import { sessionPage, sessionsPage } from "./session-pages.js";
import { signInPage } from "./sign-in-page.js";

/** @import { Overview, View } from "./types.js" */

const refreshMs = 2000;
const main = find("main");
const pause = find("#pause");
const trouble = find("#trouble");
let timer = 0;
let latestRefresh = 0;
let shownPlace = "";

/**
 * @param {import("./route.js").Route} route
 * @param {Overview} overview
 * @returns {Promise<View>}
 */
function load({ page, id, query }, overview) {
  switch (page) {
    case "feeders": return id === null ? feedersPage(query) : feederPage(id);
    case "sessions": return id === null ? sessionsPage(query) : sessionPage(id, query, overview);
    case "bid": return bidPage(query);
    case "alerts": return alertsPage(query);
    case "rejections": return rejectionsPage(query);
    default: return overviewPage(overview);
  }
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++latestRefresh;
  const route = currentRoute();
  const place = JSON.stringify([route.page, route.id]);
  main.ariaBusy = String(place !== shownPlace);
  try {
    /** @type {Overview} */
    const overview = await get(["overview"]);
    const view = await load(route, overview);
    if (mine !== latestRefresh) return;
    find("#clock").textContent = time(overview.now);
    show(view, place);
  } catch (error) {
    if (mine !== latestRefresh) return;
    if (error instanceof Refusal && (error.status === 401 || error.status === 403)) {
      const view = signInPage(key.isSet() ? error.status : null);
      key.forget();
      show(view, "sign-in");
      return;
    }
    showTrouble(error, place);
  }
  timer = window.setTimeout(refreshIfWatched, refreshMs);
}

function refreshIfWatched() {
  if (!document.hidden && pause.ariaPressed !== "true" && shownPlace !== "sign-in") void refresh();
}

/** @param {View} view @param {string} place */
function show(view, place) {
  const hasMoved = shownPlace !== place && shownPlace !== "";
  if (hasMoved) main.replaceChildren();
  patch(main, element("main", {}, view.content));
  shownPlace = place;
  main.ariaBusy = null;
  trouble.hidden = true;
  document.title = `${view.title} · Aggregator`;
  find("#sign-out").hidden = !key.isSet();
  for (const link of find("nav").querySelectorAll("a")) {
    link.ariaCurrent = link.hash === `#/${currentRoute().page}` ? "page" : null;
  }
  if (place === "sign-in") find("#key").focus();
  else if (hasMoved) {
    main.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

/** @param {unknown} error @param {string} place */
function showTrouble(error, place) {
  if (error instanceof Refusal && error.status === 404) {
    show({ title: "Not found", content: [element("h1", {}, "Not found"), element("p", {}, error.message)] }, place);
    return;
  }
  const reason = error instanceof Refusal ? error.message : "The service does not answer.";
  const text = `${reason} What you see may be out of date. Trying again…`;
  if (trouble.textContent !== text) trouble.textContent = text;
  trouble.hidden = false;
}

main.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!(event.target instanceof HTMLFormElement)) return;
  const fields = Object.fromEntries([...new FormData(event.target)].map(([name, value]) => [name, String(value).trim()]));
  if ("key" in fields) {
    key.set(fields.key);
    void refresh();
  } else {
    location.hash = addressWith({ ...fields, after: null });
  }
});

main.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement) target.form?.requestSubmit();
});

main.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.dataset.branch !== undefined) {
    toggleBranch(target.dataset.branch, target.ariaExpanded !== "true");
    void refresh();
  }
});

pause.addEventListener("click", () => {
  pause.ariaPressed = String(pause.ariaPressed !== "true");
  refreshIfWatched();
});

find("#sign-out").addEventListener("click", () => {
  key.forget();
  void refresh();
});

find("#skip").addEventListener("click", () => main.focus());
document.addEventListener("visibilitychange", refreshIfWatched);
addEventListener("hashchange", refresh);
void refresh();
