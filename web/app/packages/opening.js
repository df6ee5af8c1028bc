/** Hands Python a file, or a folder's listing and then the files that it asks for. */

/** @import { Action, Folder, Reply } from "../types" */
/** @import { Lab } from "../lab.js" */

import { BRIEF_MS, onFirstUse } from "../first-use.js";
import { libraryOf } from "../meshes/library.js";
import { inFolder } from "../meshes/sources.js";
import { loadModule } from "../parts.js";
import { base64, folderOf, hasZip, joined, MOST_BYTES, pathsOf, Refusal, sizesOf } from "./folders.js";

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {Folder} folder
 * @property {Record<string, unknown>} sent
 * @property {boolean} adding
 * @property {Record<string, string>} options What has been chosen for it in the bar.
 */

export class Opening {
  /** @type {Source | null} What is being opened. The reading of any earlier one is given up. */
  #latest = null;
  /** @type {Source | null} What the bar's choices are about. */
  #inBar = null;
  /** @type {WeakMap<Action, Source>} */
  #sources = new WeakMap();
  /** Whether Python has asked for another package, which the next files then join. */
  #incomplete = false;

  /** @param {Lab} lab */
  constructor(lab) {
    this.lab = lab;
  }

  /**
   * @param {File[] | FileSystemEntry[]} given
   * @param {boolean} adding Whether they are for the robot that is there, or is being opened.
   * @param {string} html What a paste also holds as HTML.
   */
  async open(given, adding, html = "") {
    try {
      const files = await pathsOf(given);
      const read = () => this.#read(files, given[0].name, adding, html);
      const fetch = () => loadModule("packages/zips.js");
      await ((await hasZip(files)) ? onFirstUse(this.lab.root, "what opens zips", fetch, read) : read());
    } catch (error) {
      this.#fail(error, given[0].name);
    }
  }

  /**
   * @param {[path: string, file: Blob][]} files
   * @param {string} first The name of the first that was given, which may be an empty folder.
   * @param {boolean} adding
   * @param {string} html
   */
  async #read(files, first, adding, html) {
    try {
      const tops = [...new Set(files.map(([path]) => path.split("/")[0]))];
      const name = tops.length > 1 ? `${tops[0]} and ${tops.length - 1} more` : (tops[0] ?? first);
      const folder = await folderOf(files);
      const source = { name, folder, sent: {}, adding: adding && !this.#incomplete, options: {} };
      if (this.#incomplete && this.#inBar && name && (adding || !folder.has(name))) {
        const { name, folder: earlier, options } = this.#inBar;
        Object.assign(source, { name, folder: joined(earlier, folder), options });
      }
      const file = source.folder.size === 1 && (await source.folder.get(name)?.read());
      source.sent = file
        ? { size: file.size, data: file.size && file.size <= MOST_BYTES ? await base64(file) : "", html }
        : { contents: {} };
      if (!source.adding) this.#latest = source;
      await this.#send(source);
    } catch (error) {
      this.#fail(error, first);
    }
  }

  /**
   * Reads the same files again with another choice from the bar.
   * @param {string} id
   * @param {string} text
   */
  choose(id, text) {
    if (!this.#inBar) return;
    this.#inBar.options = { ...this.#inBar.options, [id]: text };
    this.#latest = this.#inBar;
    this.#send(this.#inBar);
  }

  /** @param {Action} action */
  folderOf(action) {
    return this.#sources.get(action)?.folder;
  }

  /** The bar has gone, and its question with it. */
  dismiss() {
    this.#incomplete = false;
  }

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  async answered({ unread, incomplete, paths, obstacles, view }, action) {
    const source = this.#sources.get(action);
    if (!source) return;
    if (obstacles) {
      const fetch = () => loadModule("meshes/triangles.js");
      onFirstUse(this.lab.root, "what reads meshes", fetch, ({ addObstacles }) =>
        addObstacles(this.lab, source.folder, obstacles).catch((error) => this.#fail(error, source.name)),
      );
      return;
    }
    if (!unread) {
      if (view.regions.import) this.#inBar = source;
      this.#incomplete = Boolean(incomplete);
      if (view.meshes && paths) await keepMeshes(view.meshes.key, source.folder, paths);
      return;
    }
    try {
      const read = async (/** @type {string} */ path) => [
        path,
        await base64((await source.folder.get(path)?.read()) ?? new Blob()),
      ];
      const contents = Object.fromEntries(await Promise.all(unread.map(read)));
      source.sent.contents = { ...Object(source.sent.contents), ...contents };
      if (source === this.#latest) this.#send(source);
    } catch (error) {
      this.#fail(error, source.name);
    }
  }

  /** @param {Source} source */
  #send(source) {
    const { name, folder, sent, adding, options } = source;
    /** @type {Action} */
    const action = { type: "import", name, sizes: sizesOf(folder), adding, options, ...sent };
    this.#sources.set(action, source);
    return this.lab.session.send(action);
  }

  /**
   * @param {unknown} error
   * @param {string} name
   */
  #fail(error, name) {
    const cause = `${name} could not be read. It may have been moved, or changed since it was chosen.`;
    this.lab.messages.banner(error instanceof Refusal ? error.message : cause);
  }
}

/**
 * Stores a robot's meshes before any is drawn. The address names the robot only afterwards, so that a reload
 * finds them. If that takes long, the page goes on, and the browser asks before it is left.
 * @param {string} key
 * @param {Folder} folder
 * @param {Record<string, string>} paths
 */
async function keepMeshes(key, folder, paths) {
  const ask = (/** @type {Event} */ event) => event.preventDefault();
  addEventListener("beforeunload", ask);
  const kept = libraryOf(key)
    .gather(Object.keys(paths), inFolder(folder, paths))
    .finally(() => removeEventListener("beforeunload", ask));
  await Promise.race([kept, new Promise((done) => setTimeout(done, BRIEF_MS))]);
}
