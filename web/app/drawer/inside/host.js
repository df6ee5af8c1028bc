/**
 * Runs in a sealed frame, and only starts Python's worker there. The code must not run in the frame itself,
 * which could send itself to another address. A worker cannot, and it inherits the frame's policy.
 */

/**
 * @param {{worker: string}} given The worker's source, and all that the worker is to get.
 * @param {MessagePort} port
 */
export function start(given, port) {
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(given.worker)}`, { type: "module" });
  worker.postMessage(given, [port]);
}
