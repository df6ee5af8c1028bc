/** Finding and making elements. */

/** @import { Root } from "./types" */

/**
 * The element with this id, which the HTML must have.
 * @param {string} id
 * @param {Root} root
 */
export function byId(id, root = document) {
  const found = root.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

/**
 * The elements that have a `data-` attribute, by its value.
 * @param {string} attribute
 * @param {Root} root
 */
export function byData(attribute, root) {
  const found = /** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll(`[data-${attribute}]`));
  return new Map([...found].map((each) => [each.dataset[attribute] ?? "", each]));
}

/**
 * A new element. Strings become text, never markup.
 * @param {string} tag
 * @param {Record<string, string | number | boolean>} attributes Those that are false are left out.
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) made.setAttribute(name, value === true ? "" : String(value));
  }
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}
