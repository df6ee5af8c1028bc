"""A planar arm drawn as in a textbook. Points are complex numbers, and `px` is the length of a pixel."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import as_complex, turn
from pykin.geometry.rotations import wrap
from pykin.scene import target
from pykin.scene.arms import planar_reach, skeleton
from pykin.scene.canvas import Canvas, Palette
from pykin.scene.contents import ArmScene, Solution
from pykin.scene.shapes import Dots, Drawing, Names, Shape, Stroke, discs
from pykin.scene.viewport import Viewport
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_frames
from pykin.serial.limits import travel
from pykin.setups.robot import SerialRobot
from pykin.setups.setup import ArmSetup

# With more joints than this, arcs and their names would hide the arm.
_MOST_ARCS = 6
_SLIDER = np.array([-13 - 9j, 13 - 9j, 13 + 9j, -13 + 9j, -13 - 9j])
_GRIPPER = np.array([7 + 7.5j, -6 + 7.5j, -6 - 7.5j, 7 - 7.5j])


@dataclass(frozen=True, eq=False)
class Outline:
    """An arm in one pose: the points where each link starts, then the last one's end, and their directions.

    The `tool` is at that end unless it is placed elsewhere. The last of the `directions` is the tool's.
    """

    chain: Chain
    q: Floats
    points: Complexes
    directions: Complexes
    tool: complex

    @staticmethod
    def of(robot: SerialRobot, joints: ArrayLike) -> "Outline":
        chain, q = robot.chain, np.asarray(joints, float)
        frames = joint_frames(chain, q)
        origins, along = as_complex(frames[:, :2, 3]), as_complex(frames[:, :2, 0])
        # A prismatic link starts where the link before it ends, unless it is a cart on a rail.
        slid = np.append(np.where(chain.turns, 0.0, q), 0)
        slid[0] = 0
        points = origins - slid * along
        points[-1] -= along[-2] * complex(*robot.mechanism.tool.xyz[:2])
        return Outline(chain, q, points, along, complex(origins[-1]))

    def pins(self) -> Complexes:
        return self.points[:-1][self.chain.turns]

    def sliders(self, px: float) -> list[Complexes]:
        centres = np.append(self.points[0], (self.points[1:-1] + self.points[2:]) / 2)
        return [centres[i] + self.directions[i] * _SLIDER * px for i in np.flatnonzero(~self.chain.turns)]

    def links(self, px: float) -> Complexes:
        """The links, and any offset of the tool, as one line that stops at the gripper's palm."""
        line = self.points if self.tool == self.points[-1] else np.append(self.points, self.tool)
        last = line[-1] - line[-2]
        return np.append(line[:-1], line[-1] - turn(np.angle(last)) * min(abs(last), 11 * px))

    def length_handles(self, px: float) -> dict[int, complex]:
        """Each link's handle, by its index: just before its end, clear of the next joint or the target."""
        lengths, last = np.abs(np.diff(self.points)), len(self.points) - 2
        handles = {}
        for link, length in enumerate(lengths):
            back = 32 if link == last else 20
            if length > (back + 16) * px:
                handles[link] = complex(self.points[link + 1] - self.directions[link] * back * px)
        return handles

    def grips(self, px: float) -> list[complex]:
        """Points along the links, close enough for a pointer to find one anywhere on them."""
        grips = []
        for start, end in pairwise(self.points.tolist()):
            count = min(int(abs(end - start) / (14 * px)) + 1, 80)
            grips += [start + (end - start) * i / count for i in range(count + 1)]
        return grips

    def distances(self, point: complex) -> Floats:
        """The distance from a point to each link."""
        starts, spans = self.points[:-1], np.diff(self.points)
        share = ((point - starts) * spans.conj()).real / np.maximum(np.abs(spans) ** 2, 1e-300)
        return np.asarray(np.abs(starts + np.clip(share, 0, 1) * spans - point))


def viewport(setup: ArmSetup, canvas: Canvas, name: str) -> Viewport:
    return Viewport.chosen(name, setup.view.viewpoint, canvas, planar_reach.extent(setup.chain))


outlines = skeleton.outlines


