// @ts-check
// Pages are built from nodes and text, never from markup, so that nothing a user sent can become an element.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @param {string} tag
 * @param {Record<string, string | false | undefined>} attributes
 * @param {...(Child | Child[])} children
 * @returns {HTMLElement}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") setAttribute(made, name, value);
  }
  for (const child of children.flat()) {
    if (child) made.append(child);
  }
  return made;
}

/**
 * Gives `shown` the children of `wanted`, keeping the nodes that stay, and with them focus, selection and typed text.
 * @param {Node} shown
 * @param {Node} wanted
 */
export function patch(shown, wanted) {
  const children = [...wanted.childNodes];
  children.forEach((child, index) => {
    const old = shown.childNodes[index];
    if (!old) shown.appendChild(child);
    else if (old.nodeName !== child.nodeName) old.replaceWith(child);
    else if (old instanceof HTMLElement && child instanceof HTMLElement) patchElement(old, child);
    else if (old.nodeValue !== child.nodeValue) old.nodeValue = child.nodeValue;
  });
  while (shown.childNodes.length > children.length) shown.lastChild?.remove();
}

/**
 * @param {HTMLElement} shown
 * @param {HTMLElement} wanted
 */
function patchElement(shown, wanted) {
  // An element with a model draws its own content.
  if ("model" in shown && "model" in wanted) {
    shown.model = wanted.model;
    return;
  }
  for (const name of shown.getAttributeNames()) {
    if (!wanted.hasAttribute(name) && name !== "open") shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) setAttribute(shown, name, value);
  }
  patch(shown, wanted);
}

/**
 * @param {HTMLElement} target
 * @param {string} name
 * @param {string} value
 */
function setAttribute(target, name, value) {
  // The content security policy allows styles through the object model only.
  if (name === "style") target.style.cssText = value;
  else target.setAttribute(name, value);
}

/**
 * An element that index.html is known to have.
 * @param {string} selector
 * @returns {HTMLElement}
 */
export function find(selector) {
  const found = document.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`The page has no ${selector}.`);
  return found;
}
