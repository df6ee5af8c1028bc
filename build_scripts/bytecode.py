"""The Python archives of the site, with what runs at every start compiled by the site's own Pyodide.

Compiling takes more of a cold start than anything else. Bytecode is larger than source, so modules that are
not imported at the start stay as source.
"""

import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from build_scripts.archives import Files, fingerprint, solidly_zipped, unzipped, zipped
from build_scripts.node import MODULES, run_node
from build_scripts.numpy_wheel import cache_folder

_PYODIDE = MODULES / "pyodide"
_RECIPE = [
    *(
        Path(__file__).with_name(name)
        for name in ("bytecode.py", "precompile.py", "precompile.mjs", "posters.py")
    ),
    _PYODIDE / "package.json",
]
# Headers, type stubs, build tools, and parts that neither pykin nor the rest of NumPy imports.
_UNUSED_NUMPY = re.compile(
    r"\.(pyi|pxd|h|c|a|rst|txt)$|lapack_lite|\.dist-info/|conftest|testutils|mypy_plugin|recfunctions|mrecords"
    r"|^numpy/(random|polynomial|fft|f2py|testing|distutils|_pyinstaller|ctypeslib|doc|matlib)[./]"
)
# These only give NumPy's compiled functions their docstrings.
_NUMPY_DOCSTRINGS = re.compile(r"/_add_newdocs\w*\.py$")
# The codecs of other countries and systems, which come with what decodes files.
_CODECS = r"encodings/(cp(?!437)|iso|mac_|koi8|euc|big5|gb|shift|kz|ptcp|tis|hp_|palm)\w*"
# What neither pykin, SymPy nor openpyxl imports. Pieces of it that do run at the start are kept.
_UNUSED_LIBRARY = re.compile(
    "({})[./]".format(
        "|".join(
            [
                # For a terminal or a programmer.
                "_pyrepl|argparse|bdb|cmd|code|compileall|cProfile|doctest|fileinput|gettext|modulefinder|optparse",
                "pdb|pickletools|profile|pstats|pyclbr|pydoc|rlcompleter|symtable|tabnanny|trace|unittest|zipapp",
                "asyncio/(__main__|tools)|json/tool|sysconfig/__main__",
                # Other formats.
                "configparser|dbm|plistlib|sqlite3|statistics|tarfile|tomllib|uuid|wave|xml/(dom|sax)|zoneinfo",
                _CODECS,
                # Networks, processes and other systems.
                "email|ftplib|http|imaplib|mailbox|poplib|smtplib|socketserver|urllib/r[a-z]+|wsgiref|xmlrpc",
                "asyncio/windows_[a-z]+|concurrent/interpreters|ctypes/macholib|multiprocessing",
                "concurrent/futures/(interpreter|process)|ctypes/_aix",
                "importlib/metadata|logging/(config|handlers)",
                # The interpreter has these built in.
                r"_collections_abc|_pydatetime|_pyio|codecs|importlib/_bootstrap\w*|ntpath|posixpath|runpy|site",
            ]
        )
    )
)
# A visitor's code may import the modules that are left out, except NumPy's build tools.
_IMPORTABLE = re.compile(r"(?!numpy/(f2py|distutils|_pyinstaller)/).*\.(py|so)$")
# What PyScript's own Python imports, beyond what Pyodide does.
_FOR_PYSCRIPT = ("asyncio", "base64", "html", "pyodide.ffi.wrappers", "pyodide.http", "shutil", "zipfile")
# SymPy, and what it imports only as it works.
_SYMPY = ("sympy", "sympy.codegen.ast", "sympy.sets.setexpr", "sympy.tensor.tensor")
_KEPT = 6


