"""What esbuild makes for the site: the part of three.js that it uses, style sheets, and smaller scripts."""

import re
import tempfile
from pathlib import Path

from build_scripts.archives import Files
from build_scripts.bytecode import cached
from build_scripts.environment import ROOT
from build_scripts.node import MODULES, run_node

_OPTIONS = ("--format=esm", "--target=safari16.4,chrome112,firefox112", "--minify", "--log-level=warning")
_BUNDLING = (
    "--bundle",
    # three.js would warn of its other copies, and set a name on the page around an element.
    "--define:window.__THREE__=three.revision",
    "--banner:js=const three = {};",
)
_THREE_IMPORT = re.compile(rb'(?m)^import \{([^}]*)\} from "(?:\.\./)+vendor/three\.js"')


def bundles(app: Files) -> Files:
    """The libraries in `vendor/` that are bundled, and the app's style sheets without their nesting."""
    imports = b",".join(names for data in app.values() for names in _THREE_IMPORT.findall(data))
    names = b", ".join(sorted(set(re.findall(rb"\w+", imports))))
    sources = {name: data for name, data in app.items() if name.endswith(".css")}
    sources["vendor/three.js"] = b'export { %s } from "three";' % names
    for name in ("codemirror", "meshopt", "zip"):
        sources[f"vendor/{name}.js"] = (ROOT / f"web/app/vendor/{name}.d.ts").read_bytes()
    return cached("bundles", sources | _recipe(), lambda: _built(sources, *_BUNDLING))


def minified(modules: Files) -> Files:
    """Each module made small, with a source map that has its names and lines for a browser's debugger."""
    options = ("--charset=utf8", "--sourcemap")
    return cached("minified", modules | _recipe(), lambda: _built(modules, *options))


def _recipe() -> Files:
    return {"lock": (ROOT / "package-lock.json").read_bytes(), "recipe": Path(__file__).read_bytes()}


def _built(sources: Files, *options: str) -> Files:
    # Inside node_modules, "three" is found as any package would find it.
    with tempfile.TemporaryDirectory(dir=MODULES) as folder:
        given, made = Path(folder, "in"), Path(folder, "out")
        for name, data in sources.items():
            (given / name).parent.mkdir(parents=True, exist_ok=True)
            (given / name).write_bytes(data)
        places = (f"--outbase={given}", f"--outdir={made}", *(str(given / name) for name in sources))
        run_node(MODULES / "esbuild/bin/esbuild", *_OPTIONS, *options, *places)
        return {path.relative_to(made).as_posix(): path.read_bytes() for path in made.rglob("*.*")}
