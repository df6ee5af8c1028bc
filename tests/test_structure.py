"""The shape of the source. import-linter holds its layers, and lists the deferred packages and doors."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

import grimp
import pytest

from build_scripts.environment import ROOT
from build_scripts.sources import DEFERRAL, is_deferred, is_for_the_page, module_of

# Libraries that the page fetches apart, or that need not be installed, and the modules that need those.
# The sandbox of an exercise lacks all that `pykin.drawer.names` imports.
FETCHED_APART = (
    "pykin.drawer.names",
    "svgelements",
    "bs4",
    "openpyxl",
    "plotly",
    "trimesh",
    "pykin.explain.algebra",
    "pykin.formats.packages.yaml_files",
    "pykin.formats.source_code.yaml_documents",
)
SOURCES = [
    path.relative_to(ROOT)
    for pattern in ("pykin/**/*.py", "build_scripts/**/*.py", "web/**/*.js")
    for path in ROOT.glob(pattern)
    if not path.is_relative_to(ROOT / "pykin/site")
]


@pytest.fixture(scope="module")
def graph():
    return grimp.build_graph("pykin", "build_scripts", cache_dir=None)


@pytest.fixture(scope="module")
def in_functions(graph):
    """The text of each import inside a function, by its module and its line."""
    found = {}
    for path in (path for path in SOURCES if path.parts[0] == "pykin"):
        text = (ROOT / path).read_text("utf-8")
        for function in (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)):
            for node in ast.walk(function):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    found[module_of(path.as_posix()), node.lineno] = text.split("\n")[node.lineno - 1].strip()
    return found


def test_no_folder_has_over_20_modules():
    counts = Counter(path.parent for path in SOURCES if path.name != "__init__.py")
    assert len(counts) > 50
    assert {folder: count for folder, count in counts.items() if count > 20} == {}


def test_no_modules_import_each_other_even_inside_functions(graph):
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    imports["pykin.app.tabs"] |= graph.find_matching_modules("pykin.app.*.tab")
    # Its CycleError names the modules.
    assert len(list(TopologicalSorter(imports).static_order())) > 500


def test_the_first_download_imports_what_is_deferred_only_inside_functions(graph, in_functions):
    first = [
        name for name in graph.find_descendants("pykin") if is_for_the_page(name) and not is_deferred(name)
    ]
    doors = {
        (importer, imported, details["line_number"])
        for importer in first
        for imported in filter(is_deferred, graph.find_modules_directly_imported_by(importer))
        for details in graph.get_import_details(importer=importer, imported=imported)
    }
    assert {f"{importer} -> {imported}" for importer, imported, _ in doors} == set(
        DEFERRAL["ignored_imports"]
    )
    assert [(importer, line) for importer, _, line in doors if (importer, line) not in in_functions] == []


def test_every_import_inside_a_function_is_a_marked_door(in_functions):
    def is_door(module, line):
        words = line.split()
        names = [words[1], f"{words[1]}.{words[3]}"] if words[0] == "from" else [words[1]]
        is_apart = any(name.startswith(FETCHED_APART) for name in names)
        return line.endswith("# door") and (
            is_apart or (not is_deferred(module) and any(map(is_deferred, names)))
        )

    assert in_functions
    assert [(module, line) for (module, _), line in in_functions.items() if not is_door(module, line)] == []
