/** Hands Python the triangles of mesh files, for it to check collisions with. */

/** @import { Lab } from "../lab.js" */
/** @import { Folder } from "../types" */
/** @import { Library } from "./library.js" */
/** @import { Model } from "./types" */

import { base64 } from "../packages/folders.js";
import { Refusal } from "../refusal.js";
import { beside, companionsOf, fileName } from "./companions.js";
import { MOST_TRIANGLES } from "./limits.js";
import { Reader } from "./reader.js";
import { inFolder } from "./sources.js";

/** @param {Model} model */
const countOf = ({ full }) => full.reduce((sum, { positions }) => sum + positions.length / 9, 0);

/** @param {Model} model Its corners, as base64 of 32-bit floats. */
const packed = ({ full }) =>
  base64(new Blob(full.map(({ positions }) => /** @type {Float32Array<ArrayBuffer>} */ (positions))));

/**
 * Has Python cover the meshes of a robot's links.
 * @param {Lab} lab
 * @param {Library} library
 * @param {string[][][]} bare For each link, the sets of files that would do, the best first.
 * @param {AbortSignal} signal
 */
export async function cover(lab, library, bare, signal) {
  const reader = new Reader();
  /** @type {Record<string, string>} */
  const triangles = {};
  let room = 2 * MOST_TRIANGLES.checked;
  for (const sets of bare) {
    for (const names of sets.filter((own) => own.every((name) => library.files.has(name)))) {
      const models = [];
      for (const name of names.filter((each) => !(each in triangles))) {
        const model = library.models.get(name) ?? (await reader.read(name, library.files));
        const fits = typeof model !== "string" && countOf(model) <= Math.min(room, MOST_TRIANGLES.checked);
        models.push(fits ? { name, model } : null);
      }
      if (signal.aborted) return reader.close();
      if (models.includes(null)) continue;
      for (const { name, model } of models.flatMap((each) => each ?? [])) {
        triangles[name] = await packed(model);
        room -= countOf(model);
      }
      break;
    }
  }
  reader.close();
  if (Object.keys(triangles).length && !signal.aborted)
    lab.session.send({ type: "meshes", triangles, asObstacles: false });
}

/**
 * Has Python put files in the cell as obstacles.
 * @param {Lab} lab
 * @param {Folder} folder
 * @param {string[]} paths
 */
export async function addObstacles(lab, folder, paths) {
  const reader = new Reader();
  /** @type {Record<string, string>} */
  const triangles = {};
  try {
    for (const path of paths) {
      const model = await reader.read(path, await withCompanions(folder, path));
      if (typeof model === "string") throw new Refusal(`${fileName(path)} cannot be used: ${model}.`);
      if (countOf(model) > MOST_TRIANGLES.checked)
        throw new Refusal(
          `${fileName(path)} has over ${MOST_TRIANGLES.checked / 1e6} million triangles, the limit for an obstacle.`,
        );
      triangles[path] = await packed(model);
    }
  } finally {
    reader.close();
  }
  lab.session.send({ type: "meshes", triangles, asObstacles: true });
}

/**
 * A mesh's file, and those that it refers to.
 * @param {Folder} folder
 * @param {string} path
 */
async function withCompanions(folder, path) {
  const source = inFolder(folder, { [path]: path });
  const file = /** @type {Blob} */ (await source(path));
  const files = new Map([[path, file]]);
  for (const companion of await companionsOf(path, file)) {
    const found = await source(path, companion);
    if (found) files.set(beside(path, companion), found);
  }
  return files;
}
