"""A picture of an arm, with its obstacles, its work frames and what it hits."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pykin.arrays import Bools, Complexes, Floats
from pykin.collision.checker import Checker, Shape
from pykin.geometry.transforms import apply
from pykin.scene.arms import skeleton
from pykin.scene.canvas import Canvas
from pykin.scene.cell.handles import Thing, things_of
from pykin.scene.cell.model import checker_of, model_of
from pykin.scene.cell.outlines import outline_of, triangles_of
from pykin.scene.contents import ArmScene
from pykin.scene.overlay import AXES, Overlay, projected
from pykin.scene.shapes import Dots, Drawing, Label, Shading, Stroke, discs
from pykin.scene.space import Solid, Space, Surface, grid
from pykin.scene.viewport import Viewport
from pykin.setups.cell.cell import BLOCK
from pykin.setups.cell.obstacles import TOOL, Obstacle
from pykin.setups.setup import ArmSetup, is_checked

# Muted, so that the branches' colours and the red of a collision stand out against them.
_COLOURS = ("#8d99ae", "#c9a66b", "#7fa99b", "#a58fb5", "#6f9bc4", "#a3ab6a")
# In arm sizes: the length of a work frame's axes.
_AXIS = 0.12
# In pixels: how far apart the places are at which an obstacle can be taken hold of, and how many at most.
_GRIP_SPACING, _MOST_GRIPS = 16, 300
# In letters.
_LONGEST_LABEL = 18
_SMALL_CIRCLE = np.exp(2j * np.pi * np.arange(13) / 12)


def colour_of(setup: ArmSetup, name: str) -> str:
    """An obstacle has one colour, in the scene and in the plane of the joints."""
    return _COLOURS[setup.cell.names.index(name) % len(_COLOURS)]


def _shortened(name: str) -> str:
    """A name that fits in the scene. Its end stays, since that often tells two things apart."""
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[:half].rstrip()}…{name[1 - half :].lstrip()}"


def struck_shapes(checker: Checker, q: Floats) -> list[list[Shape]]:
    """For each pose, the shapes that touch something."""
    return [[checker.shapes[i] for i in set(checker.pairs[row].ravel().tolist())] for row in checker.near(q)]


def carriers_of(setup: ArmSetup, shapes: list[Shape]) -> list[int]:
    """The carriers of those of the shapes that are links."""
    return sorted({each.carrier for each in shapes if each.name not in setup.cell.names})


@dataclass(frozen=True, eq=False)
class _Contents:
    """What any view draws of the cell."""

    scene: ArmScene
    canvas: Canvas

    @cached_property
    def things(self) -> list[Thing]:
        every = things_of(self.scene.setup, self.scene.at.joints)
        return [each for each in every if each.shape != "mesh" or (each.obstacle and each.obstacle.cover)]

    @cached_property
    def selected(self) -> Thing | None:
        name = self.scene.setup.view.cell.selected if self.canvas.obstacles == "edited" else ""
        return next((each for each in self.things if each.name == name), None)

    @cached_property
    def struck(self) -> list[Shape]:
        setup = self.scene.setup
        return (
            struck_shapes(checker_of(setup), np.array([self.scene.at.joints]))[0] if is_checked(setup) else []
        )

    @cached_property
    def struck_links(self) -> list[int]:
        return carriers_of(self.scene.setup, self.struck)

    def is_struck(self, thing: Thing) -> bool:
        return any(shape.name == thing.name for shape in self.struck)

    @cached_property
    def marks(self) -> Overlay:
        """The work frames' axes, and the names of those, of what is hit and of what is being edited."""
        palette, setup = self.canvas.palette, self.scene.setup
        frames = [each.pose for each in self.things if not each.obstacle]
        strokes = [
            Stroke(
                f"work {name} axes",
                [np.array([T[:3, 3], T[:3, 3] + _AXIS * setup.robot.size * T[:3, axis]]) for T in frames],
                palette.axes[axis],
                2,
            )
            for axis, name in enumerate("xy" if setup.robot.flat else "xyz")
        ]
        labels = [
            Label(
                f" {_shortened(each.name)}",
                each.pose[:3, 3],
                palette.warning if self.is_struck(each) else palette.ink,
            )
            for each in self.things
            if each.shape != "floor" and (not each.obstacle or each is self.selected or self.is_struck(each))
        ]
        return Overlay(strokes, labels)

    @property
    def block(self) -> Obstacle | None:
        return (
            None if self.scene.overlay.block is None else Obstacle(BLOCK, "box", self.scene.setup.cell.block)
        )

    @property
    def link_spheres(self) -> list[tuple[int, Floats]]:
        """Each carrier with the spheres of one of its shapes, if the user has asked to see those."""
        setup = self.scene.setup
        if not (setup.view.cell.shapes and is_checked(setup)):
            return []
        links = model_of(setup).links
        values = links.carriers.values(np.array(self.scene.at.joints))
        slid = [
            np.zeros(3),
            *(value * joint.axis for value, joint in zip(values, links.carriers.joints, strict=True)),
        ]
        return [(shape.carrier, shape.tree.spheres(slid[shape.carrier])) for shape in links.shapes]


