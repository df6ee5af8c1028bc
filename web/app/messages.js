/** What a lab says outside its panels: progress, errors without a field, and that something was copied. */

/** @import { Root } from "./types" */

import { byId, element } from "./dom.js";

const TOAST_MS = 2000;

export class Messages {
  #toastTimer = 0;

  /** @param {Root} root */
  constructor(root) {
    this.root = root;
    byId("banner-close", root).addEventListener("click", () => this.banner(""));
  }

  /** @param {string} text Empty to hide the banner. */
  banner(text) {
    byId("banner", this.root).hidden = !text;
    byId("banner-text", this.root).textContent = text;
  }

  /**
   * @param {string} text
   * @param {HTMLElement} button Where it was asked for. In a dialog, all else is out of reach.
   */
  async copy(text, button) {
    const done =
      (await navigator.clipboard?.writeText(text).then(
        () => true,
        () => false,
      )) || copyBySelection(text, button);
    const toast = byId("toast", this.root);
    toast.textContent = done ? "Copied" : "This browser does not allow copying from here.";
    toast.togglePopover(false);
    toast.togglePopover(true);
    clearTimeout(this.#toastTimer);
    this.#toastTimer = setTimeout(() => toast.togglePopover(false), TOAST_MS);
  }
}

/**
 * There is no clipboard on plain http, nor in most iframes, but the old way works there.
 * @param {string} text
 * @param {HTMLElement} button
 */
function copyBySelection(text, button) {
  const box = /** @type {HTMLTextAreaElement} */ (element("textarea", { class: "unseen" }, text));
  button.after(box);
  box.select();
  const done = document.execCommand("copy");
  box.remove();
  button.focus();
  return done;
}

/**
 * @param {Root} root
 * @param {ProgressEvent} progress
 */
export function showProgress(root, { loaded, total }) {
  Object.assign(byId("loading-bar", root), { max: total, value: loaded });
  byId("loading-detail", root).textContent = `${Math.floor((100 * loaded) / total)}% downloaded`;
  if (loaded >= total) byId("loading-text", root).textContent = "Starting Python and NumPy…";
}
