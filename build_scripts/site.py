"""Assembles the static site in pykin/site, where the wheel and `pykin serve` find it."""

import io
import json
import re
import zipfile
from pathlib import Path

from build_scripts.environment import ROOT
from build_scripts.node import MODULES, install_packages
from build_scripts.notices import notices
from build_scripts.numpy_wheel import numpy_wheel
from build_scripts.pure_wheels import joined, workbook_wheels

PACKAGE = ROOT / "pykin"
SITE = PACKAGE / "site"

_PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")
# PyScript's core, and the plugins that it always loads. Its editor and terminal themselves are left out.
_PYSCRIPT = re.compile(
    r"(core|deprecations-manager|donkey|error|py-editor|py-game|py-terminal)(-[\w-]{8})?\.js"
)
_PACKAGES = ("vendor/numpy.zip", "pykin.zip")
_ON_DEMAND = {"openpyxl": "vendor/openpyxl.zip"}
_LARGE = ("vendor/pyodide/pyodide.asm.wasm", "vendor/pyodide/python_stdlib.zip", *_PACKAGES)


def build_site(*, tools: bool = False) -> None:
    install_packages(tools=tools)
    numpy = numpy_wheel(MODULES / "pyodide")
    copies = {path.name: path for path in (ROOT / "web").iterdir() if path.is_file() and path.suffix != ".ts"}
    copies |= {f"vendor/pyodide/{name}": MODULES / "pyodide" / name for name in _PYODIDE}
    for path in (MODULES / "@pyscript/core/dist").iterdir():
        if _PYSCRIPT.fullmatch(path.name):
            copies[f"vendor/pyscript/{path.name}"] = path
    copies["vendor/plotly.js"] = MODULES / "plotly.js-gl3d-dist-min/plotly-gl3d.min.js"
    copies["vendor/morphdom.js"] = MODULES / "morphdom/dist/morphdom-esm.js"
    copies["vendor/numpy.zip"] = numpy

    files = {name: path.read_bytes() for name, path in copies.items()}
    files["pykin.zip"] = _package_archive()
    workbooks = workbook_wheels()
    files[_ON_DEMAND["openpyxl"]] = joined(workbooks)
    files["notices.txt"] = notices([numpy, *workbooks]).encode("utf-8-sig")
    manifest = {
        "downloads": {name: len(files[name]) for name in _LARGE},
        "packages": _PACKAGES,
        "onDemand": _ON_DEMAND,
    }
    files["manifest.js"] = f"export default {json.dumps(manifest)};\n".encode()
    _write(files)


def _package_archive() -> bytes:
    """pykin's source and presets, with no dates, so that the same source gives the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path in sorted(PACKAGE.rglob("*")):
            if path.suffix in (".py", ".json") and not path.is_relative_to(SITE):
                entry = zipfile.ZipInfo(path.relative_to(ROOT).as_posix())
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _write(files: dict[str, bytes]) -> None:
    """Touches only what has changed, so that browsers keep the rest in their caches."""
    for path in SITE.rglob("*"):
        if path.is_file() and path.relative_to(SITE).as_posix() not in files:
            path.unlink()
    for name, data in files.items():
        path = Path(SITE, name)
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
