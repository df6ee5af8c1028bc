/** Where this release's files are, and what to say when one is not. */

import manifest from "./manifest.js";

/** @param {string} path From this folder. */
export const url = (path) => new URL(path, import.meta.url).href;

/** @param {string} path From the runtime's folder. */
export const runtimeUrl = (path) => url(manifest.runtime + path);

/** @param {string} address */
export const fileName = (address) => address.slice(address.lastIndexOf("/") + 1);

/**
 * @param {string} address
 * @returns {() => never}
 */
export const missing = (address) => () => {
  throw new Error(`The file ${fileName(address)} could not be fetched.`);
};

/** @param {string} address */
export async function fetchFile(address) {
  const response = await fetch(address).catch(missing(address));
  return response.ok ? response : missing(address)();
}

/** @param {string} address */
export const fetchText = async (address) => (await fetchFile(address)).text();
