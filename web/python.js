/** Starts Python in a PyScript worker, and says how far it has got. */

/** @import { Reply, Report, Request } from "./types" */

import manifest from "./manifest.js";

/** With no byte and no word from the worker for this long, it is not going to start. */
const PATIENCE_MS = 60000;

/** @param {string} path */
const url = (path) => new URL(path, import.meta.url).href;

/**
 * @param {(loaded: number, total: number) => void} onProgress Called with bytes.
 * @returns {Promise<(request: Request) => Promise<Reply>>}
 */
export async function startPython(onProgress) {
  const total = Object.values(manifest.downloads).reduce((sum, size) => sum + size);
  const channel = new BroadcastChannel(`pykin-${Math.random()}`);
  let watchdog = 0;

  /** @type {Promise<never>} */
  const failure = new Promise((_, reject) => {
    /** @param {string} cause */
    const expect = (cause) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => reject(new Error(cause)), PATIENCE_MS);
    };
    const stalled = "The download has stalled. Check your connection.";
    expect(stalled);
    channel.onmessage = (/** @type {MessageEvent<Report>} */ { data }) => {
      if ("failed" in data) return reject(new Error(data.failed));
      onProgress(data.loaded, total);
      expect(data.loaded < total ? stalled : "Python was downloaded but did not start. Try a newer browser.");
    };
  });

  try {
    const [worker] = await Promise.race([Promise.all([startWorker(channel.name), loadPlotly()]), failure]);
    const addresses = Object.entries(manifest.onDemand).map(([module, path]) => [module, url(path)]);
    const onDemand = JSON.stringify(Object.fromEntries(addresses));
    return async (request) => JSON.parse(await worker.sync.respond(JSON.stringify(request), onDemand));
  } finally {
    clearTimeout(watchdog);
    channel.close();
  }
}

/**
 * @param {string} channel
 * @returns {Promise<{sync: {respond(request: string, onDemand: string): Promise<string>}}>}
 */
async function startWorker(channel) {
  const { PyWorker } = await import(url("vendor/pyscript/core.js"));
  const interpreter = url(`interpreter.mjs?channel=${channel}`);
  // PyScript waits in silence if one of these is missing.
  await Promise.all(["worker.py", "interpreter.mjs", "vendor/pyodide/pyodide-lock.json"].map(expectFile));
  const files = Object.fromEntries(manifest.packages.map((path) => [url(path), "./*"]));
  return PyWorker(url("worker.py"), {
    type: "pyodide",
    version: interpreter,
    config: { interpreter, sync_main_only: true, files },
  });
}

/** @param {string} path */
async function expectFile(path) {
  const response = await fetch(url(path)).catch(() => null);
  if (!response?.ok) throw new Error(`The file ${path} could not be fetched.`);
}

function loadPlotly() {
  const script = Object.assign(document.createElement("script"), { src: url("vendor/plotly.js") });
  return new Promise((resolve, reject) => {
    script.onload = resolve;
    script.onerror = () => reject(new Error("The file vendor/plotly.js could not be fetched."));
    document.head.append(script);
  });
}
