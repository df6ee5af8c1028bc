/** Reports clicks and drags in a view, in pixels, or moves the view. Python works out what a drag means. */

/** @import { Held, Pixel } from "../types" */
/** @import { Gesture, Session } from "../session.js" */

/**
 * A step of the view: `by` so many pixels, which turn a 3D view unless they `pan` it, and a zoom `about` a pixel.
 * @typedef {{by: Pixel, pan?: boolean, scale?: number, about?: Pixel}} Move
 */

/**
 * What is under a pointer. A finger on something `firm` never scrolls the page.
 * @typedef {{held?: Held, draggable: boolean, firm?: boolean}} Picked
 */

/**
 * @typedef {object} View
 * @property {string} name
 * @property {boolean} isMovable
 * @property {(at: Pixel, touch: boolean) => Picked | null} pick
 * @property {(held: Held | undefined) => void} [highlight]
 * @property {(move: Move) => void} move
 * @property {() => void} settle Ends a run of moves.
 */

/** A press that moves farther than this many pixels is a drag. */
const SLOP = { mouse: 3, touch: 8 };
/** A finger that rests this long has taken hold, and does not scroll the page. */
const HOLD_MS = 300;
/** Turns of the wheel closer together than this are one zoom. */
const WHEEL_PAUSE_MS = 250;

export class Pointer {
  /** @type {Map<number, Pixel>} Where each pointer that is down is now. */
  #down = new Map();
  /** @type {{from: Pixel, began: number, touch: boolean, pan: boolean, picked: Picked | null, drag?: Gesture} | null} */
  #press = null;
  #wheelPause = 0;

