/** All that is drawn: the robot's view, flat or in 3D, and the plots around it. */

/** @import { Figure, Figures, Pixel, Root, Screen, Space } from "../types" */
/** @import { Session } from "../session.js" */
/** @import { SpaceView } from "../space/view.js" */

import { byData, byId } from "../dom.js";
import { onFirstUse } from "../first-use.js";
import { loadModule } from "../parts.js";
import { offerEnlargingPlots } from "./enlarging.js";
import { FlatView } from "./flat.js";
import { watchKeys } from "./keys.js";
import { Plot } from "./plots.js";
import { Pointer } from "./pointer.js";

/** The views that take turns in the scene's frame. */
const VIEWS = ["scene", "side", "solid"];
/** How far the hint is from the target, and how low it must be to clear the tools, in pixels. */
const [HINT_GAP, HINT_TOP] = [32, 84];

/** three.js is fetched with this, and only a spatial scene asks for it. */
export const loadSpace = () => loadModule("space/view.js");

export class Stage {
  isResting = false;
  /** Whether more of the same is about to follow, as with a slider or a key that is held. */
  isPartial = false;
  /** @type {import("../meshes/bodies.js").Bodies | undefined} */
  bodies;
  /** Until the 3D view has failed to start. */
  #hasWebgl = true;
  /** Whether flat views stand in for a 3D view that is late, or could not be fetched. */
  #awaitsSpace = false;
  /** @type {SpaceView | null} */
  #space = null;
  /** @type {FlatView | SpaceView} */
  #shown;
  /** @type {Map<string, Plot | FlatView>} */
  #plots = new Map();
  /** @type {Screen["sizes"]} */
  #measured = {};
  #flat;
  #frames;
  #pointers;

  /**
   * @param {Root} root
   * @param {Session} session
   * @param {() => void} redraw Asks for the figures again.
   */
  constructor(root, session, redraw) {
    this.root = root;
    this.session = session;
    this.redraw = redraw;
    this.frame = byId("scene", root);
    this.#shown = this.#flat = new FlatView(this.frame, "scene", session);
    this.#pointers = [new Pointer(this.frame, () => this.#shown, session)];
    watchKeys(this.frame, () => this.#shown, session);
    this.#frames = byData("figure", root);
    for (const [name, frame] of this.#frames) {
      const plot = frame.matches(".view") ? new FlatView(frame, name, session) : new Plot(frame);
      this.#plots.set(name, plot);
      if (plot instanceof Plot) continue;
      this.#pointers.push(new Pointer(frame, () => plot, session));
      watchKeys(frame, () => plot, session);
    }
    offerEnlargingPlots(root, this.#plots);
    for (const name of VIEWS) this.#frames.set(name, this.frame);
    const observer = new ResizeObserver(() => this.isResized && redraw());
    for (const frame of this.#frames.values()) observer.observe(frame);
  }

  /** The figures' sizes, for a request. */
  measure() {
    this.#measured = Object.fromEntries(
      [...this.#frames].map(([name, frame]) => [name, [frame.clientWidth, frame.clientHeight]]),
    );
    return this.#measured;
  }

  /** Whether a figure that is on show has another size than Python was last told. */
  get isResized() {
    return [...this.#frames].some(
      ([name, { clientWidth, clientHeight }]) =>
        clientWidth && String(this.#measured[name]) !== String([clientWidth, clientHeight]),
    );
  }

  /** Whether there can be a 3D view. */
  get webgl() {
    return this.#hasWebgl && !this.#awaitsSpace;
  }

  get isPressed() {
    return this.#pointers.some((pointer) => pointer.isPressed);
  }

  get isMoving() {
    return this.isPressed || this.isPartial;
  }

  /** @param {number} count */
  countMeshes(count) {
    this.frame.parentElement?.setAttribute("data-meshes", String(count));
  }

  /** The 3D view, if that is on show. */
  get space() {
    return this.#shown === this.#space ? this.#space : null;
  }

  /** Gives up the 3D view's WebGL context, of which a page may have only a few. */
  rest() {
    this.isResting = true;
    this.#space?.rest();
  }

  wake() {
    if (!this.isResting) return;
    this.isResting = false;
    this.redraw();
  }

  /**
   * The view as it is on screen, as parts of an SVG.
   * @param {number} scale For the 3D view's solids, which are a bitmap.
   */
  async picture(scale) {
    return this.space?.picture(scale) ?? this.#flat.plot.picture();
  }

  /** @param {Figures} figures */
  async show({ solid, ...flat }) {
    if (this.#awaitsSpace && !this.isMoving) this.#fetchSpace();
    if (solid && !this.isResting) await this.#showSpace(solid);
    for (const [name, figure] of Object.entries(/** @type {Record<string, Figure>} */ (flat))) {
      if (!VIEWS.includes(name)) await this.#plots.get(name)?.show(figure);
      else {
        this.#flat.name = name;
        await this.#flat.show(figure);
        this.#turnTo(this.#flat);
        this.#placeHandle(this.#flat.target);
        this.countMeshes(0);
      }
    }
  }

  #fetchSpace() {
    /** @param {Awaited<ReturnType<typeof loadSpace>>} module */
    const use = ({ SpaceView }) => {
      this.#space ??= new SpaceView(this, (at) => this.space && this.#placeHandle(at));
      if (!this.#awaitsSpace) return;
      this.#awaitsSpace = false;
      this.redraw();
    };
    return onFirstUse(this.root, "the 3D view", loadSpace, use, { unasked: true });
  }

  /** @param {Space} figure */
  async #showSpace(figure) {
    if (!this.#space) await this.#fetchSpace();
    if (!this.#space) {
      this.#awaitsSpace = true;
      return this.redraw();
    }
    try {
      this.#space.start();
    } catch {
      this.#hasWebgl = false;
      byId("no-webgl", this.root).hidden = false;
      return this.redraw();
    }
    this.#turnTo(this.#space);
    this.#space.show(figure);
  }

  /** @param {FlatView | SpaceView} view */
  #turnTo(view) {
    this.#shown = view;
    if (this.frame.dataset.view !== view.name) this.frame.dataset.view = view.name;
  }

  /** @param {Pixel | null} at */
  #placeHandle(at) {
    const handle = byId("target-handle", this.root);
    handle.hidden = !at;
    if (at) handle.style.translate = `${at[0]}px ${at[1]}px`;
    const hint = byId("hint", this.root);
    if (hint.hidden) return;
    // It stands on the side of the target that has room, or else above Play.
    const [width] = this.#measured.scene ?? [0];
    hint.dataset.side = at ? (at[0] + HINT_GAP + hint.offsetWidth > width ? "left" : "right") : "play";
    Object.assign(hint.style, {
      left: at ? `${at[0]}px` : "",
      top: at ? `${Math.max(at[1], HINT_TOP)}px` : "",
    });
  }
}
