"""The list of obstacles and work frames on the Workspace tab, and the fields of the one that is chosen."""

import math
import re
from collections.abc import Sequence

from pykin.app import widgets as w
from pykin.app.cell import adding, rules
from pykin.app.cell.changing import kept_clear, placed, renamed, selecting, with_obstacle, without
from pykin.app.effects import Edited, Outcome
from pykin.app.screen import Screen
from pykin.fields.plain import NAME
from pykin.geometry.transforms import Placement, inverse
from pykin.inputs import InputError
from pykin.scene.cell.drawing import colour_of
from pykin.scene.cell.handles import Thing, things_of
from pykin.scene.cell.model import doubts
from pykin.setups.cell.obstacles import TOOL, Obstacle, check_polygon
from pykin.setups.setup import ArmSetup
from pykin.setups.task.plan import above_zero
from pykin.text.quantities import PLAIN
from pykin.wording import quoted

_COORDINATES = ("x", "y", "z", "roll", "pitch", "yaw")
# Each shape's dimensions: the widths that one sets, and what it is multiplied by to give them.
_Dimensions = dict[str, tuple[tuple[int, ...], int]]
_ROUND: _Dimensions = {"radius": ((0, 1), 2), "length": ((2,), 1)}
_DIMENSIONS: dict[str, _Dimensions] = {
    "box": {"length": ((0,), 1), "width": ((1,), 1), "height": ((2,), 1)},
    "cylinder": _ROUND,
    "capsule": _ROUND,
    "sphere": {"radius": ((0, 1, 2), 2)},
}


def view(setup: ArmSetup, screen: Screen) -> list[w.Widget]:
    things, selected = things_of(setup), setup.view.cell.selected
    choices = [
        w.radio(
            "cell.select",
            each.name,
            each.name,
            each.name == selected,
            colour_of(setup, each.name) if each.obstacle else "",
        )
        for each in things
    ]
    widgets: list[w.Widget] = [w.group("line things", *choices)] if choices else []
    for index, thing in enumerate(things):
        if thing.name == selected:
            widgets.append(w.group("thing", *_fields(setup, index, thing)))
    return [*widgets, *(w.note(doubt, "warning") for doubt in doubts(setup)), rules.fold(setup, screen)]


def _shown_coordinates(setup: ArmSetup, thing: Thing) -> Sequence[str]:
    if thing.shape == "floor":
        return ["y" if setup.robot.flat else "z"]
    if setup.robot.flat:
        return ["x", "y"] if thing.shape == "sphere" else ["x", "y", "yaw"]
    return _COORDINATES[: 3 if thing.shape == "sphere" else 6]


def _fields(setup: ArmSetup, index: int, thing: Thing) -> list[w.Widget]:
    """A field's id has the thing's index, since its text may arrive just after another has been chosen."""
    values, place = dict(zip(_COORDINATES, (*thing.origin.xyz, *thing.origin.rpy), strict=True)), []
    for name in _shown_coordinates(setup, thing):
        kind, label = setup.display.parameter(name), "φ" if name == "yaw" and setup.robot.flat else name
        text = kind.editable(values[name])
        place.append(
            w.field(f"cell.place.{index}.{name}", f"{thing.name} {name}", text, kind.unit, label=label)
        )
    heading = w.group(
        "line",
        w.field(f"cell.name.{index}", "Name", thing.name, words=True),
        _frame_menu(setup, index, thing.obstacle) if thing.obstacle else None,
        w.button(f"cell.remove.{index}", "Remove", f"Remove {thing.name}"),
        w.button("cell.select.none", "Done", f"Done editing {thing.name}"),
    )
    if not thing.obstacle:
        is_used = setup.cell.target_frame == thing.name
        used = w.checkbox(f"cell.targets.{index}", "Give the target and the waypoints in this frame", is_used)
        return [heading, w.group("coordinates", *place), used]
    return [heading, w.group("coordinates", *place), *_size_fields(setup, index, thing.obstacle)]


def _frames_for(setup: ArmSetup, obstacle: Obstacle) -> dict[str, str]:
    frames = {"": "In the world"} | {name: f"In {name}" for name, _ in setup.cell.frames}
    return frames | ({TOOL: "On the tool"} if obstacle.shape in _DIMENSIONS else {})


def _frame_menu(setup: ArmSetup, index: int, obstacle: Obstacle) -> w.Widget | None:
    frames = _frames_for(setup, obstacle)
    return (
        w.select(f"cell.frame.{index}", f"{obstacle.name} frame", obstacle.frame, frames)
        if len(frames) > 1
        else None
    )


