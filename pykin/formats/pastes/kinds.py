"""Tells whether a text is laid out in columns, or is HTML, YAML or code, and gives its grid."""

import re
from dataclasses import replace

from pykin.formats.pastes.html_tables import is_html_table, plain_text
from pykin.formats.source_code.grids import grid_of
from pykin.formats.source_code.nodes import Document
from pykin.formats.source_code.rows import Found
from pykin.formats.source_code.statements import read_script
from pykin.formats.tables.columns import parameters_named
from pykin.formats.tables.grid.grids import MAX_LINES, Grid, stacked_grid, text_grid
from pykin.formats.tables.headerless import values_in
from pykin.inputs import InputError

# Ten times the longest model in the toolboxes.
MAX_SOURCE = 100_000
# A row of LaTeX or of a wiki, or the rule under a Markdown header.
_LAID_OUT = re.compile(r"(?m)\A\s*\{\||^[^&\n\"'%#]*&[^&\n]+&.*\\\\|^[ \t]*\|? ?:?---+:? ?\|")
_FRAME_LINE = re.compile(r"(?im)^[ \t]*(?:tool|base|tcp)(?::| ?=(?=.*\) *, *rpy)) *(?:(?:t|xyz) ?= ?)?\(.*")
_LABELLED_VALUES = re.compile(r"(?m)^([^\s:;][^:;\n]{0,30}):(?=[^;\n]{1,40};)")
_YAML_LINE = re.compile(r"\s*(?:-(?:\s|$)|[\"']?(?:[^\W\d]|/)[\w /*().\[\]-]{0,60}[\"']?:(?:\s|$)|---|%YAML)")
# A key with its values under it, a list's dash, a tag, an anchor, or a `deg(…)`.
_ONLY_YAML = re.compile(r"(?m):\s*?(?:#.*)?\n\s+\S|^\s*-\s|[:,\[]\s*[!&]\w|^\s*opw_")
_NEVER_YAML = re.compile(r"(?m)^\s*(?:[\w.]+\s*=(?!.*:\s)|(?:def|class|for|if) .*:$)")


def grid_in(text: str, document: Document | None, tables: list[Found]) -> Grid:
    """The `tables` that were found in its `document`, or else one that is laid out in columns."""
    if document and tables:
        return replace(grid_of(tables, document), text=text)
    try:
        return replace(_laid_out(plain_text(text) if is_html_table(text) else text), text=text)
    except InputError:
        if _is_too_long(text) and re.search(r"=\s*[\[{]|(?m:^\s*- \w+:)", text):
            problem = f"is past the limit of {MAX_SOURCE // 1000} kB or {MAX_LINES} lines for code and YAML."
            raise InputError("The text", f"{problem} Paste only its table.") from None
        raise


def _is_too_long(text: str) -> bool:
    return len(text) > MAX_SOURCE or text.count("\n") > MAX_LINES


def _laid_out(text: str) -> Grid:
    # A table on its side may have a colon after each heading, and semicolons between its values.
    if len(_LABELLED_VALUES.findall(text)) > 2:
        text = _LABELLED_VALUES.sub(r"\1;", text)
    return stacked_grid(text.split("\n", MAX_LINES)) or text_grid(text)


def document_of(text: str) -> Document | None:
    """The values in code or YAML. None for a text that is laid out in columns under a header."""
    if _is_too_long(text) or is_html_table(text):
        return None
    frames = [(at, line) for at, line in enumerate(text.split("\n"), 1) if _FRAME_LINE.match(line)]
    text = _FRAME_LINE.sub("", text)
    lines = [line for line in text.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    if _LAID_OUT.search(text) or _has_columns(lines):
        return None
    if not _is_yaml(lines):
        return replace(read_script(text), frames=frames)
    # In the page, this is what fetches PyYAML.
    from pykin.formats.source_code.yaml_documents import read_yaml  # door

    return replace(read_yaml(text), frames=frames)


def _is_yaml(lines: list[str]) -> bool:
    """Whether the lines are YAML.

    Lines of the form `a: [0, 1]` alone are read as code, which needs no download.
    """
    text = "\n".join(lines)
    if not lines or not _YAML_LINE.match(lines[0]) or _NEVER_YAML.search(text):
        return False
    outside = re.sub(r"\[[^\[\]]*\]|\{[^{}]*\}", "", text).split("\n")
    keyed = sum(bool(_YAML_LINE.match(line)) for line in outside)
    return bool(_ONLY_YAML.search(text)) and (2 * keyed > len(outside) or bool(re.search(r":\s*\[", text)))


def _has_columns(lines: list[str]) -> bool:
    """Whether a bare header has a row of bare values under it."""
    cells = [re.split(r"[\s,;|&│]+", line.strip()[:1000]) for line in lines]
    for at, line in enumerate(lines):
        if (
            not re.search(
                r"""^\s*(?:%|//|[/(]?\*|- |--)|[=:'"]|\{ |[)}];|\{$|\b(?:double|float|syms)\b""", line
            )
            and parameters_named(cells[at]) > 2
        ):
            below = zip(lines[at + 1 : at + 4], cells[at + 1 : at + 4], strict=True)
            if any(
                values_in(row) and not re.match(r"[^=]*=\s*[\w.(]*[\[{(]|\s*[\[{(]", text)
                for text, row in below
            ):
                return True
    return False
