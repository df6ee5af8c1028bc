/** The Code dialog. Python fills it, with the choices that are kept here. */

/** @import { Reply } from "../types" */

import { byId } from "../dom.js";

export class CodeDialog {
  #dialog = /** @type {HTMLDialogElement} */ (byId("code-dialog"));
  /** @type {Record<string, string>} */
  #choices = { "code.language": "c" };

  /** @param {() => void} redraw */
  constructor(redraw) {
    this.redraw = redraw;
    byId("code-close").addEventListener("click", () => this.#dialog.close());
  }

  open() {
    // What it showed last time must not be taken for this robot's.
    this.#dialog.dataset.stale = "";
    this.#dialog.showModal();
    this.redraw();
  }

  /** For Python, while the dialog is open. */
  get options() {
    return this.#dialog.open ? this.#choices : undefined;
  }

  /**
   * @param {string} id
   * @param {string} text
   */
  choose(id, text) {
    this.#choices = { ...this.#choices, [id]: text };
    this.redraw();
  }

  /** @param {Reply} reply A button in the dialog may lead to a field behind it. */
  show({ view, focus }) {
    if (view.regions.code) delete this.#dialog.dataset.stale;
    if (focus && this.#dialog.open) {
      this.#dialog.close();
      document.getElementById(focus)?.focus();
    }
  }
}