def runtime_archives(numpy: Path, package: Files) -> Files:
    """The standard library and NumPy, for a package with these sources, and the rest for a visitor's code."""
    named = re.findall(r"(?m)^(?:from|import) ([\w.]+)", b"\n".join(package.values()).decode())
    foreign = {name for name in named if name.partition(".")[0] in (*sys.stdlib_module_names, "numpy")}
    modules = sorted(foreign.union(_FOR_PYSCRIPT))

    def make() -> Files:
        sources = {name: data for name, data in unzipped(numpy).items() if not _UNUSED_NUMPY.search(name)}
        sources |= {name: b"" for name in sources if _NUMPY_DOCSTRINGS.search(name)}
        compiled = _compiled(sources, modules)
        library = unzipped(_PYODIDE / "python_stdlib.zip")
        whole = unzipped(numpy) | library
        library = {k: v for k, v in library.items() if k in compiled or not _UNUSED_LIBRARY.match(k)}
        rest = {
            k: v for k, v in whole.items() if k not in sources and k not in library and _IMPORTABLE.match(k)
        }
        return {
            "libraries.zip": solidly_zipped(rest),
            "numpy.zip": _with_bytecode(sources, compiled),
            "pyodide/python_stdlib.zip": _with_bytecode(library, compiled),
        }

    return cached("runtime", {numpy.name: " ".join(modules).encode()}, make)


def sympy_archive(wheels: list[Path]) -> Files:
    """What factoring loads of SymPy, as bytecode, and the source of the rest of those folders."""

    def make() -> Files:
        sources = {
            name: data for wheel in wheels for name, data in unzipped(wheel).items() if name.endswith(".py")
        }
        compiled = _compiled(sources, _SYMPY)
        folders = {name.rpartition("/")[0] for name in compiled}
        return {
            "sympy.zip": _with_bytecode(
                {k: v for k, v in sources.items() if k.rpartition("/")[0] in folders}, compiled
            )
        }

    return cached("algebra", {wheel.name: b"" for wheel in wheels}, make)


def decoder_archive(wheel: Path) -> Files:
    """The part of Beautiful Soup that turns bytes into text, and the codecs that the first download lacks."""

    def make() -> Files:
        soup, library = unzipped(wheel), unzipped(_PYODIDE / "python_stdlib.zip")
        sources = {name: soup[name] for name in ("bs4/dammit.py", "bs4/_typing.py")}
        # The page's Python is new enough to have all that they take from typing_extensions.
        sources = {name: data.replace(b"typing_extensions", b"typing") for name, data in sources.items()}
        sources |= {name: data for name, data in library.items() if re.match(_CODECS, name)}
        sources["bs4/__init__.py"] = b""
        compiled = _compiled(sources, ())
        return {"decoder.zip": solidly_zipped({f"{name}c": code for name, code in compiled.items()})}

    return cached("decoder", {wheel.name: b""}, make)


def package_archive(package: Files) -> Files:
    """The package as bytecode, but for the modules whose text is copied into generated code."""
    modules = {name: text for name, text in package.items() if "/programs/portable/" not in name}
    return cached("package", package, lambda: {"pykin.zip": _with_bytecode(package, _compiled(modules, ()))})


def _with_bytecode(files: Files, compiled: Files) -> bytes:
    return zipped(
        dict((f"{name}c", compiled[name]) if name in compiled else (name, files[name]) for name in files)
    )


def _compiled(sources: Files, modules: Iterable[str]) -> Files:
    """Bytecode by the name of its source: of all that importing `modules` loads, or else of `sources`."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "files.zip")
        archive.write_bytes(zipped(sources))
        run_node(Path(__file__).with_name("precompile.mjs"), archive, *modules)
        return unzipped(archive)


def cached(kind: str, ingredients: Files, make: Callable[[], Files]) -> Files:
    key = fingerprint(ingredients | {str(path.name): path.read_bytes() for path in _RECIPE})
    path = cache_folder() / f"{kind}-{key}.zip"
    if not path.exists():
        print(f"Compiling the {kind} for the browser", flush=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as whole:
            whole.write(zipped(make()))
        Path(whole.name).replace(path)
        for old in sorted(path.parent.glob(f"{kind}-*.zip"), key=lambda each: each.stat().st_mtime)[:-_KEPT]:
            old.unlink(missing_ok=True)
    return unzipped(path)
