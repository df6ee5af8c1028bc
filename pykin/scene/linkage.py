"""A closed chain, drawn as in a textbook. Points are complex numbers, and `px` is a pixel's length."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.circles import turn
from pykin.geometry.polygons import convex_hull
from pykin.loops.model import GROUND, ClosedChain
from pykin.scene import linkage_marks, target
from pykin.scene.canvas import Canvas, Palette
from pykin.scene.contents import LinkageScene, Solution
from pykin.scene.overlay import in_space
from pykin.scene.shapes import CLEAR, Drawing, Names, Shape, Stroke, discs
from pykin.scene.viewport import Viewport
from pykin.setups import closed
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.robot import ClosedRobot
from pykin.setups.setup import DrawnSetup, LinkageSetup

# More would hide the linkage itself.
MOST_GHOSTS = 15


def extent(setup: LinkageSetup) -> tuple[complex, complex]:
    """Two corners of a box around all places that the links and the cylinders leave to the points."""
    chain = setup.linkage
    count, ground = len(chain.names), list(chain.links[GROUND].points)
    reach = np.where(np.eye(count), 0, np.inf)
    for link in chain.links:
        reach[np.ix_(link.points, link.points)] = np.abs(np.subtract.outer(link.shape, link.shape))
    for driver in (each for each in chain.drivers if each.kind == "length"):
        drawn = abs(chain.drawn[driver.first] - chain.drawn[driver.second]) if chain.drawn else 0
        longest = driver.limits[1] if np.isfinite(driver.limits[1]) else max(1.3 * chain.size, 2 * drawn)
        reach[driver.first, driver.second] = reach[driver.second, driver.first] = longest
    # Floyd and Warshall: two points are never farther apart than by way of a third.
    for via in range(count):
        reach = np.minimum(reach, reach[:, via, None] + reach[via])
    pivots = np.array([(z.real, z.imag) for z in chain.links[GROUND].shape]).reshape(-1, 1, 2)
    radii = reach[ground, :, None] + chain.size / 20
    here = in_space(np.array(chain.drawn or [chain.origin] * count))[:, :2]
    # Where the links cannot meet, the lows are above the highs.
    bounds = np.array(
        [(pivots - radii).max(axis=0, initial=-np.inf), (pivots + radii).min(axis=0, initial=np.inf)]
    )
    corners = np.where(np.isinf(bounds), here + np.sign(bounds) * 2 * chain.size, bounds).reshape(-1, 2)
    return (complex(*corners.min(axis=0)), complex(*corners.max(axis=0))) if count else (-1 - 1j, 1 + 1j)


@dataclass(frozen=True, eq=False)
class Outline:
    """A linkage in one pose. Each link and cylinder has its own size, even where the loops do not close."""

    chain: ClosedChain
    q: tuple[float, ...]
    state: Complexes

    @staticmethod
    def of(robot: ClosedRobot, at: LinkageConfiguration) -> "Outline":
        return _outline(robot.linkage, at.joints, at.state_of(robot).tobytes())

    @cached_property
    def points(self) -> Complexes:
        return self.chain.points(self.state)

    def _placed(self, shapes: Iterable[Complexes]) -> list[Complexes]:
        """Each link's places in the world, from where they are relative to its first point."""
        anchors = [0, *(self.points[link.points[0]] for link in self.chain.links[1:])]
        return [
            at + z * shape
            for at, z, shape in zip(anchors, self.chain.rotations(self.state), shapes, strict=True)
        ]

    @cached_property
    def corners(self) -> list[Complexes]:
        """The points of each link, the ground too."""
        return self._placed(corners for corners, _ in _shapes(self.chain))

    @cached_property
    def bodies(self) -> list[Complexes]:
        """A line for each link of two points, and a closed curve round each of more."""
        return self._placed(body for _, body in _shapes(self.chain))

    @cached_property
    def cylinders(self) -> list[Complexes]:
        cylinders = []
        for driver, length in zip(self.chain.drivers, self.q, strict=True):
            if driver.kind == "length":
                start, towards = self.points[driver.first], self.points[driver.second]
                cylinders.append(start + np.array([0, length * turn(np.angle(towards - start))]))
        return cylinders

    @cached_property
    def curves(self) -> list[Complexes]:
        return [*self.bodies[1:], *self.cylinders]

    @property
    def gaps(self) -> list[Complexes]:
        """Lines from the end of each link and cylinder to the pin that it should be at."""
        ends = [
            (z, p)
            for link, own in zip(self.chain.links, self.corners, strict=True)
            for z, p in zip(own, link.points, strict=True)
        ]
        rods = (driver.second for driver in self.chain.drivers if driver.kind == "length")
        ends += [(cylinder[1], p) for cylinder, p in zip(self.cylinders, rods, strict=True)]
        return [
            np.array([z, self.points[p]]) for z, p in ends if abs(z - self.points[p]) > 1e-7 * self.chain.size
        ]