def with_cell(picture: Drawing | Space, scene: ArmScene, canvas: Canvas, view: str) -> Drawing | Space:
    contents = _Contents(scene, canvas)
    return _in_space(picture, contents) if isinstance(picture, Space) else _in_plane(picture, contents, view)


def _in_space(space: Space, contents: _Contents) -> Space:
    setup, palette, overlay = contents.scene.setup, contents.canvas.palette, space.overlay
    assert space.frames is not None
    solids, floor, frames = [], space.floor, space.frames
    for thing in contents.things:
        if not (obstacle := thing.obstacle):
            continue
        colour = palette.warning if contents.is_struck(thing) else colour_of(setup, thing.name)
        name = thing.name if contents.canvas.obstacles == "edited" else ""
        if obstacle.shape == "floor":
            if thing.pose[2, 2] > 1 - 1e-9:
                floor = grid(space.low, space.high, float(thing.pose[2, 3]), palette)
            solids.append(Solid(name, _square_as(floor, thing.pose), thing.pose, colour, 0.2))
        elif obstacle.frame == TOOL:
            pose = setup.chain.tool @ obstacle.origin.matrix
            solids.append(Solid(name, _surface(obstacle), pose, colour, 0.9, len(setup.chain.joints)))
        else:
            solids.append(Solid(name, _surface(obstacle), thing.pose, colour, 0.62))
    if (block := contents.block) and overlay.block is not None:
        solids.append(Solid("", _surface(block), np.eye(4), palette.object, 1, len(frames)))
        frames = np.concatenate([frames, overlay.block[None]])
    marks = contents.marks
    overlay = replace(overlay, strokes=overlay.strokes + marks.strokes, labels=overlay.labels + marks.labels)
    handles = space.handles
    if selected := contents.selected:
        grips = apply(selected.pose, selected.sizing_handles(flat=False))
        dots = [*overlay.dots, Dots("sizing handles", grips, palette.ink, "square", 9)]
        overlay, handles = replace(overlay, grips=list(grips), dots=dots), selected.handles(palette.ink)
    return replace(
        space,
        floor=floor,
        overlay=overlay,
        handles=handles,
        frames=frames,
        solids=solids,
        struck=contents.struck_links,
        spheres=contents.link_spheres,
    )


def _surface(obstacle: Obstacle) -> Surface:
    return _surface_of(
        Obstacle("", obstacle.shape, obstacle.size, points=obstacle.points, cover=obstacle.cover)
    )


@lru_cache(maxsize=256)
def _surface_of(shape: Obstacle) -> Surface:
    points, corners = np.unique(triangles_of(shape).reshape(-1, 3), axis=0, return_inverse=True)
    return Surface(points, corners.reshape(-1, 3))


def _square_as(floor: Stroke, pose: Floats) -> Surface:
    """Two triangles in a floor's own plane, as large as the grid."""
    corners = np.array(floor.curves).reshape(-1, 3) - pose[:3, 3]
    (left, front, _), (right, back, _) = (end(corners @ pose[:3, :3], axis=0) for end in (np.min, np.max))
    square = np.array([(left, front, 0), (right, front, 0), (right, back, 0), (left, back, 0)])
    return Surface(square, np.array([(0, 1, 2), (0, 2, 3)]), is_floor=True)


def seen_by(canvas: Canvas, view: str) -> Complexes:
    """Where a step along x, y and z goes in a flat view."""
    return projected(np.eye(3), AXES[view], canvas.side)


def curves_of(thing: Thing, axes: Complexes, window: Viewport) -> list[Complexes]:
    """An obstacle's outline in a flat view. A floor has one only where it is seen edge on."""
    if not thing.obstacle:
        return []
    if thing.shape != "floor":
        return outline_of(thing.obstacle, thing.pose, axes)
    up, place = complex(thing.pose[:3, 2] @ axes), complex(thing.pose[:3, 3] @ axes)
    if abs(up) < 0.999:
        return []
    from_centre = (window.centre - place) / up
    far = 2 * abs(window.half) + abs(from_centre.real)
    return [place + up * (1j * from_centre.imag + far * np.array([1j, -1 + 1j, -1 - 1j, -1j, 1j]))]