def picture(scene: ArmScene, canvas: Canvas, name: str) -> Drawing:
    setup, overlay, palette = scene.setup, scene.overlay, canvas.palette
    chain, view = setup.chain, viewport(setup, canvas, "scene")
    arm, px = Outline.of(setup.robot, scene.at.joints), view.pixel
    tool = (arm if scene.at.joints == setup.joints else Outline.of(setup.robot, setup.joints)).tool
    ends = list(arm.length_handles(px).values()) if canvas.editing and not overlay.fixed else []
    shapes = [
        *(planar_reach.at_angle(setup, palette) if overlay.ghosts and overlay.named else []),
        *_ground(setup.robot, px, palette),
        *(shape for ghost in scene.ghosts for shape in _ghost(scene, ghost, px, palette)),
        *_solid(arm, scene.colour(palette), px, palette),
        *(_dimensions(arm, px, palette) if overlay.named else []),
        Dots(
            name="length handles",
            points=ends,
            colour=palette.paper,
            symbol="square",
            size=9,
            edge=palette.ink,
            edge_width=1.5,
        ),
        *overlay.flattened([0, 1]),
        *(target.marker(setup.target, tool, view, palette, scene.missed) if overlay.target else []),
    ]
    reach = planar_reach.shading(chain, palette) if overlay.reach else []
    shading = reach + overlay.shading.get("scene", [])
    place, grips = target.grips(scene, view)
    return view.drawing(
        shapes, shading, "xy", setup.robot.unit, place, [] if overlay.fixed else grips + arm.grips(px)
    )


def _ground(robot: SerialRobot, px: float, palette: Palette) -> list[Shape]:
    """A pedestal under a revolute first joint, or a rail under a sliding one."""
    chain, base = robot.chain, robot.mechanism.base.matrix
    origin, along = complex(*base[:2, 3]), complex(*base[:2, 0])
    (start, end), depth = (-22 * px, 22 * px), 20 * px
    pedestal = [np.array([0, -13 - 20j, 13 - 20j, 0]) * px]
    if not chain.turns[0]:
        along, depth, pedestal = complex(*chain.joints[0].origin[:2, 0]), 10 * px, []
        start, end = travel(chain)[:, 0] + np.array([-14, 14]) * px
    feet = np.arange(start + 6 * px, end + px, 7.5 * px) - 1j * depth
    strokes = [
        np.array([start, end]) - 1j * depth,
        *(np.array([foot, foot - (6 + 7j) * px]) for foot in feet),
    ]
    return [
        Stroke("ground", [origin + along * stroke for stroke in strokes], palette.faint, 1.4),
        Stroke(
            "pedestal", [origin + along * line for line in pedestal], palette.faint, 1.4, fill=palette.paper
        ),
    ]


def _ghost(scene: ArmScene, ghost: Solution, px: float, palette: Palette) -> list[Shape]:
    """Another branch, with the pins that it can be clicked at."""
    arm, colour = Outline.of(scene.setup.robot, ghost.at.joints), palette.branch(ghost.colour)
    return [
        scene.ghost(ghost, [arm.links(px)], 8, palette),
        Dots(
            name=f"{ghost.label} joints",
            points=arm.pins(),
            colour=palette.paper,
            symbol="circle",
            size=10 if ghost.is_usable else 6,
            edge=colour,
            edge_width=2 if ghost.is_usable else 1,
            opacity=0.9,
        ),
    ]


def _solid(arm: Outline, colour: str, px: float, palette: Palette) -> list[Shape]:
    """The arm in its present pose."""
    slim = min(1, 8 / arm.chain.dof) ** 0.5
    gripper = arm.tool + arm.directions[-1] * _GRIPPER * px
    return [
        Stroke("arm edge", [arm.links(px)], palette.ink, 12 * slim),
        Stroke("arm", [arm.links(px)], colour, 12 * slim - 3),
        Stroke("gripper", [gripper], palette.ink, 3),
        Stroke("sliders", arm.sliders(px), palette.ink, 2, fill=palette.paper),
        discs("joints", arm.pins(), 16 * slim, palette.paper, palette.ink),
        discs("pins", arm.pins(), 4, palette.ink, palette.ink, 0),
    ]


def _dimensions(arm: Outline, px: float, palette: Palette) -> list[Shape]:
    """Each joint's name, and for a revolute one an arc from where its link would lie at zero."""
    zeros, arcs, places = [], [], []
    shown = arm.chain.dof if arm.chain.dof <= _MOST_ARCS else 0
    sliders = iter(arm.sliders(px))
    for i in range(shown):
        centre, direction = arm.points[i], arm.directions[i]
        if not arm.chain.turns[i]:
            places.append(next(sliders)[:4].mean() + 22j * px * direction * (1 if i else -1.6))
            continue
        angle = float(wrap(arm.q[i]))
        zero = direction * turn(-angle)
        zeros.append(centre + zero * np.array([0, 40]) * px)
        arcs.append(centre + zero * 26 * px * turn(np.linspace(0, angle, 20)))
        # A narrow angle has no room for its name, which then goes beside it.
        bearing = angle / 2 if abs(angle) > 0.9 else -np.copysign(0.45, angle)
        places.append(centre + zero * 40 * px * turn(bearing))
    return [
        Stroke("zeros", zeros, palette.faint, 1, (2, 4)),
        Stroke("arcs", arcs, palette.faint, 1.3),
        Names("joint names", places, arm.chain.symbols[:shown], palette.ink),
    ]
