/** The target's arrows and rings, which keep their size on screen, and what a pointer picks in the 3D view. */

/** @import { Held, Pixel, Space } from "../types" */
/** @import { Picked } from "../stage/pointer.js" */
/** @import { Bodies } from "../meshes/bodies.js" */
/** @import { Cell } from "./cell.js" */
/** @import { Orbit } from "./orbit.js" */
/** @import { Solids } from "./solids.js" */

import { Vector3 } from "../vendor/three.js";
import { pointsOf } from "./orbit.js";

/** @typedef {{held: Held & {kind: "arrow" | "ring"}, colour: string, points: Vector3[]}} Handle */

/** In pixels. An arrow that would be shorter than `STUB` points at the viewer, and is left out. */
const [RING, ARROW, STUB] = [46, 84, 26];
const REACH = { mouse: 7, touch: 14 };
const RING_POINTS = 48;

/**
 * @param {Space} figure
 * @param {Orbit} orbit
 * @returns {Handle[]} The rings, and then the arrows.
 */
export function handlesOf({ handles }, orbit) {
  const centre = new Vector3(...(handles?.position ?? []));
  const middle = orbit.pixel(centre);
  if (!handles || !middle) return [];
  const pixel = orbit.pixelLength(centre) * Math.min(1, 0.4 + Math.min(...orbit.size) / 800);
  const rings = handles.rings.map(({ direction, name, colour }, index) => {
    const axis = new Vector3(...direction);
    const spoke = new Vector3(axis.y - axis.z, axis.z + 2 * axis.x, axis.x)
      .cross(axis)
      .setLength(RING * pixel);
    const points = Array.from({ length: RING_POINTS + 1 }, (_, i) =>
      spoke
        .clone()
        .applyAxisAngle(axis, (2 * Math.PI * i) / RING_POINTS)
        .add(centre),
    );
    return /** @type {Handle} */ ({ held: { kind: "ring", index, name }, colour, points });
  });
  const arrows = handles.arrows.flatMap(({ direction, name, colour }, index) => {
    const points = [0.2, 1].map((share) =>
      centre.clone().addScaledVector(new Vector3(...direction), share * ARROW * pixel),
    );
    const tip = orbit.pixel(points[1]);
    if (!tip || Math.hypot(tip[0] - middle[0], tip[1] - middle[1]) < STUB) return [];
    return [/** @type {Handle} */ ({ held: { kind: "arrow", index, name }, colour, points })];
  });
  return [...rings, ...arrows];
}

/**
 * The target's grips and handles come before the arm, then the obstacles, the ghosts and the floor.
 * @param {Pixel} at
 * @param {boolean} touch
 * @param {{figure: Space, orbit: Orbit, solids: Solids, cell: Cell, bodies?: Bodies}} view
 * @returns {Picked | null}
 */
export function pick(at, touch, { figure, orbit, solids, cell, bodies }) {
  const reach = REACH[touch ? "touch" : "mouse"];
  /**
   * @template T
   * @param {T[]} things
   * @param {(thing: T) => Vector3[]} lineOf
   */
  const nearestOf = (things, lineOf) =>
    things.map((thing) => ({ thing, ...nearestOn(lineOf(thing), at, orbit) })).sort((p, q) => p.gap - q.gap);

  const [grip] = nearestOf(figure.grips.flatMap(pointsOf), (point) => [point, point]);
  if (grip?.gap < 1.5 * reach) return { held: { kind: "grip" }, draggable: true, firm: true };
  const handles = nearestOf(handlesOf(figure, orbit), ({ points }) => points).filter(
    ({ gap }) => gap < reach,
  );
  const handle =
    handles.find(({ thing, gap }) => thing.held.kind === "arrow" && gap < handles[0].gap + 3) ?? handles[0];
  if (handle)
    return { held: { ...handle.thing.held, point: handle.point.toArray() }, draggable: true, firm: true };
  if (figure.fixed) return null;

  const [link] = nearestOf(solids.arm, ({ a, b }) => [a, b])
    .filter(
      ({ thing, gap, point }) => thing.carrier && gap < thing.radius / orbit.pixelLength(point) + reach / 4,
    )
    .sort((p, q) => orbit.depth(p.point) - orbit.depth(q.point));
  if (link) {
    // On its skin, so that a link which lies along its own axis has a lever too.
    const point = orbit.camera.position.clone().sub(link.point).setLength(link.thing.radius).add(link.point);
    return { held: { kind: "link", index: link.thing.carrier, point: point.toArray() }, draggable: true };
  }
  const shares = [at[0] / orbit.size[0], at[1] / orbit.size[1]];
  const [held, obstacle] = [bodies?.pick(shares, orbit.camera), cell.pick(shares, orbit.camera)];
  if (obstacle?.draggable && held?.kind !== "link") return obstacle;
  if (held) return { held, draggable: held.kind === "link" };
  const [ghost] = nearestOf(figure.ghosts, ({ curves }) => curves.flatMap(pointsOf));
  return ghost?.gap < 1.3 * reach
    ? { held: { kind: "ghost", name: ghost.thing.name }, draggable: false }
    : (obstacle ?? null);
}

/**
 * The point of a line that is seen nearest to a pixel, and how many pixels away that is.
 * @param {Vector3[]} line
 * @param {Pixel} at
 * @param {Orbit} orbit
 */
function nearestOn(line, [x, y], orbit) {
  const pixels = line.map((point) => orbit.pixel(point));
  let best = { gap: Infinity, point: line[0] };
  for (let i = 1; i < line.length; i++) {
    const [a, b] = [pixels[i - 1], pixels[i]];
    if (!a || !b) continue;
    const [u, v] = [b[0] - a[0], b[1] - a[1]];
    const share = Math.max(0, Math.min(1, ((x - a[0]) * u + (y - a[1]) * v) / (u * u + v * v || 1)));
    const gap = Math.hypot(a[0] + share * u - x, a[1] + share * v - y);
    if (gap < best.gap) best = { gap, point: line[i - 1].clone().lerp(line[i], share) };
  }
  return best;
}
