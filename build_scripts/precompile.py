"""Runs in Pyodide, because bytecode suits only the Python that made it."""

import ast
import importlib.util
import marshal
import re
import sys
import zipfile

_PLACE = "/unpacked"
# The flags of a .pyc file that is never held against a source, and the hash that it then has no use for.
_UNCHECKED = b"\x01" + bytes(11)


def replace_with_bytecode(path: str, *modules: str) -> None:
    with zipfile.ZipFile(path) as archive:
        sources = {name: archive.read(name) for name in archive.namelist() if name.endswith(".py")}
        archive.extractall(_PLACE)
    if modules:
        sys.path.append(_PLACE)
        for module in modules:
            importlib.import_module(module)
        with zipfile.ZipFile(next(each for each in sys.path if each.endswith(".zip"))) as library:
            sources |= {name: library.read(name) for name in library.namelist() if name.endswith(".py")}
        # A frozen module is part of the interpreter, and its file is never read.
        origins = (
            getattr(getattr(module, "__spec__", None), "origin", "") or "" for module in sys.modules.values()
        )
        loaded = {origin.rpartition(".zip/")[2].removeprefix(f"{_PLACE}/") for origin in origins}
        sources = {name: source for name, source in sources.items() if name in loaded}
    with zipfile.ZipFile(path, "w") as archive:
        for name, source in sorted(sources.items()):
            tree = _quicker_to_import(source) if name.startswith("pykin/") else source
            code = compile(tree, name, "exec", dont_inherit=True, optimize=_optimisation(name))
            archive.writestr(name, importlib.util.MAGIC_NUMBER + _UNCHECKED + marshal.dumps(code))


def _optimisation(name: str) -> int:
    """Level 2 drops docstrings, but Pyodide reads its own, and `help` in the drawer reads pykin's."""
    if "pyodide" in name:
        return 0
    return 1 if name.startswith(("pykin/api/", "pykin/drawer/")) else 2


def _quicker_to_import(source: bytes) -> ast.Module:
    """One of pykin's modules without what only a type checker reads.

    That is the annotations of its functions and its variables, and the imports that only those use.
    Each dataclass gets a token docstring, since one that has none takes long to write its own.
    """
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.ClassDef) and any(
            "dataclass" in ast.dump(each) for each in node.decorator_list
        ):
            node.body += ast.parse("__doc__ = '-'").body
    tree.body = [_without_annotation(statement) for statement in tree.body]
    _drop_unused_imports(tree)
    return tree


def _without_annotation(statement: ast.stmt) -> ast.stmt:
    if isinstance(statement, ast.AnnAssign) and statement.value:
        return ast.copy_location(ast.Assign([statement.target], statement.value), statement)
    return statement


def _drop_unused_imports(module: ast.Module) -> None:
    """A name is in use if a string has it too, as in `__all__` or in a field's quoted type."""
    nodes = list(ast.walk(module))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            used.update(re.findall(r"\w+", node.value))
    for statement in list(module.body):
        if isinstance(statement, ast.ImportFrom) and statement.module != "__future__":
            # `import name as name` passes a name on to other modules.
            statement.names = [alias for alias in statement.names if alias.asname or alias.name in used]
            if not statement.names:
                module.body.remove(statement)
