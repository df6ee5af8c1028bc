/** What WebGL draws: the arm, its shadow, its ghosts, the floor, and a surface such as an ellipsoid. */

/** @import { Material } from "../vendor/three.js" */
/** @import { Space } from "../types" */

import {
  BoxGeometry,
  BufferGeometry,
  Color,
  CylinderGeometry,
  DirectionalLight,
  DoubleSide,
  Float32BufferAttribute,
  Group,
  HemisphereLight,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  MeshPhongMaterial,
  Scene,
  SphereGeometry,
  Vector3,
} from "../vendor/three.js";
import { pointsOf } from "./orbit.js";

/**
 * A solid from `a` to `b`, in the world.
 * @typedef {{a: Vector3, b: Vector3, radius: number, side?: Vector3, colour: Color}} Piece
 */

/** In reaches of the robot: a ghost's radius for each pixel of its width, that under the pointer, and a dash. */
const [GHOST_RADIUS, POINTED_RADIUS, DASH] = [0.0019, 0.016, 0.07];
/** A ghost that breaks a limit is this share of the way to the background's colour. */
const PALER = 0.1;
const WHITE = new Color("white");

/** Any number of one shape, drawn in one call. The shape spans ±1 across, and ±½ along y. */
class Batch extends Group {
  /** @type {InstancedMesh | null} */
  #mesh = null;

  /**
   * @param {BufferGeometry} shape
   * @param {Material} material
   */
  constructor(shape, material) {
    super();
    this.shape = shape;
    this.material = material;
  }

