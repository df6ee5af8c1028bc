"""How the tables that pykin exports are recognised. Nothing in them is in doubt."""

import re

from pykin.formats.tables.grid.grids import Grid
from pykin.serial.dh import Convention

# A LaTeX table's caption, which may also hold any title, such as "Craig's arm".
OWN_CAPTION = re.compile(r"([Ss]tandard|[Mm]odified) Denavit--Hartenberg parameters\.")
# The header of a CSV file, and of the table that is copied from a URDF arm. Stored files have no other sign
# of their convention than the (i-1) of a modified one.
_OWN_HEADER = re.compile(
    r"i,type,a(?P<previous>\(i-1\)|)(?P<length> \(\w+\)|),alpha(?P=previous) (?P<angle>\((deg|rad)\)),"
    r"d(?P=length),theta (?P=angle)"
    r"(,min)?(,max)?(,name)?(,follows,multiplier)?(,max velocity)?(,max effort)?"
    r"(,(mass|motor mass|centre [xyz]|I[xyz]{2})( \(\S+\))?)*(,convention)?"
    r"|name,type,aᵢ \(m\),αᵢ \((°|rad)\),dᵢ \(m\),θᵢ \((°|rad)\)"
)


def has_own_header(grid: Grid) -> bool:
    """Whether the table has an export's headings, and under them its types and plain numbers."""
    return bool(_OWN_HEADER.fullmatch(",".join(grid.header))) and all(
        re.fullmatch(r"[RPF]( [-+0-9.,eE]+){4}", " ".join(row[1:6])) for _, row in grid.rows
    )


def has_own_caption(grid: Grid) -> bool:
    return any(OWN_CAPTION.search(text) for _, text in grid.remarks)


def own_convention(grid: Grid) -> Convention | None:
    """The convention of a table that pykin wrote, and None for any other."""
    captions = [found[1].lower() for _, text in grid.remarks if (found := OWN_CAPTION.search(text))]
    if "modified" in captions:
        return "modified"
    # A title above an export's header is the user's own, and may name either convention.
    return "standard" if captions or (has_own_header(grid) and not grid.remarks) else None
