// @ts-check

import { element } from "./dom.js";

/**
 * @param {number | null} status What the service answered to the key that was tried, if one was.
 * @returns {import("./types.js").View}
 */
export function signInPage(status) {
  const fault = status === 403 ? "That key may not read the service's state." : "That key is unknown or revoked.";
  const form = element("form", { class: "card sign-in" },
    element("h1", {}, "Sign in"),
    element("p", { class: "quiet" }, "An administrator makes a key with ", element("code", {}, "aggregator keys create --role viewer"), "."),
    element("label", { for: "key" }, "Access key"),
    // A header cannot carry other characters, and the browser would report them as a network fault.
    element("input", { id: "key", name: "key", type: "password", required: "", pattern: "[ -~]+", autocomplete: "current-password" }),
    element("button", { class: "primary" }, "Sign in"),
    status !== null && element("p", { class: "bad", role: "alert" }, fault));
  return { title: "Sign in", content: [form] };
}