  /** @param {Piece[]} pieces */
  set(pieces) {
    if (!this.#mesh || this.#mesh.instanceMatrix.count < pieces.length) {
      this.#mesh?.removeFromParent().dispose();
      this.#mesh = new InstancedMesh(this.shape, this.material, 2 * pieces.length + 1);
      this.#mesh.frustumCulled = false;
      this.#mesh.setColorAt(0, WHITE);
      this.add(this.#mesh);
    }
    const mesh = this.#mesh;
    for (const [i, piece] of pieces.entries()) {
      mesh.setMatrixAt(i, placement(piece));
      mesh.setColorAt(i, piece.colour);
    }
    mesh.count = pieces.length;
    for (const buffer of [mesh.instanceMatrix, mesh.instanceColor]) if (buffer) buffer.needsUpdate = true;
  }
}

/** @param {Piece} piece A ball's two ends are one point. */
function placement({ a, b, radius, side }) {
  const along = a.equals(b) ? new Vector3(0, 2 * radius, 0) : b.clone().sub(a);
  const hint =
    side ?? (Math.abs(along.x) < 0.9 * along.length() ? new Vector3(1, 0, 0) : new Vector3(0, 1, 0));
  const z = hint.clone().cross(along).setLength(radius);
  const x = along.clone().cross(z).setLength(radius);
  return new Matrix4().makeBasis(x, along, z).setPosition(a.clone().lerp(b, 0.5));
}

/** @param {number[]} rows The upper three. */
export const poseOf = (rows) => new Matrix4().fromArray([...rows, 0, 0, 0, 1]).transpose();

/** @param {number} sides Of a cylinder. */
const shapes = (sides) => ({
  cylinder: new CylinderGeometry(1, 1, 1, sides),
  bar: new BoxGeometry(2, 1, 2),
  ball: new SphereGeometry(1, sides, sides / 2).scale(1, 0.5, 1),
});

export class Solids {
  scene = new Scene();
  /** @type {(Piece & {carrier: number})[]} The arm as it is drawn now. */
  arm = [];
  #lamp = new DirectionalLight(WHITE, 1.7);
  #paint = new MeshPhongMaterial({ shininess: 45, specular: "#383838" });
  #shade = new MeshBasicMaterial({ depthTest: false, side: DoubleSide });
  #batches = new Map(
    Object.entries(shapes(24)).map(([name, shape]) => [name, new Batch(shape, this.#paint)]),
  );
  #shadows = new Map(
    Object.entries(shapes(12)).map(([name, shape]) => [name, new Batch(shape, this.#shade)]),
  );
  #ghosts = new Batch(
    new CylinderGeometry(1, 1, 1, 8, 1, true),
    new MeshLambertMaterial({ transparent: true, opacity: 0.45, depthWrite: false }),
  );
  #floor = new LineSegments(
    new BufferGeometry(),
    new LineBasicMaterial({ transparent: true, opacity: 0.5, depthWrite: false }),
  );
  #surface = new Mesh(
    new BufferGeometry(),
    new MeshLambertMaterial({ transparent: true, opacity: 0.3, depthWrite: false, side: DoubleSide }),
  );
  /** @type {WeakMap<object, string>} The points that each of those two holds. */
  #held = new WeakMap();
  /** @type {Set<number>} */
  #covered = new Set();

  constructor() {
    const sky = new HemisphereLight(WHITE, "#70747c", 1.7);
    sky.position.set(0, 0, 1);
    // The shadow is the arm again, pressed flat on the floor and drawn first.
    for (const shadow of this.#shadows.values()) {
      shadow.scale.z = 1e-6;
      shadow.renderOrder = -1;
    }
    this.scene.add(sky, this.#lamp, this.#floor, this.#surface, this.#ghosts);
    this.scene.add(...this.#batches.values(), ...this.#shadows.values());
  }

  /**
   * All but the arm.
   * @param {Space} figure
   * @param {Set<number>} covered The bodies that a URDF's visuals stand for.
   * @param {string} [pointed] The name of the ghost under the pointer.
   */
  setSurroundings({ colours, floor, surface, ghosts, reach, parts }, covered, pointed) {
    this.#covered = covered;
    const isPlain = parts.some(({ body, paint }) => paint === "link" && body && !covered.has(body));
    const paper = new Color(colours.paper);
    this.scene.background = paper;
    this.#shade.color.set(colours.shadow);
    for (const shadow of this.#shadows.values()) shadow.position.z = floor.points[2];
    this.#reshape(this.#floor, floor);
    this.#surface.visible = Boolean(surface);
    if (surface) this.#reshape(this.#surface, surface);
    // Branches often share links, whose colours would mix to mud. The one that is pointed at, or the widest, has them.
    const inOrder = [...ghosts].sort(
      (p, q) => Number(q.name === pointed) - Number(p.name === pointed) || q.width - p.width,
    );
    /** @type {Vector3[][]} */
    const taken = [];
    const isSame = (/** @type {Vector3} */ p, /** @type {Vector3} */ q) => p.distanceTo(q) < 1e-3 * reach;
    const tubes = inOrder.flatMap(({ name, colour, width, dash, curves }) => {
      const links = curves
        .flatMap((curve) => linksOf(pointsOf(curve)))
        .filter(([a, b]) => !taken.some(([p, q]) => isSame(a, p) && isSame(b, q)));
      taken.push(...links);
      if (covered.size && !isPlain && !dash.length) return [];
      const radius = reach * (name === pointed ? POINTED_RADIUS : GHOST_RADIUS * width);
      const paleness = dash.length && name !== pointed ? PALER : 0;
      const look = { radius, colour: new Color(colour).lerp(paper, paleness) };
      const period = dash.length ? DASH * reach : Infinity;
      return links.flatMap((link) => dashes(link, period)).map((ends) => ({ ...ends, ...look }));
    });
    this.#ghosts.set(tubes);
  }

  /**
   * @param {Space} figure
   * @param {number} [pointed] The carrier of the link under the pointer.
   */
  setArm({ parts: all, colours, frames, struck = [] }, pointed) {
    const [parts, poses] = [all.filter(({ body }) => !this.#covered.has(body)), frames.map(poseOf)];
    this.arm = parts.map(({ carriers, points, radius, side, paint }) => {
      const [a, b] = pointsOf(points).map((point, end) => point.applyMatrix4(poses[carriers[end]]));
      const carrier = Math.max(...carriers);
      const colour = new Color(struck.includes(carrier) ? colours.warning : colours[paint]);
      colour.lerp(WHITE, carrier === pointed ? 0.15 : 0);
      return {
        a,
        b,
        radius,
        colour,
        carrier,
        side: new Vector3(...side).transformDirection(poses[carriers[0]]),
      };
    });
    for (const [shape, batch] of this.#batches) {
      const pieces = this.arm.filter((_, i) => parts[i].shape === shape);
      batch.set(pieces);
      this.#shadows.get(shape)?.set(pieces.map((piece) => ({ ...piece, colour: WHITE })));
    }
  }

  /** @param {import("../vendor/three.js").Camera} camera The light comes from over the viewer's left shoulder. */
  lightFor(camera) {
    this.#lamp.position.set(-0.5, 0.8, 0.8).applyQuaternion(camera.quaternion);
  }

  /**
   * @param {{geometry: BufferGeometry, material: {color: Color}}} object
   * @param {{points: number[], colour: string, triangles?: number[]}} shape
   */
  #reshape(object, { points, colour, triangles }) {
    object.material.color.set(colour);
    if (this.#held.get(object) === String(points)) return;
    this.#held.set(object, String(points));
    object.geometry.dispose();
    object.geometry = new BufferGeometry().setAttribute("position", new Float32BufferAttribute(points, 3));
    if (triangles) object.geometry.setIndex(triangles).computeVertexNormals();
  }
}

/** @param {Vector3[]} points The ends of each straight piece of their line. */
const linksOf = (points) =>
  points
    .slice(1)
    .map((b, i) => [points[i], b])
    .filter(([a, b]) => !a.equals(b));

/**
 * @param {Vector3[]} link Its two ends.
 * @param {number} period Infinite for a whole line.
 */
function dashes([a, b], period) {
  const count = Math.round(a.distanceTo(b) / period);
  if (count < 2) return [{ a, b }];
  const at = (/** @type {number} */ share) => a.clone().lerp(b, share / count);
  return Array.from({ length: count }, (_, k) => ({ a: at(k + 0.1), b: at(k + 0.9) }));
}