  /**
   * @param {HTMLElement} frame
   * @param {() => View} view The one that the frame shows now.
   * @param {Session} session
   */
  constructor(frame, view, session) {
    this.frame = frame;
    this.view = view;
    this.session = session;
    frame.addEventListener("pointerdown", (event) => this.#onDown(event));
    frame.addEventListener("pointermove", (event) => this.#onMove(event));
    frame.addEventListener("pointerup", (event) => this.#onUp(event));
    frame.addEventListener("pointercancel", (event) => this.#onUp(event));
    frame.addEventListener("pointerleave", () => view().highlight?.(undefined));
    frame.addEventListener("contextmenu", (event) => view().isMovable && event.preventDefault());
    frame.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    for (const type of /** @type {const} */ (["touchstart", "touchmove"]))
      frame.addEventListener(type, (event) => this.#keepFromScrolling(event), { passive: false });
  }

  get isPressed() {
    return this.#down.size > 0;
  }

  /**
   * @param {MouseEvent} event
   * @returns {Pixel}
   */
  #pixel({ clientX, clientY }) {
    const box = this.frame.getBoundingClientRect();
    return [clientX - box.left - this.frame.clientLeft, clientY - box.top - this.frame.clientTop];
  }

  /**
   * @param {PointerEvent} event
   * @returns {Picked | null}
   */
  #pick(event) {
    if (event.target instanceof Element && event.target.matches(".target-handle"))
      return { held: { kind: "target" }, draggable: true, firm: true };
    return this.view().pick(this.#pixel(event), event.pointerType === "touch");
  }

  /** @param {PointerEvent} event */
  #onDown(event) {
    this.frame.setPointerCapture(event.pointerId);
    if (event.isPrimary) this.#down.clear();
    const [from, pan] = [this.#pixel(event), event.button !== 0 || event.shiftKey];
    this.#down.set(event.pointerId, from);
    // The scene may not have the focus, and nothing else may take this Escape for its own.
    addEventListener("keydown", this.#onKey, { capture: true });
    this.#settle();
    const touch = event.pointerType === "touch";
    // A second finger turns whatever the first began into a pinch.
    this.#press =
      this.#down.size > 1
        ? { from, began: event.timeStamp, touch, pan: true, picked: null, drag: {} }
        : { from, began: event.timeStamp, touch, pan, picked: pan ? null : this.#pick(event) };
  }

  /** @param {PointerEvent} event */
  #onMove(event) {
    const [press, last, at, view] = [
      this.#press,
      this.#down.get(event.pointerId),
      this.#pixel(event),
      this.view(),
    ];
    if (!press || !last) return this.#hover(event);
    const { from, touch, picked } = press;
    const [across, down] = [Math.abs(at[0] - from[0]), Math.abs(at[1] - from[1])];
    if (!press.drag) {
      if (Math.hypot(across, down) <= SLOP[touch ? "touch" : "mouse"]) return;
      // Where a finger scrolls the page, one move is reported before the browser takes over.
      const scrolls = touch && down > across && getComputedStyle(this.frame).touchAction !== "none";
      if (scrolls && !this.#hasHold(event)) {
        this.#press = null;
        return;
      }
      press.drag = {};
    }
    this.#down.set(event.pointerId, at);
    if (picked?.draggable)
      this.session.stream({ type: "drag", view: view.name, from, at, touch, held: picked.held }, press.drag);
    else if (view.isMovable) {
      const other = [...this.#down].find(([id]) => id !== event.pointerId)?.[1];
      view.move(other ? pinch(last, at, other) : { by: [at[0] - last[0], at[1] - last[1]], pan: press.pan });
    }
  }

  /** @param {KeyboardEvent} event Escape puts back what is being dragged. */
  #onKey = (event) => {
    const press = this.#press;
    if (event.key !== "Escape" || !press?.drag || !press.picked?.draggable) return;
    event.stopPropagation();
    event.preventDefault();
    this.#down.clear();
    this.#release();
    this.session.cancel(press.drag);
  };

  #release() {
    removeEventListener("keydown", this.#onKey, { capture: true });
    this.#press = null;
    this.#settle();
  }

  /** @param {PointerEvent} event */
  #hover(event) {
    if (event.pointerType === "touch") return;
    const picked = this.#pick(event);
    const grabs = picked?.draggable && this.view().isMovable;
    this.frame.style.cursor = grabs ? "grab" : picked?.held ? "pointer" : "";
    this.view().highlight?.(picked?.held);
  }

  /** @param {PointerEvent} event */
  #onUp(event) {
    const press = this.#press;
    if (!this.#down.delete(event.pointerId) || this.#down.size) return;
    this.#release();
    if (!press || event.type === "pointercancel") return;
    const { from: at, touch, picked } = press;
    if (press.drag && picked?.draggable) this.session.send({ type: "redraw" });
    else if (!press.drag && !press.pan)
      this.session.send({ type: "click", view: this.view().name, at, touch, held: picked?.held });
  }

  /** @param {Event} event */
  #hasHold({ timeStamp }) {
    const press = this.#press;
    return Boolean(press && (press.drag || press.picked?.firm || timeStamp - press.began > HOLD_MS));
  }

  /** @param {TouchEvent} event */
  #keepFromScrolling(event) {
    if (event.cancelable && this.#hasHold(event)) event.preventDefault();
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    // Where there is a page to scroll, the wheel is for that, unless Ctrl is held.
    const scrolls = getComputedStyle(this.frame).touchAction !== "none" && !event.ctrlKey;
    if (scrolls || this.isPressed || !this.view().isMovable) return;
    event.preventDefault();
    // A pinch on a trackpad comes as small steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
    const scale = Math.exp(-Math.max(-120, Math.min(120, pixels)) / 600);
    this.view().move({ by: [0, 0], scale, about: this.#pixel(event) });
    clearTimeout(this.#wheelPause);
    this.#wheelPause = setTimeout(() => this.#settle(), WHEEL_PAUSE_MS);
  }

  #settle() {
    clearTimeout(this.#wheelPause);
    this.view().settle();
  }
}

/**
 * One finger has gone from `last` to `at`, while the other stood still.
 * @param {Pixel} last
 * @param {Pixel} at
 * @param {Pixel} other
 * @returns {Move}
 */
function pinch(last, at, other) {
  const [before, after] = [last, at].map(([x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1])));
  return {
    by: [(at[0] - last[0]) / 2, (at[1] - last[1]) / 2],
    pan: true,
    scale: after / before,
    about: [(last[0] + other[0]) / 2, (last[1] + other[1]) / 2],
  };
}
