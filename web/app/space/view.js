/** The 3D view. It draws only when something has changed, and plays a move without Python. */

/** @import { Held, Pixel, Space } from "../types" */
/** @import { Stage } from "../stage/stage.js" */
/** @import { Session } from "../session.js" */
/** @import { Move } from "../stage/pointer.js" */

import { element, svgElement } from "../dom.js";
import { WebGLRenderer } from "../vendor/three.js";
import { annotations } from "./annotations.js";
import { Cell } from "./cell.js";
import { pick } from "./handles.js";
import { Orbit, pointsOf } from "./orbit.js";
import { Solids } from "./solids.js";

const MOST_PIXEL_RATIO = 2;
/** The wait before a lost context is replaced. It doubles each time, as two views may be taking turns at one. */
const RETRY_MS = 200;

/** Without a graphics card, antialiasing halves the frame rate. Then a still picture is drawn larger instead. */
let inSoftware = false;

export class SpaceView {
  name = "solid";
  isMovable = true;
  #orbit = new Orbit();
  #solids = new Solids();
  #cell = new Cell();
  #layers = element("div", { class: "space", "aria-hidden": "true" });
  #over = svgElement("svg", { "stroke-linecap": "round", "stroke-linejoin": "round" });
  /** @type {WebGLRenderer | null} */
  #renderer = null;
  /** @type {Space | null} */
  #figure = null;
  /** @type {Space["film"]} */
  #film;
  /** How far the film has run, from 0 to 1. */
  #progress = 0;
  /** @type {Held | undefined} */
  #pointed;
  /** Whether the camera is somewhere that Python has not been told of. */
  #moved = false;
  #frameRequest = 0;
  #losses = 0;

