/** The arm's surroundings in the 3D view: obstacles, and the spheres that stand for its links. */

/** @import { Camera } from "../vendor/three.js" */
/** @import { Held, Packed, Space } from "../types" */

import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  InstancedMesh,
  Matrix4,
  Mesh,
  MeshLambertMaterial,
  Raycaster,
  SphereGeometry,
  Vector2,
} from "../vendor/three.js";
import { poseOf } from "./solids.js";

const BALL = new SphereGeometry(1, 10, 7);

/** @param {Packed} packed */
function unpacked({ dtype, bdata }) {
  const { buffer } = Uint8Array.from(atob(bdata), (letter) => letter.charCodeAt(0));
  return dtype === "f4" ? new Float32Array(buffer) : new Uint16Array(buffer);
}

export class Cell extends Group {
  /** @type {Map<string, Mesh<BufferGeometry, MeshLambertMaterial>>} By their place in the list and their shape. */
  #meshes = new Map();
  /** @type {{mesh: Mesh, carrier: number, matrix: Matrix4, name: string, isFloor: boolean}[]} */
  #placed = [];

  /** @param {Space} figure */
  set({ solids = [], spheres = [] }) {
    const old = this.#meshes;
    [this.#meshes, this.#placed] = [new Map(), []];
    this.clear();
    /** @type {(key: string, make: () => Mesh<BufferGeometry, MeshLambertMaterial>) => ReturnType<typeof make>} */
    const kept = (key, make) => {
      const mesh = old.get(key) ?? make();
      old.delete(key);
      this.#meshes.set(key, mesh);
      mesh.matrixAutoUpdate = false;
      this.add(mesh);
      return mesh;
    };
    for (const [i, { name, points, faces, matrix, carrier, colour, opacity, isFloor }] of solids.entries()) {
      const mesh = kept(`${i} ${opacity} ${points.bdata} ${faces.bdata}`, () =>
        solid(points, faces, opacity),
      );
      mesh.material.color.set(colour);
      this.#placed.push({ mesh, carrier, matrix: poseOf(matrix), name, isFloor });
    }
    for (const [i, { carrier, rows, colour }] of spheres.entries()) {
      const mesh = kept(`${i} ${rows.bdata}`, () => balls(unpacked(rows)));
      mesh.material.color.set(colour);
      this.#placed.push({ mesh, carrier, matrix: new Matrix4(), name: "", isFloor: false });
    }
    for (const mesh of old.values()) {
      mesh.material.dispose();
      (mesh instanceof InstancedMesh ? mesh : mesh.geometry).dispose();
    }
  }

  /** @param {Space} figure */
  setPose({ frames }) {
    for (const { mesh, carrier, matrix } of this.#placed) {
      mesh.matrix.multiplyMatrices(poseOf(frames[carrier]), matrix);
      mesh.matrixWorldNeedsUpdate = true;
    }
  }

  /**
   * The obstacle that a ray through this pixel meets first. A drag on the floor turns the view.
   * @param {number[]} pixel As shares of the view's width and height.
   * @param {Camera} camera
   * @returns {{held: Held, draggable: boolean} | undefined}
   */
  pick([x, y], camera) {
    const ray = new Raycaster();
    ray.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), camera);
    const named = this.#placed.filter(({ name }) => name);
    const [hit] = ray.intersectObjects(named.map(({ mesh }) => mesh));
    const met = named.find(({ mesh }) => mesh === hit?.object);
    return (
      met && {
        held: { kind: "obstacle", name: met.name, point: hit.point.toArray() },
        draggable: !met.isFloor,
      }
    );
  }
}

/**
 * @param {Packed} points
 * @param {Packed} faces
 * @param {number} opacity
 */
function solid(points, faces, opacity) {
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(unpacked(points), 3));
  geometry.setIndex(new BufferAttribute(unpacked(faces), 1));
  const look = { opacity, transparent: opacity < 1, depthWrite: opacity > 0.8, forceSinglePass: true };
  return new Mesh(geometry, new MeshLambertMaterial({ ...look, flatShading: true, side: DoubleSide }));
}

/** @param {ArrayLike<number>} rows Each sphere's x, y, z and radius. */
function balls(rows) {
  const paint = new MeshLambertMaterial({ transparent: true, opacity: 0.3, depthWrite: false });
  const mesh = new InstancedMesh(BALL, paint, rows.length / 4);
  for (let i = 0; i < rows.length; i += 4) {
    const radius = rows[i + 3];
    mesh.setMatrixAt(
      i / 4,
      new Matrix4().makeScale(radius, radius, radius).setPosition(rows[i], rows[i + 1], rows[i + 2]),
    );
  }
  mesh.frustumCulled = false;
  return mesh;
}
