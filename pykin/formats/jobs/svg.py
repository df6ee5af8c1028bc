"""The outlines of an SVG drawing, in millimetres with y up."""

import io
from collections.abc import Iterator
from functools import cache
from typing import Any
from xml.etree import ElementTree

import numpy as np

from pykin.arrays import Complexes
from pykin.formats.jobs.strokes import FLATNESS, simplified
from pykin.inputs import InputError
from pykin.routes.path import MAX_POINTS, check_count
from pykin.wording import counted

_MILLIMETRES_PER_PIXEL = 25.4 / 96
# A curve is first cut into so many lines. A file may have so many elements, and so many lines and curves.
_STEPS, _MOST_ELEMENTS, _MOST_SEGMENTS = 96, MAX_POINTS, 4 * MAX_POINTS


def read_svg(text: str, name: str) -> tuple[list[Complexes], list[str]]:
    """The strokes, with the drawing's lower left corner at the origin; and notes on what is left out."""
    import svgelements as svg  # door

    try:
        root = ElementTree.fromstring(text.lstrip())
        if _elements_in(root) > _MOST_ELEMENTS:
            raise InputError(name, f"has over {_MOST_ELEMENTS:,} elements, counting each repeat.")
        _set_templates_aside(root)
        every = svg.SVG.parse(io.BytesIO(ElementTree.tostring(root)), on_error="raise").elements()
        paths = [
            abs(svg.Path(each)) for each in every if isinstance(each, svg.Shape) and _is_seen(each.values)
        ]
        if sum(map(len, paths)) > _MOST_SEGMENTS:
            raise InputError(name, f"has over {_MOST_SEGMENTS:,} lines and curves. Simplify it first.")
        strokes = [each.conj() * _MILLIMETRES_PER_PIXEL for path in paths for each in _strokes_of(path, svg)]
    except InputError:
        raise
    except Exception:  # svgelements lets through whatever its parsing raises.
        raise InputError(name, "cannot be read as SVG. It may be damaged or cut short.") from None
    others = sum(tag.tag.rpartition("}")[2] in ("text", "image", "flowRoot") for tag in root.iter())
    advice = "Convert text to paths first, or type it on the Motion tab."
    points = np.concatenate([np.empty(0, complex), *strokes])
    if not (
        len(points)
        and np.isfinite(points).all()
        and (extent := max(np.ptp(points.real), np.ptp(points.imag)))
    ):
        raise InputError(name, f"has no lines to draw. {advice * bool(others)}".rstrip())
    corner = complex(points.real.min(), points.imag.min())
    strokes = [simplified(each - corner, FLATNESS * extent) for each in strokes]
    check_count(sum(map(len, strokes)), name)
    return strokes, [
        f"It leaves out {counted(others, 'text or picture', 'texts or pictures')}. {advice}"
    ] * bool(others)


def _set_templates_aside(root: ElementTree.Element) -> None:
    """Puts into <defs> what is never drawn by itself. svgelements would draw it."""
    for parent in list(root.iter()):
        for index, child in enumerate(parent):
            space, brace, tag = child.tag.rpartition("}")
            if tag in ("symbol", "marker", "mask"):
                parent[index] = ElementTree.Element(f"{space}{brace}defs")
                parent[index].append(child)


def _is_seen(style: dict[str, str]) -> bool:
    return style.get("visibility") not in ("hidden", "collapse") and style.get("opacity") not in ("0", "0.0")


def _elements_in(root: ElementTree.Element) -> int:
    """How many elements are drawn. A few lines that each use another twice can ask for billions."""
    by_address = {f"#{each.get('id')}": each for each in root.iter()}

    @cache
    def count(element: ElementTree.Element) -> int:
        used = [by_address[to] for key, to in element.items() if key.endswith("href") and to in by_address]
        return 1 + sum(map(count, [*element, *used]))

    return count(root)


def _strokes_of(path: Any, svg: Any) -> Iterator[Complexes]:
    shares, stroke = np.linspace(0, 1, _STEPS + 1)[1:], list[complex]()
    for segment in path:
        if isinstance(segment, svg.Move):
            yield from [np.array(stroke)] if stroke[1:] else ()
            stroke = []
        if isinstance(segment, svg.Curve):
            stroke += (np.asarray(segment.npoint(shares), float) @ [1, 1j]).tolist()
        else:
            stroke.append(complex(segment.end.x, segment.end.y))
    yield from [np.array(stroke)] if stroke[1:] else ()
