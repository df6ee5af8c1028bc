/** Finding and making elements. */

/**
 * The element with this id, which the page's HTML must have.
 * @param {string} id
 */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

/**
 * The elements that have a `data-` attribute, by its value.
 * @param {string} attribute
 */
export function byData(attribute) {
  const found = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(`[data-${attribute}]`));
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
