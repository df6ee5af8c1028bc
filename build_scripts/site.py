"""Assembles the static site in pykin/site, where the wheel and `pykin serve` find it.

Only the pages, two small scripts and the manual keep their names. All else is in `app-HASH/` and
`runtime-HASH/`, named by their contents, so no cache can mix two releases, and a release that keeps its
runtime is a small download.
"""

import json
import posixpath
import re
import shutil
from pathlib import Path

from build_scripts.archives import Files, fingerprint, solidly_zipped, unzipped, zipped
from build_scripts.bundles import bundles, minified
from build_scripts.bytecode import cached, decoder_archive, package_archive, runtime_archives, sympy_archive
from build_scripts.environment import ROOT
from build_scripts.gallery import with_examples
from build_scripts.manual.pages import manual
from build_scripts.node import MODULES, install_packages
from build_scripts.notices import notices
from build_scripts.numpy_wheel import numpy_wheel
from build_scripts.posters import posters
from build_scripts.pure_wheels import wheels_of
from build_scripts.schema import schema_file
from build_scripts.sources import is_deferred, module_of, page_sources
from pykin.app.panels import PANELS
from pykin.setups.presets import DEFAULT, NAMES, preset_setup

PACKAGE, WEB = ROOT / "pykin", ROOT / "web"
SITE = PACKAGE / "site"

_PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")
# PyScript's core, and the plugins that it always loads. Its editor and terminal themselves are left out.
_PYSCRIPT = re.compile(
    r"(core|deprecations-manager|donkey|error|py-editor|py-game|py-terminal)(-[\w-]{8})?\.js"
)
_JSDOC = re.compile(rb"(?ms)^ */\*\*.*?\*/")
_SMALL_LIBRARIES = {
    "vendor/morphdom.js": "morphdom/dist/morphdom-esm.js",
    "vendor/uqr.js": "uqr/dist/index.mjs",
}
# What is kept for use offline only once it has been used. A file can be opened even if none has been before.
_KEPT_ON_FIRST_USE = re.compile(
    r"\.map$|/katex/|/draco|/plotly-3d|/libraries|^(space/|posters/|packages/zips|vendor/(three|zip|meshopt))"
    r"|^meshes/(?!library|sources|store|companions|limits)"
)
_STATIC_IMPORT = re.compile(r'\bfrom ?"(\.[^"]+)";')
_ON_DEMAND = {"openpyxl": "openpyxl.zip", "xacro": "xacro.zip", "yaml": "xacro.zip", "svgelements": "svg.zip"}


def build_site(*, tools: bool = False) -> None:
    install_packages(tools=tools)
    numpy, workbooks, algebra = numpy_wheel(MODULES / "pyodide"), wheels_of("openpyxl"), wheels_of("sympy")
    package, macros = page_sources(), wheels_of("xacro")
    at_the_start = {name: data for name, data in package.items() if not is_deferred(module_of(name))}
    runtime = _libraries() | _typesetter() | runtime_archives(numpy, at_the_start) | sympy_archive(algebra)
    runtime |= {_ON_DEMAND["openpyxl"]: _python_of(workbooks), _ON_DEMAND["xacro"]: _python_of(macros)}
    (soup,), drawings = wheels_of("bs4"), wheels_of("svgelements")
    runtime[_ON_DEMAND["svgelements"]] = _python_of(drawings)
    runtime |= decoder_archive(soup)
    app = _files_in(WEB / "app", "**/*")
    app |= {name: _without_jsdoc(data) for name, data in app.items() if name.endswith(".js")}
    app["lab.html"] = _with_panels(app["lab.html"])
    app |= bundles(app) | _split(package_archive(package)["pykin.zip"])
    app |= cached("posters", package | _files_in(ROOT / "build_scripts", "posters.py"), posters)
    app["starting/gallery.html"] = with_examples(app["starting/gallery.html"], app)
    app |= {name: (MODULES / path).read_bytes() for name, path in _SMALL_LIBRARIES.items()}
    app |= minified({name: app[name] for name in _imported_by("page.js", app) if name in app})
    pages = _files_in(WEB, "*") | {"setup.schema.json": schema_file()}
    files = release(pages, app, runtime) | manual()
    _write(
        files
        | {
            "notices.txt": notices([numpy, soup, *workbooks, *algebra, *macros, *drawings]).encode(
                "utf-8-sig"
            )
        }
    )


