/** Runs precompile.py in Pyodide. Arguments: an archive, which the result replaces, and modules to import. */

import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "pyodide";

const [archive, ...modules] = process.argv.slice(2);
const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
pyodide.FS.writeFile("/tmp/files.zip", readFileSync(archive));
pyodide.runPython(readFileSync(new URL("precompile.py", import.meta.url), "utf8"));
pyodide.globals.get("replace_with_bytecode")("/tmp/files.zip", ...modules);
writeFileSync(archive, pyodide.FS.readFile("/tmp/files.zip"));
