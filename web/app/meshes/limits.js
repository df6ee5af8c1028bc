/** How much a mesh file, and a robot, may ask of the browser. */

import { Refusal } from "../refusal.js";

export const MOST_BYTES = { file: 300e6, robot: 1e9 };
export const MOST_TRIANGLES = { file: 5e6, robot: 20e6, checked: 1e6 };
/** A few lines of a file can repeat a part without end. An assembly also has nodes that only group its parts. */
const [MOST_PARTS, MOST_NODES] = [20000, 100000];

/** @param {number} bytes Of one file. */
export function checkSize(bytes) {
  if (bytes > MOST_BYTES.file) throw new Refusal(`it is over ${MOST_BYTES.file / 1e6} MB`);
}

/** @param {number} triangles Of one file. */
export function checkTriangles(triangles) {
  if (triangles > MOST_TRIANGLES.file)
    throw new Refusal(`it has over ${MOST_TRIANGLES.file / 1e6} million triangles`);
}

/** Counts what a file's scene holds as it unfolds, before anything is copied to its place. */
export class Tally {
  #nodes = 0;
  #parts = 0;
  #triangles = 0;

  addNode() {
    if (++this.#nodes > MOST_NODES)
      throw new Refusal(`it has over ${MOST_NODES.toLocaleString("en")} nodes, counting each repeat`);
  }

  /** @param {number} triangles */
  addPart(triangles) {
    if (++this.#parts > MOST_PARTS)
      throw new Refusal(`it has over ${MOST_PARTS.toLocaleString("en")} parts, counting each repeat`);
    this.#triangles += triangles;
    checkTriangles(this.#triangles);
  }
}