@lru_cache(maxsize=64)
def _outline(chain: ClosedChain, q: tuple[float, ...], state: bytes) -> Outline:
    """An outline that is kept, because the scene and the tables' thumbnails draw the same ones."""
    return Outline(chain, q, np.frombuffer(state, complex))


@lru_cache(maxsize=8)
def _shapes(chain: ClosedChain) -> list[tuple[Complexes, Complexes]]:
    """Each link's corners and its body, in its own frame."""
    shapes = [
        np.array(link.shape, complex) - (link.shape[0] if i else 0) for i, link in enumerate(chain.links)
    ]
    return [(shape, shape if len(shape) < 3 else convex_hull(shape)) for shape in shapes]


def viewport(setup: LinkageSetup, canvas: Canvas, name: str) -> Viewport:
    is_fitted = canvas.fit is not None and np.ptp(canvas.fit, axis=0).any()
    return Viewport.chosen(name, setup.view.viewpoint, canvas, (0, 0) if is_fitted else extent(setup))


def outlines(setup: LinkageSetup, configurations: Sequence[LinkageConfiguration]) -> list[list[Floats]]:
    """The links in each configuration, as curves. A point on no moving link is a curve of its own."""
    chain = setup.linkage
    lone = [
        i for i in range(len(chain.names)) if isinstance(setup, DrawnSetup) and not any(chain.links_at(i))
    ]
    drawn = (Outline.of(setup.robot, at) for at in configurations)
    return [
        [in_space(curve) for curve in (*each.curves, *each.points[lone, None])] or [np.zeros((1, 3))]
        for each in drawn
    ]


def handles(ghost: Outline, solid: Outline) -> Complexes:
    """Where a ghost can be clicked: at the points where it differs."""
    return ghost.points[np.abs(ghost.points - solid.points) > 1e-6 * ghost.chain.size]


def picture(scene: LinkageScene, canvas: Canvas, name: str) -> Drawing:
    setup, overlay, palette = scene.setup, scene.overlay, canvas.palette
    view, drawn = viewport(setup, canvas, "scene"), Outline.of(setup.robot, scene.at)
    gaps = [] if closed.closes(setup.robot, scene.at) else drawn.gaps
    has_marker, is_drawn = overlay.target and setup.robot.has_target, isinstance(setup, DrawnSetup)
    centres = linkage_marks.centres_shown(scene, drawn.state)
    shapes = [
        *_grounds(drawn.corners[GROUND], view.pixel, palette),
        *linkage_marks.guides(scene, drawn.state, view.pixel, palette),
        *(shape for ghost in scene.ghosts[:MOST_GHOSTS] for shape in _ghost(scene, ghost, drawn, palette)),
        *_solid(scene, drawn, palette.outline if gaps else scene.colour(palette), view.pixel, palette),
        Stroke("misfit", gaps, palette.warning, 3, (3, 4)),
        *overlay.flattened([0, 1]),
    ]
    if is_drawn:
        shapes.append(linkage_marks.point_names(drawn.chain, drawn.points, centres, view.pixel, palette))
    shapes += linkage_marks.instant_centres(drawn.chain, centres, view, palette)
    if has_marker:
        shapes += target.marker(setup.target, complex(*scene.at.pose[:2]), view, palette, scene.missed)
    place, grips = (
        target.grips(scene, view) if has_marker else (None, [complex(*p[:2]) for p in overlay.grips])
    )
    grips = [] if overlay.fixed else grips + drawn.points.tolist()
    shading = overlay.shading.get("scene", [])
    return view.drawing(shapes, shading, "xy", setup.robot.unit, place, grips, firm=is_drawn)


