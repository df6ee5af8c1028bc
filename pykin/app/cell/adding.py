"""New obstacles and work frames, each of a size that suits the arm and in a place that is clear of it."""

import math
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app.cell.branches import of_the_pose
from pykin.app.cell.changing import selecting
from pykin.app.effects import Edited
from pykin.arrays import Floats
from pykin.geometry.transforms import Placement
from pykin.geometry.vectors import norm
from pykin.inputs import InputError
from pykin.scene.arms import skeleton
from pykin.scene.cell.handles import things_of
from pykin.scene.cell.meshes import surface_of
from pykin.setups.cell.cell import MAX_FRAMES, MAX_OBSTACLES
from pykin.setups.cell.obstacles import TOOL, Obstacle, Shape
from pykin.setups.setup import ArmSetup
from pykin.text.lengths import METRES, metres_in
from pykin.wording import quoted, round_step, significant

# A new thing is tried at so many places round the base, this many arm sizes out.
_PLACES, _OUT = 12, 0.6
# In arm sizes: how far from all else is far enough, and how far under a planar arm's base its floor is.
_APART, _UNDER_THE_BASE = 0.3, 0.05
# What a planar scene calls each shape.
FLAT_NOUNS = {"sphere": "disc", "box": "rectangle"}


def _step(setup: ArmSetup) -> float:
    """A round length of about a tenth of the arm's."""
    return round_step(setup.robot.size / 8)


def _foot(setup: ArmSetup) -> Floats:
    return np.asarray(skeleton.corners(setup.mechanism, setup.chain)[1][0])


def _ground(setup: ArmSetup) -> float:
    floors = (each.pose[2, 3] for each in things_of(setup) if each.shape == "floor" and not setup.robot.flat)
    return float(next(floors, _foot(setup)[2]))


