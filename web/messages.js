/** What the page says outside its panels: progress, errors without a field, and that something was copied. */

import { byId } from "./dom.js";

const TOAST_MS = 2000;
let toastTimer = 0;

/**
 * @param {number} loaded
 * @param {number} total
 */
export function showProgress(loaded, total) {
  if (document.documentElement.dataset.pykin !== "loading") return;
  /** @param {number} bytes */
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  Object.assign(byId("loading-bar"), { max: total, value: loaded });
  byId("loading-detail").textContent = `${megabytes(loaded)} of ${megabytes(total)} MB`;
  if (loaded >= total) byId("loading-text").textContent = "Starting Python and NumPy…";
}

/** @param {string} text Empty to hide the banner. */
export function showBanner(text) {
  byId("banner").hidden = !text;
  byId("banner-text").textContent = text;
}

/** @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // There is no clipboard on plain http, nor in most iframes.
    prompt("Copy this:", text);
    return;
  }
  byId("toast").textContent = "Copied";
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), TOAST_MS);
}
