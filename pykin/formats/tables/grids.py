"""Text or a workbook as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from pykin.formats.tables.columns import parameters_named
from pykin.inputs import InputError
from pykin.wording import quoted

# Far more than a table of 64 rows needs, with its title, notes and blank lines.
MAX_LINES, MAX_COLUMNS = 2000, 64
_HEADER_WITHIN = 50
_MAX_UNPACKED = 20_000_000
_DELIMITERS = ("\t", ";", ",", "|", "&", " ")
_WANTED = "A DH table needs a header row that names its columns: a, alpha, d and theta, in any order."


@dataclass(frozen=True)
class Grid:
    """A header and the rows after it, each with its line number. `title` is whatever came before."""

    title: str
    header: list[str]
    header_line: int
    rows: list[tuple[int, list[str]]]
    delimiter: str = ""


def text_grid(text: str) -> Grid:
    lines = text.split("\n", MAX_LINES)
    grids = (_grid(_split(lines[:_HEADER_WITHIN], delimiter), delimiter) for delimiter in _DELIMITERS)
    best = max(filter(None, grids), key=lambda grid: parameters_named(grid.header), default=None)
    if not best:
        number, first = next(((i, line) for i, line in enumerate(lines, 1) if line.strip()), (1, ""))
        raise InputError(
            f"Line {number}", f"{quoted(first)} does not start a setup, a URDF or a DH table. {_WANTED}"
        )
    if len(lines) > MAX_LINES and lines.pop().strip(" \t\n;,"):
        raise InputError(f"Line {MAX_LINES + 1}", f"is past the limit of {MAX_LINES} lines for a DH table.")
    return _grid(_split(lines, best.delimiter), best.delimiter) or best


def _split(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        for number, line in enumerate(lines, 1):
            # Spaces around a sign, or before a unit in brackets, are inside a cell.
            yield number, re.sub(r" ?([-+−*/]) | (?=[(\[°])", r"\1", " ".join(line.split())).split()
        return
    reader = csv.reader(
        (line.removesuffix("\\\\") + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True
    )
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error:
        raise InputError(f"Line {reader.line_num}", "is far too long for a row of a DH table.") from None


def _grid(rows: Iterable[tuple[int, list[str]]], delimiter: str = "") -> Grid | None:
    """The header is the row, near the top, that names the most parameters."""
    trimmed = [(number, [" ".join(cell.split()) for cell in cells[:MAX_COLUMNS]]) for number, cells in rows]
    scores = [parameters_named(cells) for _, cells in trimmed[:_HEADER_WITHIN]]
    if max(scores, default=0) < 2:
        return None
    at = scores.index(max(scores))
    title = " ".join(cell for _, cells in trimmed[:at] for cell in cells)
    return Grid(
        title, trimmed[at][1], trimmed[at][0], [row for row in trimmed[at + 1 :] if any(row[1])], delimiter
    )


def workbook_grid(data: bytes) -> Grid:
    """The table on the first sheet that has one."""
    import openpyxl

    def sheets(values_only: bool) -> list[list[tuple[object, ...]]]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values_only)
        window = {"min_row": 1, "min_col": 1, "max_col": MAX_COLUMNS}
        for sheet in book.worksheets:
            sheet.reset_dimensions()
        return [
            list(islice(sheet.iter_rows(values_only=True, **window), MAX_LINES))
            for sheet in book.worksheets[:20]
        ]

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        with warnings.catch_warnings(action="ignore"):
            both = list(zip(sheets(True), sheets(False), strict=True)) if unpacked <= _MAX_UNPACKED else None
    except Exception:  # openpyxl lets through whatever its parsers raise.
        raise InputError(
            "Workbook", "is damaged, or is not an .xlsx file. Save it again as .xlsx or CSV."
        ) from None
    if both is None:
        raise InputError("Workbook", "unpacks to over 20 MB. Copy the table into a workbook of its own.")
    for values, formulas in both:
        rows = (list(map(_cell_text, *pair)) for pair in zip(values, formulas, strict=True))
        if grid := _grid(enumerate(rows, 1)):
            return grid
    raise InputError("Workbook, cell A1", f"no sheet holds a DH table. {_WANTED}")


def _cell_text(value: object, formula: object) -> str:
    """A formula that was never calculated, as in a generated file, is read as arithmetic."""
    if value is None and isinstance(formula, str):
        return f"={formula.lstrip('=')}"
    return "" if value is None else str(value)
