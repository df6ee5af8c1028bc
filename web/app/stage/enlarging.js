/** Gives the stage the whole window, as for a projector, or one plot most of the room under the stage. */

/** @import { Root } from "../types" */

import { byId } from "../dom.js";
import { onFirstUse } from "../first-use.js";
import { loadModule } from "../parts.js";
import { Plot } from "./plots.js";

/** @param {Root} root */
export function offerEnlarging(root) {
  const [lab, button] = [byId("lab", root), byId("enlarge", root)];
  const isEnlarged = () => lab.classList.contains("enlarged");

  /** @param {boolean} enlarged */
  function set(enlarged) {
    lab.classList.toggle("enlarged", enlarged);
    button.setAttribute("aria-pressed", String(enlarged));
    // In somebody's page or frame, only the whole screen is sure to be above all else.
    if (enlarged && root instanceof ShadowRoot) lab.requestFullscreen?.().catch(() => {});
    else if (root.fullscreenElement === lab) document.exitFullscreen();
  }

  button.addEventListener("click", () => set(!isEnlarged()));
  lab.addEventListener("fullscreenchange", () => root.fullscreenElement || set(false));
  root.addEventListener("keydown", (event) => {
    if (/** @type {KeyboardEvent} */ (event).key === "Escape" && isEnlarged()) set(false);
  });
}

/**
 * A click on a plot enlarges it, and its button or Escape makes it small again.
 * @param {Root} root
 * @param {Map<string, unknown>} figures
 */
export function offerEnlargingPlots(root, figures) {
  const panel = byId("plots", root);
  const fetch = () => loadModule("stage/plot-values.js");
  for (const plot of figures.values()) {
    if (!(plot instanceof Plot)) continue;
    const own = /** @type {HTMLElement} */ (plot.frame.parentElement);
    const isLarge = () => own.classList.contains("large");
    let showsValues = false;
    const button = /** @type {HTMLElement} */ (own.lastElementChild);
    root.addEventListener("keydown", (event) => {
      // In a field or a dialog, Escape has its own meaning.
      const isFree = !root.querySelector("dialog[open], input[type=text]:focus, textarea:focus");
      if (/** @type {KeyboardEvent} */ (event).key === "Escape" && isLarge() && isFree) button.click();
    });
    own.addEventListener("click", ({ target }) => {
      const enlarges = !isLarge();
      if (!enlarges && target !== button) return;
      panel.classList.toggle("has-large", enlarges);
      for (const each of panel.children) {
        const large = each.classList.toggle("large", enlarges && each === own);
        each.lastElementChild?.setAttribute("aria-pressed", String(large));
      }
      onFirstUse(root, "what reads plots", fetch, ({ showValues }) => {
        if (!showsValues) showValues(plot.frame, () => (isLarge() ? plot.figure : undefined));
        showsValues = true;
      });
    });
  }
}

/**
 * Shows a plot that only some robots have. If it goes while it is enlarged, the others get their room back.
 * @param {HTMLElement} frame
 * @param {boolean} isOffered
 */
export function offerPlot(frame, isOffered) {
  if (!isOffered && frame.classList.contains("large")) frame.querySelector("button")?.click();
  frame.hidden = !isOffered;
}
