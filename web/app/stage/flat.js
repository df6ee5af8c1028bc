/** A flat view under the pointer: the planar scene, the top or side view, or the plane of two joints. */

/** @import { Figure, Pixel } from "../types" */
/** @import { Gesture, Session } from "../session.js" */
/** @import { Move } from "./pointer.js" */

import { Plot } from "./plots.js";

/** How near to a grip a press takes it, in pixels. */
const REACH = { mouse: 13, touch: 22 };

export class FlatView {
  /** @type {Figure["layout"]["meta"]} */
  #meta;
  /** @type {{gesture: Gesture, scale: number, shift: Pixel} | null} All that a gesture has done to the view. */
  #moved = null;

  /**
   * @param {HTMLElement} frame
   * @param {string} name
   * @param {Session} session
   */
  constructor(frame, name, session) {
    this.plot = new Plot(frame);
    this.name = name;
    this.session = session;
  }

  /** Where the target is drawn. */
  get target() {
    return this.#meta?.target ?? null;
  }

  /** The plane of two joints is all grip, and has no zoom. */
  get isMovable() {
    return Boolean(this.#meta?.grips);
  }

  /** @param {Figure} figure */
  show(figure) {
    this.#meta = figure.layout.meta;
    return this.plot.show(figure);
  }

  /**
   * Python works out which grip it is.
   * @param {Pixel} at
   * @param {boolean} touch
   */
  pick([x, y], touch) {
    const isNear = (/** @type {Pixel} */ [u, v]) =>
      Math.hypot(u - x, v - y) <= REACH[touch ? "touch" : "mouse"];
    return (this.#meta?.grips?.some(isNear) ?? true) ? { draggable: true, firm: this.#meta?.firm } : null;
  }

  /** @param {Move} move */
  move({ by, scale = 1, about = [0, 0] }) {
    this.#moved ??= { gesture: {}, scale: 1, shift: [0, 0] };
    const moved = this.#moved;
    moved.scale *= scale;
    moved.shift = /** @type {Pixel} */ (moved.shift.map((s, i) => (s - about[i]) * scale + about[i] + by[i]));
    this.session.stream(
      { type: "zoom", view: this.name, scale: moved.scale, shift: moved.shift },
      moved.gesture,
    );
  }

  settle() {
    this.#moved = null;
  }
}