def _size_fields(setup: ArmSetup, index: int, obstacle: Obstacle) -> list[w.Widget]:
    length = setup.display.length
    if obstacle.shape == "polygon":
        text = "\n".join(f"{length.editable(z.real)}  {length.editable(z.imag)}" for z in obstacle.points)
        hint = w.note("Each line has a corner's x and y, from the polygon's own origin.")
        return [w.lines(f"cell.corners.{index}", f"{obstacle.name} corners", text), hint]
    if obstacle.shape == "mesh":
        scale = abs(obstacle.size[0])
        units = {repr(each): f"The file is in {unit}" for unit, each in adding.scales_of_units(setup).items()}
        chosen = next((each for each in units if math.isclose(float(each), scale)), "")
        menu = w.select(
            f"cell.scale.{index}.unit",
            "Unit of the file",
            chosen,
            units if chosen else {"": "Scaled"} | units,
        )
        scale_field = w.field(
            f"cell.scale.{index}", f"{obstacle.name} scale", PLAIN.editable(scale), label="Scale"
        )
        return [w.group("line", menu, scale_field)]
    fields = [
        w.field(
            f"cell.size.{index}.{name}",
            f"{obstacle.name} {name}",
            length.editable(obstacle.size[axes[0]] / factor),
            length.unit,
            label=name,
        )
        for name, (axes, factor) in _DIMENSIONS.get(obstacle.shape, {}).items()
        if not (setup.robot.flat and axes == (2,))
    ]
    return [w.group("coordinates", *fields)] if fields else []


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    what, things = path[0], things_of(setup)
    if what == "add":
        return adding.added(setup, path[1])
    if what == "select":
        return selecting(setup, text)
    if what in rules.EDITS:
        return kept_clear(setup, Edited(rules.edit(setup, path, text)))
    if int(path[1]) >= len(things):
        return setup
    thing = things[int(path[1])]
    if what == "remove":
        return Edited(without(setup, thing.name), f"{quoted(thing.name)} removed.")
    if what == "name":
        return renamed(setup, thing.name, _new_name(setup, thing, text))
    if what == "targets":
        return setup.with_cell(target_frame=thing.name if text else "")
    if what == "place":
        values = [*thing.origin.xyz, *thing.origin.rpy]
        values[_COORDINATES.index(path[2])] = setup.display.parameter(path[2]).read(
            text, f"{thing.name} {path[2]}"
        )
        return kept_clear(setup, placed(setup, thing, Placement(tuple(values[:3]), tuple(values[3:]))))
    if not thing.obstacle:
        return setup
    return kept_clear(setup, Edited(_reshaped(setup, thing, thing.obstacle, path, text)))


def _new_name(setup: ArmSetup, thing: Thing, text: str) -> str:
    name = NAME.read(text.strip(), "Name")
    if not name:
        raise InputError("Name", "cannot be empty, since collisions are told by it.")
    if name != thing.name and (name in setup.cell.names or (name == TOOL and not thing.obstacle)):
        raise InputError("Name", f"there is something called {quoted(name)} already.")
    return name


def _reshaped(setup: ArmSetup, thing: Thing, obstacle: Obstacle, path: Sequence[str], text: str) -> ArmSetup:
    match path:
        case ["frame", _] if text in _frames_for(setup, obstacle):
            in_frame = with_obstacle(setup, obstacle, frame=text)
            frame = next(each for each in things_of(in_frame) if each.name == thing.name).T_world_frame
            # It stays where it is, unless it is put on the tool, which may be far from it.
            origin = (
                Placement() if text == TOOL else Placement.of((inverse(frame) @ thing.pose).round(12) + 0.0)
            )
            return with_obstacle(setup, obstacle, frame=text, origin=origin)
        case ["size", _, name] if name in _DIMENSIONS.get(obstacle.shape, {}):
            (axes, factor), where = _DIMENSIONS[obstacle.shape][name], f"{obstacle.name} {name}"
            width = factor * above_zero(setup.display.length.read(text, where), where)
            return with_obstacle(
                setup, obstacle, size=tuple(width if i in axes else x for i, x in enumerate(obstacle.size))
            )
        case ["scale", *_] if obstacle.shape == "mesh" and (text or len(path) == 2):
            scale = above_zero(PLAIN.read(text, f"{obstacle.name} scale"), f"{obstacle.name} scale")
            return with_obstacle(
                setup, obstacle, size=tuple(x * scale / abs(obstacle.size[0]) for x in obstacle.size)
            )
        case ["corners", _] if obstacle.shape == "polygon":
            return with_obstacle(setup, obstacle, points=_corners(setup, text, f"{obstacle.name} corners"))
    return setup


def _corners(setup: ArmSetup, text: str, where: str) -> tuple[complex, ...]:
    """The corners in lines such as "0.5 1", "(0.5, 1)" or "0,5; 1"."""
    corners = []
    for number, line in enumerate(text.splitlines(), 1):
        plain = line.strip().rstrip(",;").strip("()[] ")
        words = re.split(r"\s*;\s*|\s*,\s+|\s+", plain) if re.search(r"[;\s]", plain) else plain.split(",")
        if plain and len(words) != 2:
            raise InputError(where, f"line {number} must have two numbers, an x and a y.")
        if plain:
            corners.append(
                complex(*(setup.display.length.read(word, f"{where}, line {number}") for word in words))
            )
    if corners[1:] and corners[0] == corners[-1]:
        corners.pop()
    check_polygon(corners, where)
    return tuple(corners)
