/** A Python of its own for a visitor's code, which can be ended at any time. Nothing that it says is trusted. */

/** @import { Said } from "./types" */

import { runtimeUrl, url } from "../files.js";
import { couldNotFetch } from "../first-use.js";
import manifest from "../manifest.js";
import { fetchPart } from "../parts.js";
import { sealedFrame } from "./sealed.js";

const RUNTIME = [
  "pyodide.mjs",
  "pyodide.asm.mjs",
  "pyodide.asm.wasm",
  "python_stdlib.zip",
  "pyodide-lock.json",
];
/** Once its files are there, a Python that has not started in this time is not going to. */
const PATIENCE_MS = 60000;
const NO_START =
  "Python did not start. The page's Content-Security-Policy may forbid it, or the browser is too old.";
/** Python itself keeps well under this. It is for code that goes round Python's limits. */
const MOST_MESSAGES = 50000;
/** @type {Record<string, string>} What is fetched when code first imports it. */
const LATER = { ...manifest.onDemand, sympy: manifest.sympy.path, libraries: manifest.drawer.libraries };

/** The sandbox was ended, and not through a fault. */
export class Stopped extends Error {}

/**
 * @param {string} address
 * @param {string} what
 */
const fetched = (address, what = "the Python for your code") =>
  fetchPart(address).catch((error) => Promise.reject(new Error(couldNotFetch(what, error))));

export class Sandbox {
  /** @type {ReturnType<typeof sealedFrame> | undefined} */
  #sealed;
  /** Its reason is the error that all requests then end with. */
  #ended = new AbortController();
  /** Those of `LATER` that it has. pykin is there from the start, or never. */
  #installed = new Set(["pykin"]);
  #started;
  isReady = false;
  /** Whether any code has been asked to run in it, and whether some is being waited for. */
  hasRun = false;
  isAtWork = false;

  /**
   * @param {HTMLElement} place Where its unseen frame goes.
   * @param {boolean} hasPykin Without it there is only NumPy, as an exercise wants.
   */
  constructor(place, hasPykin) {
    this.hasPykin = hasPykin;
    this.#started = this.#unlessEnded(this.#start(place)).catch((error) => this.end(error));
  }

  get hasEnded() {
    return this.#ended.signal.aborted;
  }

  /** @param {Error} reason */
  end(reason = new Stopped()) {
    this.#ended.abort(reason);
    this.#sealed?.port.close();
    // Its worker goes with it, even in the middle of a loop.
    this.#sealed?.frame.remove();
  }

  /**
   * Code that imports a package which is not there yet is run again from its start, once that is.
   * @param {object} request As `pykin/drawer/requests.py` takes it.
   * @param {{onStart(): void, onSaid(said: Said): void}} [listener]
   * @returns {Promise<Record<string, unknown>>} What it ends with.
   */
  async ask(request, listener) {
    this.hasRun = this.isAtWork = true;
    try {
      await this.#started;
      for (;;) {
        this.#ended.signal.throwIfAborted();
        listener?.onStart();
        const text = JSON.stringify({ ...request, installed: [...this.#installed] });
        const done = await this.#exchange({ request: text }, listener?.onSaid);
        const name = String(done.needs);
        if (!Object.hasOwn(LATER, name) || this.#installed.has(name)) return done;
        const archive = fetched(url(LATER[name]), "a package that your code imports");
        await this.#exchange({ archive: await this.#unlessEnded(archive) });
        this.#installed.add(name);
      }
    } finally {
      this.isAtWork = false;
    }
  }

  /**
   * @template T
   * @param {Promise<T>} work
   * @returns {Promise<T>} It fails as soon as the sandbox is ended.
   */
  #unlessEnded(work) {
    const { signal } = this.#ended;
    return new Promise((resolve, reject) => {
      const end = () => reject(signal.reason);
      if (signal.aborted) end();
      signal.addEventListener("abort", end);
      work.then(resolve, reject).finally(() => signal.removeEventListener("abort", end));
    });
  }

  /** @param {HTMLElement} place */
  async #start(place) {
    const [numpy, pykin] = manifest.packages;
    const paths = [numpy, manifest.drawer.runner, ...(this.hasPykin ? [pykin, manifest.onDemand.pykin] : [])];
    const [host, worker, archives, files] = await Promise.all([
      fetched(url("drawer/inside/host.js")),
      fetched(url("drawer/inside/worker.js")).then((file) => file.text()),
      Promise.all(paths.map((path) => fetched(url(path)))),
      Promise.all(RUNTIME.map(async (name) => [name, await fetched(runtimeUrl(`pyodide/${name}`))])),
    ]);
    if (this.hasEnded) return;
    this.#sealed = sealedFrame(host, { worker, archives, runtime: Object.fromEntries(files) });
    place.append(Object.assign(this.#sealed.frame, { hidden: true }));
    const watchdog = setTimeout(() => this.end(new Error(NO_START)), PATIENCE_MS);
    await this.#exchange().finally(() => clearTimeout(watchdog));
    this.isReady = true;
  }

  /**
   * Sends a message, if any, and listens until the one that ends its answer.
   * @param {object} [message]
   * @param {(said: Said) => void} [onSaid]
   * @returns {Promise<Record<string, unknown>>}
   */
  #exchange(message, onSaid) {
    const port = this.#sealed?.port;
    let count = 0;
    const answer = new Promise((resolve) => {
      if (!port) return;
      port.onmessage = ({ data }) => {
        try {
          const said = JSON.parse(data);
          if (said.lost || ++count > MOST_MESSAGES) throw new Error(said.lost ?? "It sent too much");
          if (!said.done) return onSaid?.(said);
          // What code says once its run is over goes unheard.
          port.onmessage = () => {};
          resolve(said.done);
        } catch (error) {
          this.end(new Error(`Python had to be ended. ${Object(error).message}.`));
        }
      };
      if (message) port.postMessage(message);
    });
    return this.#unlessEnded(answer);
  }
}
