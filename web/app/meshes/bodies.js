/** A robot's visuals in the 3D view: the robot, its shadow and its ghosts. */

/** @import { Camera } from "../vendor/three.js" */
/** @import { Held, Space } from "../types" */
/** @import { Model, Piece } from "./types" */

import { poseOf } from "../space/solids.js";
import {
  BoxGeometry,
  BufferAttribute,
  BufferGeometry,
  Color,
  CylinderGeometry,
  DoubleSide,
  Group,
  InstancedMesh,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  MeshPhongMaterial,
  Raycaster,
  RepeatWrapping,
  SphereGeometry,
  SRGBColorSpace,
  Texture,
  Vector2,
  Vector3,
} from "../vendor/three.js";
import { MOST_TRIANGLES } from "./limits.js";

/** @typedef {NonNullable<Space["visuals"]>[number]} Visual */

/** What one frame carries. `ghost` has an instance for each branch, which `names` lists. */
class Carried {
  /** @type {string[]} */
  names = [];

  /**
   * @param {number} carrier
   * @param {Group} full
   * @param {Mesh<BufferGeometry, MeshLambertMaterial>} light
   * @param {Mesh} shadow
   * @param {InstancedMesh} ghost
   */
  constructor(carrier, full, light, shadow, ghost) {
    this.carrier = carrier;
    this.full = full;
    this.light = light;
    this.shadow = shadow;
    this.ghost = ghost;
    for (const object of [full, light, shadow]) object.matrixAutoUpdate = false;
  }
}

const UNPAINTED = "#b4b8bf";
const MOST_GHOSTS = 64;
/** With more triangles than this, a graphics card is slow too. */
const HEAVY = 1.5e6;
/** Ghosts stand this far back, in reaches, so that the robot wins where it is in the same place. */
const BEHIND = 0.03;
const GLOW = 0.035;
/** A link that collides is tinted so, and glows red by so much, which shows on black parts too. */
const [STRUCK, STRUCK_GLOW] = [new Color(0.9, 0.08, 0.06), 0.12];
/** Makers choose their colours under RViz's stronger light. */
const BRIGHTNESS = 1.35;

/** @param {(sides: number) => BufferGeometry} shape */
function primitive(shape) {
  const [full, light, ghost] = [32, 14, 8].map((sides) => shape(sides).toNonIndexed().attributes);
  const array = (/** @type {{array: unknown}} */ { array }) => /** @type {Float32Array} */ (array);
  return {
    full: [{ positions: array(full.position), normals: array(full.normal) }],
    light: [{ positions: array(light.position) }],
    ghost: array(ghost.position),
  };
}

const PRIMITIVES = {
  box: primitive(() => new BoxGeometry()),
  cylinder: primitive((sides) => new CylinderGeometry(0.5, 0.5, 1, sides).rotateX(Math.PI / 2)),
  sphere: primitive((sides) => new SphereGeometry(0.5, sides, sides / 2 + 1)),
};

export class Bodies extends Group {
  /** @type {Set<number>} The bodies that need no plain link. */
  covered = new Set();
  /** @type {Set<string>} The mesh files to which the robot's own file gives a colour. */
  painted = new Set();
  /** How many mesh files are drawn. */
  files = 0;
  isHeavy = false;
  /** Whether even a still picture is of the light robot, as when many visuals repeat a large file. */
  isTooHeavy = false;
  /** Whether more are on their way, so that a picture need not be the best. */
  isLoading = false;
  /** @type {Map<string, Model>} */
  #models = new Map();
  #built = "";
  /** @type {Carried[]} */
  #carried = [];
  /** @type {Map<Piece, {geometry: BufferGeometry, map: Texture | null}>} What the graphics card holds. */
  #uploaded = new Map();
  /** @type {{dispose(): void}[]} */
  #temporary = [];
  #floor = new Group();
  #ghosts = new Group();
  #shade = new MeshBasicMaterial({ depthTest: false });
  #mist = new MeshLambertMaterial({ transparent: true, opacity: 0.17, depthWrite: false, flatShading: true });

