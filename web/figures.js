/** Draws the view's Plotly figures, each only when it has changed. */

/** @import { Figure, Screen } from "./types" */

import { byData, element } from "./dom.js";

/** While actions are waiting, the 3D view takes at most this share of the time, and trails the flat ones. */
const SOLID_SHARE = 0.35;

export class Figures {
  #frames = byData("figure");
  /** @type {Map<string, {canvas: HTMLElement, key: string}>} */
  #states = new Map();
  /** @type {object | null} Where the user has put the camera. */
  #camera = null;
  #solidRestsUntil = 0;
  /** Plotly ignores the mouse for half a second after each redraw, so there is none while the view is turned. */
  #turning = false;
  /** @type {boolean | undefined} */
  #webgl;

  /** @param {() => void} redraw Asks for the figures again. */
  constructor(redraw) {
    const observer = new ResizeObserver(redraw);
    for (const [name, frame] of this.#frames) {
      const canvas = element("div", { class: "canvas", "aria-hidden": "true" });
      frame.append(canvas);
      this.#states.set(name, { canvas, key: "" });
      observer.observe(frame);
    }
    this.#states.get("solid")?.canvas.addEventListener("pointerdown", () => {
      this.#turning = true;
    });
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, () => {
        if (this.#turning) redraw();
        this.#turning = false;
      });
    }
  }

  /** @returns {Screen["sizes"]} */
  get sizes() {
    return Object.fromEntries(
      [...this.#frames].map(([name, at]) => [name, [at.clientWidth, at.clientHeight]]),
    );
  }

  /** Whether the 3D view is on show and can be drawn. A planar arm never starts WebGL. */
  get webgl() {
    const frame = this.#frames.get("solid");
    if (!frame?.clientWidth) return false;
    if (this.#webgl === undefined) {
      const context = document.createElement("canvas").getContext("webgl");
      context?.getExtension("WEBGL_lose_context")?.loseContext();
      this.#webgl = Boolean(context);
      frame.classList.toggle("unavailable", !this.#webgl);
    }
    return this.#webgl;
  }

  resetCamera() {
    this.#camera = null;
    const state = this.#states.get("solid");
    if (state) state.key = "";
  }

  /**
   * @param {Record<string, Figure>} figures
   * @param {() => boolean} isBehind Whether newer actions are waiting.
   */
  async show(figures, isBehind) {
    for (const [name, figure] of Object.entries(figures)) {
      const frame = this.#frames.get(name);
      const state = this.#states.get(name);
      const key = JSON.stringify(figure);
      if (!frame || !state || key === state.key) continue;
      const trailing = isBehind() && performance.now() < this.#solidRestsUntil;
      if (figure.layout.scene && (trailing || this.#turning)) continue;
      state.key = key;
      // The cursor is laid over the plotting area by CSS.
      for (const [side, pixels] of Object.entries(figure.layout.margin)) {
        frame.style.setProperty(`--margin-${side}`, `${pixels}px`);
      }
      if (figure.layout.scene) await this.#showSolid(state.canvas, figure, figure.layout.scene);
      else await Plotly.react(state.canvas, figure.data, figure.layout, { staticPlot: true });
    }
  }

  /**
   * @param {HTMLElement & {on?: (event: string, listener: (change: Record<string, object>) => void) => void}} canvas
   * @param {Figure} figure
   * @param {{camera: object}} scene
   */
  async #showSolid(canvas, figure, scene) {
    const [began, first] = [performance.now(), !canvas.on];
    scene.camera = structuredClone(this.#camera ?? scene.camera);
    await Plotly.react(canvas, figure.data, figure.layout, { displayModeBar: false, plotGlPixelRatio: 1.5 });
    this.#solidRestsUntil = began + (performance.now() - began) / SOLID_SHARE;
    for (const event of first ? ["plotly_relayouting", "plotly_relayout"] : []) {
      canvas.on?.(event, (change) => {
        this.#camera = change["scene.camera"] ?? this.#camera;
      });
    }
  }
}
