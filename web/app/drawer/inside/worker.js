/** The Python that runs a visitor's code. It is in a sealed frame, and gets every file from the page. */

/** @typedef {{runtime: Record<string, Blob>, archives: Blob[]}} Given Pyodide's files by their names, and zips. */

/** No host has this name. Pyodide only needs some address to call its files by. */
const NOWHERE = "https://pyodide.invalid/";
/** pykin's archives hold one zip of this name, which is compressed as a whole. */
const SOLID = "solid.zip";

/** @param {Blob} source */
const imported = (source) => import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));

/** The policy forbids even this address, which leads nowhere. If it is fetched, the policy is not in force. */
const isSealed = () =>
  fetch("data:,").then(
    () => false,
    () => true,
  );

/** @param {Given["runtime"]} files */
async function loaded(files) {
  const sealedFetch = fetch;
  globalThis.fetch = async (address) => {
    const name = String(address).slice(NOWHERE.length);
    return new Response(files[name], { headers: { "Content-Type": "application/wasm" } });
  };
  const [{ loadPyodide }, module] = await Promise.all([
    imported(files["pyodide.mjs"]),
    imported(files["pyodide.asm.mjs"]),
  ]);
  // As for the page's own Python. The visitor's code is compiled with its asserts and docstrings.
  const env = { PYTHONOPTIMIZE: "2" };
  const pyodide = await loadPyodide({ indexURL: NOWHERE, createPyodideModule: module.default, env });
  globalThis.fetch = sealedFetch;
  return pyodide;
}

/**
 * @param {any} pyodide
 * @param {Blob} archive
 */
async function unpack(pyodide, archive) {
  pyodide.unpackArchive(await archive.arrayBuffer(), "zip");
  if (!pyodide.FS.analyzePath(SOLID).exists) return;
  pyodide.unpackArchive(pyodide.FS.readFile(SOLID), "zip");
  pyodide.FS.unlink(SOLID);
}

/**
 * Answers each request with the JSON of any number of messages, the last of which has `done`.
 * @param {Given} given
 * @param {MessagePort} port
 */
async function serve({ runtime, archives }, port) {
  /** @param {string} message */
  const send = (message) => port.postMessage(message);
  /** @param {unknown} error */
  const fail = (error) => send(JSON.stringify({ lost: String(error).slice(0, 300) }));
  try {
    if (!(await isSealed())) return fail("This browser cannot keep code away from the network");
    const pyodide = await loaded(runtime);
    for (const archive of archives) await unpack(pyodide, archive);
    const { respond, take_in: takeIn } = pyodide.pyimport("pykin.drawer.requests");
    port.onmessage = async ({ data }) => {
      try {
        if (data.archive) await unpack(pyodide, data.archive);
        send(data.archive ? takeIn() : respond(data.request, send));
      } catch (error) {
        fail(error);
      }
    };
    send(takeIn());
  } catch (error) {
    fail(error);
  }
}

addEventListener("message", ({ data, ports }) => serve(data, ports[0]), { once: true });

export {};