def _clear_place(setup: ArmSetup, height: float) -> Placement:
    """A place beside the arm, so far above the ground, that is away from its links and from all else."""
    line, size, grain = (
        skeleton.outline(setup.mechanism, setup.chain, np.array(setup.joints)),
        setup.robot.size,
        _step(setup) / 2,
    )
    taken = np.vstack(
        [
            *np.linspace(line[:-1], line[1:], 6),
            *(each.pose[:3, 3] for each in things_of(setup) if each.shape != "floor"),
        ]
    )
    bearing = np.angle(complex(*(line[-1] - line[0])[:2]))
    # The nearest to the way that the arm points come first, on alternate sides.
    turns = (
        np.array([(index // 2 + 1) * (-1) ** (index + 1) for index in range(_PLACES)]) * 2 * np.pi / _PLACES
    )
    places = line[0, :2] + _OUT * size * np.column_stack([np.cos(bearing + turns), np.sin(bearing + turns)])
    room = np.minimum(norm(places[:, None] - taken[:, :2]).min(axis=1), _APART * size)
    x, y = (float(f"{round(value / grain) * grain:.12g}") for value in places[room.argmax()])
    return Placement((x, y, 0.0 if setup.robot.flat else _ground(setup) + height))


def added(setup: ArmSetup, what: str) -> Edited[ArmSetup]:
    """The setup with one more of a shape, a "frame", or a shape on the "tool"."""
    cell, step = setup.cell, _step(setup)
    if what == "frame":
        if len(cell.frames) >= MAX_FRAMES:
            raise InputError("Work frame", f"there are {MAX_FRAMES} already, which is the limit.")
        name = cell.new_name("work frame")
        return Edited(selecting(setup.with_cell(frames=(*cell.frames, (name, _clear_place(setup, 0)))), name))
    if what == "tool":
        return _with_one_more(setup, Obstacle("shape on the tool", "box", (step / 2,) * 3, frame=TOOL))
    if what == "floor":
        return _with_one_more(setup, Obstacle("floor", "floor", origin=_floor_place(setup)))
    if what == "polygon":
        corners = tuple(step * corner for corner in (-1 - 1j, 1 - 1j, 1 + 0j, 0j, 1j, -1 + 1j))
        return _with_one_more(
            setup, Obstacle("polygon", "polygon", (), _clear_place(setup, 0), points=corners)
        )
    sizes: dict[Shape, tuple[float, ...]] = {"box": (2, 1, 2), "cylinder": (1, 1, 4), "sphere": (2, 2, 2)}
    shape = inputs.choice(what, "Shape", sizes)
    size = tuple(step * width for width in sizes[shape])
    noun = FLAT_NOUNS.get(shape, shape) if setup.robot.flat else shape
    return _with_one_more(setup, Obstacle(noun, shape, size, _clear_place(setup, size[2] / 2)))


def _floor_place(setup: ArmSetup) -> Placement:
    """Under the base.

    An arm whose table starts at its shoulder, with the tool below that, gets a lower one.
    """
    foot, step = _foot(setup), _step(setup)
    up = 1 if setup.robot.flat else 2
    lowest = skeleton.outline(setup.mechanism, setup.chain, np.array(setup.joints))[:, up].min()
    height = foot[up] - (round_step(_UNDER_THE_BASE * setup.robot.size) if setup.robot.flat else 0)
    if lowest < foot[up] - 1e-9 * step:
        height = step * (math.floor(lowest / step) - 1)
    if setup.robot.flat:
        return Placement((0.0, float(height), 0.0), (-math.pi / 2, 0.0, 0.0))
    return Placement((float(foot[0]), float(foot[1]), float(height)))


def _with_one_more(setup: ArmSetup, obstacle: Obstacle) -> Edited[ArmSetup]:
    if len(setup.cell.obstacles) >= MAX_OBSTACLES:
        raise InputError("Obstacle", f"there are {MAX_OBSTACLES} already, which is the limit.")
    named = replace(obstacle, name=setup.cell.new_name(obstacle.name))
    return Edited(
        selecting(setup.with_cell(obstacles=(*setup.cell.obstacles, named)), named.name),
        authored=True,
        refits=True,
    )


def with_mesh(setup: ArmSetup, file: str, triangles: Floats) -> Edited[ArmSetup]:
    """The setup with a mesh as an obstacle: where its file has it, unless the arm is there."""
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    unit, scale = _likely_unit(setup, file, float((high - low).max()))
    name = "".join(filter(str.isprintable, file.rpartition("/")[2].rpartition(".")[0]))[:90].strip() or "mesh"
    obstacle = Obstacle(name, "mesh", (scale,) * 3, cover=surface_of(triangles))
    edited = _with_one_more(setup, obstacle)
    if of_the_pose(edited.setup):
        under_middle = scale * np.array([*(low + high)[:2] / 2, low[2]])
        xyz = (np.array(_clear_place(setup, 0).xyz) - under_middle).round(
            3 - int(math.log10(setup.robot.size))
        )
        edited = _with_one_more(setup, replace(obstacle, origin=Placement(tuple(xyz.tolist()))))
    measures = " × ".join(significant(width * scale) for width in high - low)
    said = (
        f"{quoted(name)} is now an obstacle. Taken to be in {unit}, it measures {measures} {setup.robot.unit}"
    )
    return edited.but(edited.setup.with_view(tab="workspace")).saying(f"{said.rstrip()}.")


def scales_of_units(setup: ArmSetup) -> dict[str, float]:
    """What a file's lengths are multiplied by, for each unit that they may be in."""
    metres = metres_in(setup.robot.unit) or 1.0
    return {unit: METRES[unit] / metres for unit in ("m", "mm", "cm", "in")}


def _likely_unit(setup: ArmSetup, file: str, extent: float) -> tuple[str, float]:
    """DAE and glTF are in metres.

    Any other file is in whichever of m and mm makes it nearer to the arm's size.
    """
    scales = scales_of_units(setup)
    units = ["m"] if file.lower().endswith((".dae", ".gltf", ".glb")) else ["m", "mm"]
    unit = min(units, key=lambda each: abs(math.log(scales[each] * extent / (0.5 * setup.robot.size))))
    return unit, scales[unit]
