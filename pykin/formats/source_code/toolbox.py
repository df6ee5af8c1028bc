"""The links of the Robotics Toolboxes for MATLAB and Python, whose angles are in radians."""

import re
from dataclasses import replace

from pykin.formats.source_code.nodes import UNKNOWN, Document, Node, sources_of
from pykin.formats.tables.columns import PARAMETERS
from pykin.inputs import InputError
from pykin.wording import quoted

ROBOTS = ("SerialLink", "DHRobot", "__init__")
_LINK = re.compile(r"(?:DH)?Link|(?:Revolute|Prismatic)(?:M?DH)?")
_VECTOR = ("theta", "d", "a", "alpha", "sigma", "offset")
_KINEMATIC = (*_VECTOR, "qlim", "flip", "jointtype", "mdh")
_OF_MOTORS = ("Jm", "G", "B", "Tc")
_DYNAMIC = ("m", "r", "I", *_OF_MOTORS)
_SWITCHES = {
    "mod(ified)?": ("mdh", "1"),
    "sta(ndard)?": ("mdh", "0"),
    "revolute": ("sigma", "R"),
    "prismatic": ("sigma", "P"),
    "flip": ("flip", "1"),
}


def is_link_name(name: str) -> bool:
    return bool(_LINK.fullmatch(name))


def is_link(node: Node, document: Document) -> bool:
    """Whether a call makes a toolbox's link.

    A class of the same name that takes its values in another way is the script's own.
    """
    if not is_link_name(node.call) or node.call in document.signatures:
        return False
    if not node.call.endswith("Link"):
        return True
    first = node.children[0] if node.children else node
    is_named = node.call == "DHLink" and first.key
    return bool(is_named or (first.is_vector and not first.key) or (first.is_string and not _has_label(node)))


def _has_label(node: Node) -> bool:
    word = node.children[0].text.lower()
    return word not in (*_KINEMATIC, "m") and not any(re.fullmatch(switch, word) for switch in _SWITCHES)


def as_links(matrix: Node) -> list[Node]:
    """The rows of a matrix that is given to `SerialLink`."""
    return [Node(row.line, children=(row,), call="Link", sources=row.sources) for row in matrix.children]


def link_cells(link: Node) -> tuple[dict[str, str], str]:
    """The cells of a toolbox's link, by heading, and its convention."""
    given = _parameters(link)
    texts = {name: str(value) for name, value in given.items()}
    kind = texts.get("jointtype", texts.get("sigma", "P" if link.call.startswith("Prismatic") else "R"))
    # MATLAB's Link('theta', …) with no 'd' is prismatic.
    if link.call == "Link" and "theta" in given and not {"d", "sigma", "jointtype"} & set(given):
        kind = "P"
    cells = {"type": kind}
    for name in (*PARAMETERS, "offset"):
        cells[name if name in ("a", "d") else f"{name} (rad)"] = texts.get(name, "0")
    # The toolboxes put the joint value in place of the joint's own parameter, and add only `offset`.
    own = "d" if kind.lower() in ("1", "p", "prismatic") else "theta (rad)"
    if cells[own].strip("0."):
        cells["note: replaced by the joint value"] = cells[own]
    cells[own] = "0"
    if texts.get("qlim", "") not in ("", "None"):
        is_pair = given["qlim"].is_vector and len(given["qlim"].children) == 2
        # Anything else is no pair, and is refused in its cell.
        ends = map(str, given["qlim"].children) if is_pair else [texts["qlim"]]
        cells |= dict(zip(("min (rad)", "max (rad)") if is_pair else ["limits (rad)"], ends, strict=True))
    if _is_on(texts.get("flip", "")):
        cells["direction"] = "-1"
    if "m" in given:
        cells |= _mass_cells(given)
    if set(_OF_MOTORS) & set(given):
        cells["note: friction and gears"] = ""
    is_modified = link.call.endswith("MDH") or _is_on(texts.get("mdh", ""))
    return cells, "modified" if is_modified else "standard"


def _mass_cells(given: dict[str, Node]) -> dict[str, str]:
    """The toolboxes put a centre that is not given at the frame's origin.

    They list xy, yz, xz in that order.
    """

    def entries(node: Node) -> list[str]:
        return (
            [entry for child in node.children for entry in entries(child)]
            if node.children and not node.call
            else [str(node)]
        )

    cells = {"mass": str(given["m"]), "centre": ", ".join(entries(given["r"])) if "r" in given else "0, 0, 0"}
    if "I" in given:
        moments = entries(given["I"])
        if len(moments) == 6:
            xx, yy, zz, xy, yz, xz = moments
            moments = [xx, xy, xz, xy, yy, yz, xz, yz, zz]
        cells["inertia"] = ", ".join(moments)
    return cells


def only_passes_on(link: Node, lists: frozenset[str]) -> bool:
    """Whether it takes an item from each of these lists and adds nothing, as `RevoluteDH(a=a[i], …)` does."""
    given = {name: value for name, value in _parameters(link).items() if name in (*_VECTOR, "qlim", "flip")}
    items = {name: value for name, value in given.items() if value.number != 0}
    are_items = all(value.call == UNKNOWN and value.origin for value in items.values())
    is_whole = len(items) == len(lists) and lists <= sources_of(items.values())
    return are_items and is_whole and "theta" not in items and not link.call.startswith("Prismatic")


def _is_on(text: str) -> bool:
    return text.lower() not in ("", "0", "false")


def _parameters(link: Node) -> dict[str, Node]:
    given: dict[str, Node] = {}
    in_order = ["d" if link.call.startswith("Revolute") else "theta", "a", "alpha", "offset", "qlim", "flip"]
    rest = list(link.children)
    while rest:
        argument = rest.pop(0)
        switch = next((pair for word, pair in _SWITCHES.items() if re.fullmatch(word, argument.text)), None)
        if argument.key:
            name, value = argument.key, argument
        elif argument.is_string and switch:
            name, value = switch[0], replace(argument, text=switch[1])
        elif argument.is_string and rest:
            name, value = argument.text, rest.pop(0)
        elif argument.is_vector and not given and 4 <= len(argument.children) <= len(_VECTOR):
            given |= dict(zip(_VECTOR, argument.children, strict=False))
            continue
        elif link.call.endswith("DH") and in_order:
            name, value = in_order.pop(0), argument
        else:
            name, value = str(argument), argument
        if name not in (*_KINEMATIC, *_DYNAMIC, "name"):
            raise InputError(
                f"Line {argument.line}", f"{quoted(name)} is not understood as a link's parameter."
            )
        given[name] = value
    return given