  /**
   * @param {Map<string, Model>} models
   * @param {boolean} isLoading
   */
  setModels(models, isLoading) {
    [this.#models, this.#built, this.isLoading] = [new Map(models), "", isLoading];
  }

  /**
   * All but the robot's pose.
   * @param {Space} figure
   * @param {string} [pointed] The name of the ghost under the pointer.
   */
  setSurroundings({ visuals = [], colours, floor, ghosts }, pointed) {
    const built = JSON.stringify(visuals);
    if (built !== this.#built) this.#build(visuals);
    this.#built = built;
    this.painted = new Set(visuals.filter(({ colour }) => colour).map(({ mesh }) => mesh));
    this.#shade.color.set(colours.shadow);
    this.#floor.position.z = floor.points[2];
    for (const each of this.#carried) {
      /** @type {number[][]} */
      const taken = [];
      each.names = [];
      for (const { name, colour, dash, frames } of each.carrier ? ghosts.slice(0, MOST_GHOSTS) : []) {
        const pose = frames?.[each.carrier];
        // Branches often share their first links. The one that is pointed at is there three times, to stand out.
        const shared = pose && taken.some((other) => other.every((x, i) => Math.abs(x - pose[i]) < 1e-5));
        // One that breaks a limit is only its dashed line until then.
        const unpointed = shared || dash.length ? 0 : 1;
        for (let copies = name === pointed ? 3 : unpointed; pose && copies > 0; copies--) {
          each.ghost.setMatrixAt(each.names.length, poseOf(pose));
          each.ghost.setColorAt(each.names.push(name) - 1, new Color(colour));
          taken.push(pose);
        }
      }
      Object.assign(each.ghost, { count: each.names.length, boundingSphere: null });
      for (const buffer of [each.ghost.instanceMatrix, each.ghost.instanceColor])
        if (buffer) buffer.needsUpdate = true;
    }
  }

  /**
   * @param {Space} figure
   * @param {Camera} camera
   * @param {{light: boolean, pointed?: number}} state `pointed` is a carrier.
   */
  setPose({ frames, reach, struck = [] }, camera, { light, pointed }) {
    camera.getWorldDirection(this.#ghosts.position).multiplyScalar(BEHIND * reach);
    for (const each of this.#carried) {
      const pose = poseOf(frames[each.carrier]);
      for (const object of [each.full, each.light, each.shadow]) {
        object.matrix.copy(pose);
        object.matrixWorldNeedsUpdate = true;
      }
      each.light.visible = light || this.isTooHeavy;
      each.full.visible = !each.light.visible;
      for (const mesh of /** @type {Carried["light"][]} */ ([each.light, ...each.full.children])) {
        const { color, emissive, userData } = mesh.material;
        userData.own ??= color.clone();
        color.copy(struck.includes(each.carrier) ? STRUCK : userData.own);
        emissive.setScalar(each.carrier === pointed ? GLOW : 0);
        if (struck.includes(each.carrier)) emissive.r += STRUCK_GLOW;
      }
    }
  }

  /**
   * The link, or else the ghost, that a ray through this pixel meets first.
   * @param {number[]} pixel As shares of the view's width and height.
   * @param {Camera} camera
   * @returns {Held | undefined}
   */
  pick([x, y], camera) {
    const ray = new Raycaster();
    ray.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), camera);
    for (const kind of /** @type {const} */ (["light", "ghost"])) {
      const [hit] = ray.intersectObjects(this.#carried.map((each) => each[kind]));
      const met = hit && this.#carried.find((each) => each[kind] === hit.object);
      if (met && kind === "ghost") return { kind, name: met.names[hit.instanceId ?? 0] };
      if (met?.carrier) return { kind: "link", index: met.carrier, point: hit.point.toArray() };
    }
    return undefined;
  }

  /** @param {Visual} visual */
  #modelOf({ shape, mesh }) {
    return /** @type {Model} */ (shape === "mesh" ? this.#models.get(mesh) : PRIMITIVES[shape]);
  }

  /** @param {Visual[]} visuals */
  #build(visuals) {
    for (const each of this.#temporary.splice(0)) each.dispose();
    const drawn = visuals.filter((visual) => this.#modelOf(visual));
    const pieces = drawn.flatMap((visual) => this.#modelOf(visual).full);
    const needed = new Set(pieces);
    for (const [piece, { geometry, map }] of this.#uploaded) {
      if (needed.has(piece)) continue;
      for (const each of [geometry, map]) each?.dispose();
      this.#uploaded.delete(piece);
    }
    const triangles = pieces.reduce((sum, { positions }) => sum + positions.length / 9, 0);
    this.isHeavy = triangles > HEAVY;
    this.isTooHeavy = triangles > MOST_TRIANGLES.robot;
    this.files = new Set(drawn.map(({ mesh }) => mesh).filter(Boolean)).size;
    this.covered = new Set(drawn.map(({ body }) => body));
    for (const visual of visuals) if (!this.#modelOf(visual)) this.covered.delete(visual.body);
    this.#carried = [...new Set(drawn.map(({ carrier }) => carrier))].map((carrier) =>
      this.#carriedBy(
        carrier,
        drawn.filter((visual) => visual.carrier === carrier),
      ),
    );
    // The shadow is the robot again, pressed flat on the floor and drawn first.
    this.#floor.clear().scale.z = 1e-6;
    this.#floor.renderOrder = -1;
    this.clear().add(this.#floor, this.#ghosts.clear());
    for (const { full, light, shadow, ghost } of this.#carried) {
      this.add(full, light);
      this.#floor.add(shadow);
      this.#ghosts.add(ghost);
    }
  }

  /**
   * @param {number} carrier
   * @param {Visual[]} visuals
   */
  #carriedBy(carrier, visuals) {
    const full = new Group();
    for (const visual of this.isTooHeavy ? [] : visuals)
      for (const piece of this.#modelOf(visual).full) full.add(this.#meshOf(piece, visual));
    const outline = merged(visuals.map((visual) => [visual, { positions: this.#modelOf(visual).ghost }]));
    const light = new Mesh(
      merged(visuals.flatMap((visual) => this.#modelOf(visual).light.map((piece) => [visual, piece]))),
      new MeshLambertMaterial({
        color: new Color().setScalar(BRIGHTNESS),
        vertexColors: true,
        flatShading: true,
        side: DoubleSide,
      }),
    );
    const ghost = new InstancedMesh(outline, this.#mist, MOST_GHOSTS + 2);
    ghost.frustumCulled = false;
    ghost.setColorAt(0, new Color());
    this.#temporary.push(outline, light.geometry, light.material, ghost);
    return new Carried(carrier, full, light, new Mesh(outline, this.#shade), ghost);
  }

  /**
   * @param {Piece} piece
   * @param {Visual} visual
   */
  #meshOf(piece, { colour, matrix }) {
    const { geometry, map } = this.#uploaded.get(piece) ?? uploaded(piece);
    this.#uploaded.set(piece, { geometry, map });
    const material = new MeshPhongMaterial({
      color: new Color(piece.colours ? "white" : colour || UNPAINTED).multiplyScalar(BRIGHTNESS),
      vertexColors: Boolean(piece.colours),
      flatShading: !piece.normals,
      map,
      side: DoubleSide,
      shininess: 45,
      specular: "#303030",
    });
    this.#temporary.push(material);
    const mesh = new Mesh(geometry, material);
    mesh.matrixAutoUpdate = false;
    mesh.matrix.copy(poseOf(matrix));
    return mesh;
  }
}

/** @param {Piece} piece */
function uploaded({ positions, normals, colours, places, image }) {
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
  if (normals) geometry.setAttribute("normal", new BufferAttribute(normals, 3));
  if (colours) geometry.setAttribute("color", new BufferAttribute(colours, 3));
  if (!image || !places) return { geometry, map: null };
  geometry.setAttribute("uv", new BufferAttribute(places, 2));
  const map = Object.assign(new Texture(image), {
    flipY: false,
    colorSpace: SRGBColorSpace,
    wrapS: RepeatWrapping,
    wrapT: RepeatWrapping,
    needsUpdate: true,
  });
  return { geometry, map };
}

/**
 * As one shape in their carrier's frame.
 * @param {[Visual, Piece][]} pieces
 */
function merged(pieces) {
  /** @type {number[][]} */
  const [points, colours] = [[], []];
  const point = new Vector3();
  for (const [visual, piece] of pieces) {
    const [matrix, paint] = [poseOf(visual.matrix), new Color(visual.colour || UNPAINTED).toArray()];
    // A mirror would turn each triangle inside out.
    const order = matrix.determinant() < 0 ? [0, 1, -1] : [0, 0, 0];
    for (let i = 0; i < piece.positions.length / 3; i++) {
      const at = 3 * (i + order[i % 3]);
      points.push(...point.fromArray(piece.positions, at).applyMatrix4(matrix));
      colours.push(...(piece.colours && piece.colours[at] >= 0 ? piece.colours.subarray(at, at + 3) : paint));
    }
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(new Float32Array(points), 3))
    .setAttribute("color", new BufferAttribute(new Float32Array(colours), 3));
}
