/** The keys in a view: they move and turn the target, or move the view. */

/** @import { Session } from "../session.js" */
/** @import { Move, View } from "./pointer.js" */

/** Keys pressed in quick succession are one step to undo. */
const PAUSE_MS = 800;
const LARGE_STEP = 10;

/** @type {Record<string, [right: number, up: number, anticlockwise: number, away: number]>} */
const NUDGES = {
  ArrowRight: [1, 0, 0, 0],
  ArrowLeft: [-1, 0, 0, 0],
  ArrowUp: [0, 1, 0, 0],
  ArrowDown: [0, -1, 0, 0],
  Comma: [0, 0, 1, 0],
  Period: [0, 0, -1, 0],
  PageUp: [0, 0, 0, 1],
  PageDown: [0, 0, 0, -1],
};

/** @type {Record<string, Move>} */
const MOVES = {
  "+": { by: [0, 0], scale: 1.25 },
  "=": { by: [0, 0], scale: 1.25 },
  "-": { by: [0, 0], scale: 0.8 },
  w: { by: [0, 30] },
  a: { by: [30, 0] },
  s: { by: [0, -30] },
  d: { by: [-30, 0] },
};

/**
 * @param {HTMLElement} frame
 * @param {() => View} shown
 * @param {Session} session
 */
export function watchKeys(frame, shown, session) {
  let run = { gesture: {}, at: -Infinity };
  /** The ring that comma and full stop turn, counted from the last. */
  let ring = -1;
  frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [view, key] = [shown(), event.key.toLowerCase()];
    const [nudge, move] = [NUDGES[event.key] ?? NUDGES[event.code], view.isMovable && MOVES[key]];
    if (["delete", "backspace"].includes(key))
      session.send({ type: "edit", id: "draw.delete.key", text: "" });
    if (view.highlight && /^[xyz]$/.test(key)) {
      ring = "xyz".indexOf(key);
      view.highlight({ kind: "ring", index: ring });
    }
    if (!move && (!nudge || (nudge[3] && !view.highlight))) return;
    event.preventDefault();
    // A key that is held down must not run ahead of the picture.
    if (event.repeat && session.waiting.length) return;
    if (move) {
      view.move({ ...move, pan: event.shiftKey, about: [frame.clientWidth / 2, frame.clientHeight / 2] });
      return view.settle();
    }
    run = { gesture: event.timeStamp - run.at < PAUSE_MS ? run.gesture : {}, at: event.timeStamp };
    const [right, up, turn, away] = nudge.map((step) => step * (event.shiftKey ? LARGE_STEP : 1));
    session.send({ type: "nudge", view: view.name, by: [right, up, turn], away, ring }, run.gesture);
  });
}
