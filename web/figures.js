/** Draws the view's Plotly figures, each only when it has changed. */

/** @import { Figure, Screen } from "./types" */

import { byData, element } from "./dom.js";

export class Figures {
  #frames = byData("figure");
  /** @type {Map<string, {canvas: HTMLElement, key: string}>} */
  #states = new Map();

  /** @param {() => void} onResize */
  constructor(onResize) {
    const observer = new ResizeObserver(onResize);
    for (const [name, frame] of this.#frames) {
      const canvas = element("div", { class: "canvas", "aria-hidden": "true" });
      frame.append(canvas);
      this.#states.set(name, { canvas, key: "" });
      observer.observe(frame);
    }
  }

  /** @returns {Screen["sizes"]} */
  get sizes() {
    return Object.fromEntries(
      [...this.#frames].map(([name, at]) => [name, [at.clientWidth, at.clientHeight]]),
    );
  }

  /** @param {Record<string, Figure>} figures */
  async show(figures) {
    for (const [name, figure] of Object.entries(figures)) {
      const frame = this.#frames.get(name);
      const state = this.#states.get(name);
      const key = JSON.stringify(figure);
      if (!frame || !state || key === state.key) continue;
      state.key = key;
      // The cursor is laid over the plotting area by CSS.
      for (const [side, pixels] of Object.entries(figure.layout.margin)) {
        frame.style.setProperty(`--margin-${side}`, `${pixels}px`);
      }
      await Plotly.react(state.canvas, figure.data, figure.layout, { staticPlot: true });
    }
  }
}