def release(pages: Files, app: Files, runtime: Files) -> Files:
    """The site's files by their paths, with the pages led to this release's folder."""
    folder = f"runtime-{fingerprint(runtime)}/"
    fetched = app | {f"../{folder}{name}": data for name, data in runtime.items()}
    packages = [f"../{folder}numpy.zip", "pykin.zip"]
    large = [f"../{folder}pyodide/{name}" for name in ("pyodide.asm.wasm", "python_stdlib.zip")] + packages
    on_demand = {module: f"../{folder}{name}" for module, name in _ON_DEMAND.items()}
    sympy = f"../{folder}sympy.zip"
    later = [*on_demand.values(), sympy, *filter(_KEPT_ON_FIRST_USE.search, fetched)]
    at_the_start = sorted(_imported_by("page.js", app))
    manifest = {
        "runtime": f"../{folder}",
        "downloads": {name: len(fetched[name]) for name in large},
        "packages": packages,
        "onDemand": on_demand | {"pykin": "deferred.zip", "bs4": f"../{folder}decoder.zip"},
        "sympy": {"path": sympy, "size": len(fetched[sympy])},
        "drawer": {"runner": "drawer.zip", "libraries": f"../{folder}libraries.zip"},
        "startModules": at_the_start,
        "fonts": sorted(name for name in fetched if name.endswith(".woff2")),
        "posters": {name: "scene" if preset_setup(name).robot.flat else "solid" for name in NAMES},
        "firstPreset": DEFAULT,
        "offline": sorted({*fetched, "manifest.js"}.difference(later)),
    }
    app = app | {"manifest.js": f"export default {json.dumps(manifest)};\n".encode()}
    own = f"app-{fingerprint(app)}/"
    # Otherwise the browser learns of each module only when the one that imports it has arrived.
    preloads = "".join(f'<link rel="modulepreload" href="app/{name}">' for name in at_the_start)
    pages = pages | {"index.html": pages["index.html"].replace(b"<!-- modules -->", preloads.encode())}
    files = {folder + name: data for name, data in runtime.items()} | {own + k: v for k, v in app.items()}
    return files | {name: re.sub(rb'(?<=["/])app/', own.encode(), data) for name, data in pages.items()}


def _imported_by(first: str, app: Files) -> set[str]:
    """A module, and all that the browser loads with it."""
    found, waiting = set(), [first]
    while waiting:
        module = waiting.pop()
        if module not in found:
            found.add(module)
            paths = _STATIC_IMPORT.findall(app.get(module, b"").decode())
            waiting += [posixpath.normpath(f"{module}/../{path}") for path in paths]
    return found


def _python_of(wheels: list[Path]) -> bytes:
    return zipped(
        {name: data for wheel in wheels for name, data in unzipped(wheel).items() if name.endswith(".py")}
    )


def _split(package: bytes) -> Files:
    """What every start needs, what is fetched later, and what only runs a visitor's code."""
    files = unzipped(package)
    drawer = {name: files.pop(name) for name in list(files) if name.startswith("pykin/drawer/")}
    deferred = {name: files.pop(name) for name in list(files) if is_deferred(module_of(name))}
    parts = {"pykin.zip": files, "deferred.zip": deferred, "drawer.zip": drawer}
    return {name: solidly_zipped(part) for name, part in parts.items()}


def _without_jsdoc(script: bytes) -> bytes:
    """Its lines stay, empty, so that a stack trace has the source's line numbers."""
    return _JSDOC.sub(lambda comment: b"\n" * comment[0].count(b"\n"), script)


def _with_panels(markup: bytes) -> bytes:
    """With a region for each panel, in place of `<!-- panels -->`."""
    regions = "".join(f'<div data-region="{panel.name}"></div>' for panel in PANELS)
    return markup.replace(b"<!-- panels -->", regions.encode())


def _files_in(folder: Path, pattern: str) -> Files:
    paths = (path for path in folder.glob(pattern) if path.is_file() and path.suffix not in (".ts", ".pyc"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _libraries() -> Files:
    files = {f"pyodide/{name}": (MODULES / "pyodide" / name).read_bytes() for name in _PYODIDE}
    # The site has none of the packages that the lock file lists.
    lock = json.loads((MODULES / "pyodide/pyodide-lock.json").read_bytes()) | {"packages": {}}
    files["pyodide/pyodide-lock.json"] = json.dumps(lock).encode()
    for path in (MODULES / "@pyscript/core/dist").iterdir():
        if _PYSCRIPT.fullmatch(path.name):
            files[f"pyscript/{path.name}"] = path.read_bytes()
    files["draco.js"] = _as_module(MODULES / "three/examples/jsm/libs/draco/gltf/draco_decoder.js")
    files["plotly-3d.js"] = _as_module(MODULES / "plotly.js-gl3d-dist-min/plotly-gl3d.min.js")
    return files | {"plotly.js": _as_module(MODULES / "plotly.js-basic-dist-min/plotly-basic.min.js")}


def _as_module(script: Path) -> bytes:
    """As a module, a library cannot be mistaken for the copy of the page around an element."""
    return (
        b"const module = { exports: {} }, exports = {};\n%s\nexport default module.exports;\n"
        % script.read_bytes()
    )


def _typesetter() -> Files:
    """KaTeX, with the fonts that pykin's formulas use."""
    folder = MODULES / "katex/dist"
    fonts = [
        path
        for path in folder.glob("fonts/*.woff2")
        if re.search("Main-Regular|Math-Italic|SansSerif-Regular|Size", path.name)
    ]
    files = {
        "katex/katex.js": _as_module(folder / "katex.min.js"),
        "katex/katex.css": (folder / "katex.min.css").read_bytes(),
    }
    return files | {f"katex/fonts/{path.name}": path.read_bytes() for path in fonts}


def _write(files: Files) -> None:
    """Touches only what has changed, so that browsers keep the rest in their caches."""
    wanted = {name.partition("/")[0] for name in files}
    for path in SITE.glob("*"):
        if path.name not in wanted:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    for path in list(SITE.glob("manual/**/*.*")):
        if path.relative_to(SITE).as_posix() not in files:
            path.unlink()
    for name, data in files.items():
        path = Path(SITE, name)
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