  /**
   * @param {Stage} stage
   * @param {(target: Pixel | null) => void} onDrawn
   */
  constructor(stage, onDrawn) {
    this.stage = stage;
    this.frame = stage.frame;
    /** @type {Session} */
    this.session = stage.session;
    this.onDrawn = onDrawn;
    this.#solids.scene.add(this.#cell);
    this.#layers.append(this.#over);
    this.frame.prepend(this.#layers);
  }

  /** Takes a WebGL context, unless it has one. Throws if there is none to be had. */
  start() {
    if (this.#renderer) return;
    const context = newContext();
    const canvas = /** @type {HTMLCanvasElement} */ (context.canvas);
    const renderer = new WebGLRenderer({ canvas, context });
    this.#renderer = renderer;
    this.#layers.prepend(canvas);
    canvas.addEventListener("webglcontextlost", () => {
      if (this.#renderer !== renderer) return;
      this.rest();
      setTimeout(() => this.session.send({ type: "redraw" }), RETRY_MS * 2 ** this.#losses++);
    });
  }

  /** Gives the context back. */
  rest() {
    const renderer = this.#renderer;
    this.#renderer = null;
    renderer?.domElement.remove();
    renderer?.dispose();
    if (!renderer?.getContext().isContextLost()) renderer?.forceContextLoss();
  }

  /** @param {Space} figure */
  show(figure) {
    this.#figure = figure;
    this.#film = figure.film ?? this.#film;
    if (!this.#moved && !this.session.waiting.some(({ type }) => type === "camera")) this.#orbit.set(figure);
    this.#orbit.resize([this.frame.clientWidth || 1, this.frame.clientHeight || 1]);
    this.refresh();
    this.#tellTarget();
  }

  /** After a change of anything but the camera and the arm's pose. */
  refresh() {
    const [figure, { bodies }, pointed] = [this.#figure, this.stage, this.#pointed?.name];
    if (!figure) return;
    if (bodies) this.#solids.scene.add(bodies);
    bodies?.setSurroundings(figure, pointed);
    this.#cell.set(figure);
    this.#solids.setSurroundings(figure, bodies?.covered ?? new Set(), pointed);
    this.#drawSoon();
  }

  get hasFilm() {
    return Boolean(this.#film);
  }

  /** @param {number} progress */
  runFilm(progress) {
    this.#progress = progress;
    if (this.#film) this.#draw();
  }

  dropFilm() {
    this.#film = undefined;
  }

  /**
   * @param {Pixel} at
   * @param {boolean} touch
   */
  pick(at, touch) {
    const [figure, { bodies }] = [this.#figure, this.stage];
    return (
      figure &&
      pick(at, touch, { figure, orbit: this.#orbit, solids: this.#solids, cell: this.#cell, bodies })
    );
  }

  /** @param {Held | undefined} held */
  highlight(held) {
    const [old, fresh] = [this.#pointed, held].map((each) => String([each?.kind, each?.index, each?.name]));
    this.#pointed = held;
    if (old !== fresh) this.refresh();
  }

  /** @param {Move} move */
  move(move) {
    this.#moved = true;
    this.#orbit.move(move);
    this.#drawSoon();
  }

  settle() {
    if (!this.#moved) return;
    this.#moved = false;
    const { camera, centre } = this.#orbit;
    this.session.send({
      type: "camera",
      view: this.name,
      eye: camera.position.toArray(),
      centre: centre.toArray(),
    });
  }

  /**
   * The solids as a bitmap, and the rest as vectors. The handles are left out.
   * @param {number} scale
   */
  picture(scale) {
    const [figure, [width, height]] = [this.#figure, this.#orbit.size];
    if (!figure || !this.#renderer) throw new Error("The 3D view is not drawn.");
    this.#draw(scale);
    const image = svgElement("image", { href: this.#renderer.domElement.toDataURL(), width, height });
    this.#drawSoon();
    const handles = figure.handles && { ...figure.handles, arrows: [], rings: [] };
    return [image, ...annotations({ ...figure, handles }, this.#orbit)];
  }

  #drawSoon() {
    this.#frameRequest ||= requestAnimationFrame(() => this.#draw());
  }

  /** @param {number} [scale] For a picture, which is never the light one. */
  #draw(scale) {
    const { bodies } = this.stage;
    const moving = !scale && Boolean(this.#film || this.#moved || this.stage.isMoving || bodies?.isLoading);
    const usual = inSoftware ? (moving ? 1 : MOST_PIXEL_RATIO) : Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
    const pixelRatio = scale ?? usual;
    cancelAnimationFrame(this.#frameRequest);
    this.#frameRequest = 0;
    const [renderer, { camera, size }] = [this.#renderer, this.#orbit];
    if (!renderer || !this.#figure) return;
    const figure = this.#film ? inFilm(this.#figure, this.#film, this.#progress) : this.#figure;
    const [width, height] = size.map((length) => Math.floor(length * pixelRatio));
    if (renderer.domElement.width !== width || renderer.domElement.height !== height)
      renderer.setSize(width, height, false);
    const pointed = this.#pointed?.kind === "link" ? this.#pointed.index : undefined;
    this.#solids.setArm(figure, pointed);
    bodies?.setPose(figure, camera, { light: moving && (inSoftware || bodies.isHeavy), pointed });
    this.#cell.setPose(figure);
    this.#solids.lightFor(camera);
    renderer.render(this.#solids.scene, camera);
    this.#over.replaceChildren(...annotations(figure, this.#orbit, this.#pointed));
    this.#tellTarget();
    if (this.stage.space) this.stage.countMeshes(bodies?.files ?? 0);
  }

  #tellTarget() {
    const handles = this.#figure?.handles;
    this.onDrawn(handles ? this.#orbit.pixel(pointsOf(handles.position)[0]) : null);
  }
}

/** @returns {WebGL2RenderingContext} */
function newContext() {
  const context = document
    .createElement("canvas")
    .getContext("webgl2", { antialias: !inSoftware, alpha: false });
  if (!context) throw new Error("This browser offers no WebGL 2.");
  const name = context.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER;
  if (inSoftware || !/SwiftShader|llvmpipe|Basic Render/.test(context.getParameter(name))) return context;
  inSoftware = true;
  context.getExtension("WEBGL_lose_context")?.loseContext();
  return newContext();
}

/**
 * The figure with its arm, and any object that is carried, between two frames of the film.
 * @param {Space} figure
 * @param {NonNullable<Space["film"]>} film
 * @param {number} progress
 * @returns {Space}
 */
function inFilm(figure, { frames, object, struck }, progress) {
  const place = progress * (frames.length - 1);
  const [before, after] = [Math.floor(place), Math.ceil(place)];
  /** @type {(a: number[], b: number[]) => number[]} */
  const between = (a, b) => a.map((value, i) => value + (b[i] - value) * (place - before));
  const points =
    object && between(object.slice(3 * before, 3 * before + 3), object.slice(3 * after, 3 * after + 3));
  return {
    ...figure,
    frames: frames[before].map((pose, i) => between(pose, frames[after][i])),
    struck: struck[Math.round(place)],
    dots: figure.dots.map((dot) => (points && dot.name === "object" ? { ...dot, points } : dot)),
  };
}