def _ghost(
    scene: LinkageScene, ghost: Solution[LinkageConfiguration], solid: Outline, palette: Palette
) -> list[Shape]:
    """Another mode, drawn faintly. Links that lie where the solid ones do are left out."""
    setup = scene.setup
    drawn = Outline.of(setup.robot, ghost.at)
    pairs = zip(drawn.curves, solid.curves, strict=True)
    curves = [
        own
        for own, other in pairs
        if len(own) != len(other) or np.abs(own - other).max() > 1e-6 * setup.robot.size
    ]
    links = scene.ghost(ghost, curves, 3, palette)
    size, edge = 4 + 2 * links.width, 2 / 3 * links.width
    return [
        links,
        discs(f"{ghost.label} handles", handles(drawn, solid), size, palette.paper, links.colour, edge),
    ]


def _grounds(pivots: Complexes, px: float, palette: Palette) -> list[Shape]:
    pedestal, floor = np.array([0, -11 - 17j, 11 - 17j, 0]) * px, np.array([-18 - 17j, 18 - 17j]) * px
    hatching = [np.array([x - 17j, x - 6 - 24j]) * px for x in range(-12, 19, 7)]
    return [
        Stroke("ground", [at + stroke for at in pivots for stroke in (floor, *hatching)], palette.faint, 1.4),
        Stroke("pedestals", [at + pedestal for at in pivots], palette.faint, 1.4, fill=palette.paper),
    ]


def _solid(scene: LinkageScene, outline: Outline, colour: str, px: float, palette: Palette) -> list[Shape]:
    """The linkage in its present pose. A cylinder is a rod in a barrel, and a platform's tool no joint."""
    chain, points, is_drawn = outline.chain, outline.points, isinstance(scene.setup, DrawnSetup)
    bars = [each for each in outline.bodies[1:] if len(each) == 2]
    bars += [rod[0] + (rod - rod[0]) * 0.55 for rod in outline.cylinders]
    plates = [each for each in outline.bodies[1:] if len(each) > 2]
    see_through = f"rgba({', '.join(map(str, bytes.fromhex(colour[1:])))}, 0.45)"
    joints = points if is_drawn else np.delete(points, chain.output)
    spans = [(points[driver.first], points[driver.second] - points[driver.first]) for driver in chain.drivers]
    symbols = [start + 0.45 * span + 20j * px * turn(np.angle(span)) for start, span in spans]
    return [
        Stroke("rods", outline.cylinders, palette.ink, 3.5),
        Stroke("plates edge", plates, palette.ink, 10, fill=CLEAR),
        Stroke("plates", plates, colour, 7, fill=see_through),
        Stroke("links edge", bars, palette.ink, 10),
        Stroke("links", bars, colour, 7),
        *linkage_marks.curves(scene, palette),
        *linkage_marks.blocks(chain, outline.state, colour, px, palette),
        discs("joints", np.delete(joints, linkage_marks.without_pins(chain)), 14, palette.paper, palette.ink),
        discs("pins", joints, 4, palette.ink, palette.ink, 0),
        Names("actuator names", np.array(symbols, complex), chain.actuators.symbols, palette.ink),
    ]