def _in_plane(drawing: Drawing, contents: _Contents, view: str) -> Drawing:
    scene, canvas, window = contents.scene, contents.canvas, Viewport.of(drawing)
    setup, palette, axes = scene.setup, canvas.palette, seen_by(canvas, view)
    shading, grips = list(drawing.shading), []
    for thing in contents.things:
        curves = curves_of(thing, axes, window)
        if curves:
            edge = palette.warning if contents.is_struck(thing) else palette.faint
            width = 2.5 if thing is contents.selected or contents.is_struck(thing) else 1.2
            shading.append(Shading(curves, edge, width, f"{colour_of(setup, thing.name)}bb"))
        if is_movable(thing, canvas):
            grips += grips_of(thing, curves, axes, window, inside=setup.robot.flat)
    on_arm = [
        Stroke("collision", _struck_lines(contents, axes), palette.warning, 9 if setup.robot.flat else 5.5)
    ]
    over = [*_shown_spheres(contents, axes), *contents.marks.flattened(AXES[view], canvas.side)]
    if (block := contents.block) and scene.overlay.block is not None:
        on_arm.append(
            Stroke(BLOCK, outline_of(block, scene.overlay.block, axes), palette.ink, 1, fill=palette.object)
        )
    if (selected := contents.selected) and setup.robot.flat:
        sizing = apply(selected.pose, selected.sizing_handles(flat=True)) @ axes
        turning = [] if (handle := selected.turning_handle(window.pixel)) is None else [handle]
        over += [
            Dots("sizing handles", sizing, palette.paper, "square", 9, palette.ink, 1.5),
            discs("turning handle", turning, 11, palette.paper, palette.ink, 1.5),
        ]
        grips += [*sizing.tolist(), *turning]
    after_arm = 1 + next(i for i, shape in enumerate(drawing.shapes) if getattr(shape, "name", "") == "arm")
    shapes = [*drawing.shapes[:after_arm], *on_arm, *drawing.shapes[after_arm:], *over]
    pixels = [window.pixels(grip) for grip in grips if window.clamped(grip) == grip]
    return replace(drawing, shapes=shapes, shading=shading, grips=[*(drawing.grips or ()), *pixels])


def is_movable(thing: Thing, canvas: Canvas) -> bool:
    """A floor or a shape on the tool would get in the way of other drags, unless the cell is edited."""
    is_in_the_way = thing.shape == "floor" or bool(thing.obstacle and thing.obstacle.frame == TOOL)
    return canvas.obstacles == "edited" or (canvas.obstacles == "movable" and not is_in_the_way)


def encloses(curves: list[Complexes], points: Complexes) -> Bools:
    """Which points the curves wind round."""
    turns = sum(
        np.angle((c[1:] - points[:, None]) * (c[:-1] - points[:, None]).conj()).sum(axis=1) for c in curves
    )
    return np.broadcast_to(np.abs(turns) > np.pi, len(points))


def grips_of(
    thing: Thing, curves: list[Complexes], axes: Complexes, window: Viewport, inside: bool
) -> list[complex]:
    """Places along its outline and at its origin, and perhaps all over its `inside`."""
    grips, step = [complex(thing.pose[:3, 3] @ axes)], _GRIP_SPACING * window.pixel
    for curve in curves:
        gone = np.append(0, np.abs(np.diff(curve)).cumsum())
        grips += np.interp(np.arange(0, gone[-1], max(step, gone[-1] / 2000)), gone, curve).tolist()
    if inside and curves and thing.shape != "floor":
        every = np.concatenate(curves)
        if np.ptp(every.real) * np.ptp(every.imag) < _MOST_GRIPS * step**2:
            across, up = (np.arange(values.min(), values.max(), step) for values in (every.real, every.imag))
            lattice = (across[:, None] + 1j * up).ravel()
            grips += lattice[encloses(curves, lattice)].tolist()
    return grips


def _struck_lines(contents: _Contents, axes: Complexes) -> list[Complexes]:
    if not contents.struck_links:
        return []
    setup = contents.scene.setup
    owners = skeleton.corners(setup.mechanism, setup.chain)[0]
    line = skeleton.outline(setup.mechanism, setup.chain, np.array(contents.scene.at.joints)) @ axes
    return [line[i : i + 2] for i, owner in enumerate(owners[1:]) if owner in contents.struck_links]


def _shown_spheres(contents: _Contents, axes: Complexes) -> list[Stroke]:
    if not (spheres := contents.link_spheres):
        return []
    frames = model_of(contents.scene.setup).links.carriers.frames(np.array([contents.scene.at.joints]))[0]
    circles = [
        (apply(frames[i], own[:, :3]) @ axes)[:, None] + own[:, 3:] * _SMALL_CIRCLE for i, own in spheres
    ]
    return [
        Stroke(
            "link shapes", list(np.concatenate(circles)), contents.canvas.palette.branch(4), 0.6, opacity=0.6
        )
    ]
