"""The parts of a table of waypoints, and of the controls around it, that all mechanisms have."""

from collections.abc import Sequence
from typing import Any

from pykin.app import widgets as w

ADD = w.button("waypoint.add", "+ Waypoint", "Add the present pose as a waypoint")


def duration_field(seconds: float) -> w.Widget:
    return w.field("motion.duration", "Duration", f"{seconds:.9g}", "s", label="Duration")


def export_fields(rate: float) -> list[w.Widget]:
    return [
        w.field("motion.rate", "Sample rate", f"{rate:.9g}", "Hz", label="Sample at"),
        w.button("export.samples.here", "Save as CSV"),
    ]


def choice(index: int, name: str, editing: int | None) -> w.Widget:
    return w.radio("waypoint.editing", str(index), f"{index + 1} {name}".strip(), index == editing)


def cell(index: int, key: str, name: str, text: str, unit: str = "") -> w.Widget:
    return w.group("cell", w.field(f"waypoint.{key}.{index}", f"Waypoint {index + 1} {name}", text, unit))


def buttons(index: int) -> w.Widget:
    return w.group(
        "buttons",
        w.button(f"waypoint.up.{index}", "↑", f"Move waypoint {index + 1} earlier"),
        w.button(f"waypoint.down.{index}", "↓", f"Move waypoint {index + 1} later"),
        w.button(f"waypoint.remove.{index}", "×", f"Remove waypoint {index + 1}"),
    )


def view(
    columns: Sequence[str], rows: list[list[w.Widget]], adding: bool, editing: int | None
) -> list[w.Widget]:
    """`columns` are those between the time and the buttons."""
    controls = w.group(
        "line",
        w.checkbox("waypoint.adding", "A click in the scene adds a waypoint", adding),
        None if editing is None else w.button("waypoint.editing.none", f"Done editing {editing + 1}"),
        w.button("waypoint.clear", "Clear", "Clear all waypoints"),
        w.note("Add another to go to.") if len(rows) == 1 else None,
    )
    return (
        [controls, w.table("Waypoints", ["Edit", "Time (s)", *columns, ""], rows, "editor")] if rows else []
    )


def swap(items: list[Any], index: int, direction: str, editing: int | None) -> int | None:
    """Swaps an item with the one "up" or "down" from it, and returns where the one being edited now is."""
    other = min(max(index + (1 if direction == "down" else -1), 0), len(items) - 1)
    items[index], items[other] = items[other], items[index]
    return other if editing == index else index if editing == other else editing
