/**
 * Stands in for pyodide.mjs in the worker. It fetches all large files side by side, where Pyodide and
 * PyScript would take turns, and reports the bytes as they arrive.
 */

/** @import { Report } from "./types" */

import manifest from "./manifest.js";

const channel = new BroadcastChannel(new URL(import.meta.url).searchParams.get("channel") ?? "");
const networkFetch = globalThis.fetch;
let loaded = 0;

/** @param {Report} message */
const report = (message) => channel.postMessage(message);
/** @param {string} path */
const url = (path) => new URL(path, import.meta.url).href;

/**
 * @param {string} path
 * @param {number} size
 */
async function download(path, size) {
  const response = await networkFetch(url(path));
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  const chunks = [];
  const reader = response.body.getReader();
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    chunks.push(part.value);
    loaded += part.value.length;
    report({ loaded });
  }
  // Browsers compile WebAssembly only under its own type, which not every host sends.
  const file = new Blob(chunks, { type: path.endsWith(".wasm") ? "application/wasm" : "" });
  if (file.size !== size) throw new Error("it is incomplete, or from another release");
  return new Response(file);
}

/**
 * Tells the page why a file failed, and then waits for ever: the page has the last word.
 * @param {string} path
 * @returns {(error: Error) => Promise<never>}
 */
const giveUp = (path) => (error) => {
  report({ failed: `The file ${path} could not be loaded (${error.message}).` });
  return new Promise(() => {});
};

const downloads = new Map(
  Object.entries(manifest.downloads).map(([path, size]) => [
    url(path),
    download(path, size).catch(giveUp(path)),
  ]),
);

globalThis.fetch = (resource, options) => {
  const address = String(resource);
  const started = downloads.get(address);
  downloads.delete(address);
  return started ?? networkFetch(resource, options);
};

/** @param {object} options */
export async function loadPyodide(options) {
  const folder = "vendor/pyodide/";
  const [pyodide] = await Promise.all(
    ["pyodide.mjs", "pyodide.asm.mjs"].map((name) => import(url(folder + name)).catch(giveUp(folder + name))),
  );
  return pyodide
    .loadPyodide({ ...options, indexURL: url(folder) })
    .catch(giveUp(`${folder}pyodide.asm.wasm`));
}
