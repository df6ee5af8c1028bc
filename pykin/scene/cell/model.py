"""The collision checker of a setup, and the pairs that it leaves out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pykin.collision import TOLERANCE, pairs
from pykin.collision.checker import Checker, Shape
from pykin.collision.pairs import Pair
from pykin.collision.surfaces import around_ellipsoid, filling
from pykin.collision.trees import Tree, solid_tree, sphere_tree, triangle_tree
from pykin.geometry.transforms import Placement, transform
from pykin.scene.cell.link_shapes import LinkShapes, foot_of, link_shapes, placed, spheres_around
from pykin.setups.cell.cell import BLOCK, Cell
from pykin.setups.cell.obstacles import TOOL, Obstacle
from pykin.setups.robot import SerialRobot
from pykin.setups.setup import ArmSetup
from pykin.wording import listed, quoted, significant

# Why a pair is exempt.
JOINED, ALWAYS, CHOSEN = "One joint connects them", "They always touch", "Your choice"
# In arm sizes: half the width of the box that stands for a floor.
_ENDLESS = 1e5
# In arm sizes: what the links' spheres leave of 1%, for the skin of an obstacle's mesh.
_FINE = 0.01 - TOLERANCE


@dataclass(frozen=True, eq=False)
class CellModel:
    """An arm in its cell, as shapes."""

    robot: SerialRobot
    cell: Cell

    @cached_property
    def links(self) -> LinkShapes:
        on_tool = tuple(each for each in self.cell.obstacles if each.frame == TOOL)
        described = self.robot, self.cell.covers, bool(self.cell.obstacles)
        links = link_shapes(*described, ())
        if standing := _standing_in(links, self._floors):
            links = link_shapes(*described, standing)
        taken = frozenset(each.name for each in links.shapes) & {*self.cell.names, BLOCK}
        return _with_tool(links, taken, on_tool)

    @cached_property
    def _floors(self) -> tuple[Shape, ...]:
        floors = (each for each in self.cell.obstacles if each.shape == "floor")
        return tuple(_shape_of(each, self.cell.placement_of(each), self.robot.size) for each in floors)

    @cached_property
    def shapes(self) -> tuple[Shape, ...]:
        """The arm's, and then the obstacles'. A mesh that has not been read has none."""
        around = (each for each in self.cell.obstacles if each.frame != TOOL)
        known = (each for each in around if each.shape != "mesh" or each.cover)
        return (
            *self.links.shapes,
            *(_shape_of(each, self.cell.placement_of(each), self.robot.size) for each in known),
        )

    @cached_property
    def pairs(self) -> list[Pair]:
        """All that could be checked."""
        return pairs.named_pairs(self.shapes)

    @cached_property
    def usually_exempt(self) -> dict[Pair, str]:
        """The pairs that are exempt unless the user says otherwise, each with the reason."""
        feet = (name for name in self.links.drawn if name.startswith(foot_of("")))
        return _exempt_links(self.links) | {
            (foot, floor.name): ALWAYS for foot in feet for floor in self._floors
        }

    @cached_property
    def exempt(self) -> dict[Pair, str]:
        chosen, checked = (set(map(frozenset, given)) for given in (self.cell.exempt, self.cell.checked))
        usual = {pair: why for pair, why in self.usually_exempt.items() if frozenset(pair) not in checked}
        return usual | {pair: CHOSEN for pair in self.pairs if chosen and frozenset(pair) in chosen}

    @cached_property
    def margins(self) -> dict[Pair, float]:
        """Those of the pairs that are checked. The user's margin is from obstacles only.

        It does not hold between a floor and the first link, which cannot keep away from that.
        """
        around = {shape.name for shape in self.shapes if shape.is_obstacle}
        low = {
            (each.name, floor.name)
            for each in self.links.shapes
            for floor in self._floors
            if each.carrier == 1
        }
        checked = (pair for pair in self.pairs if pair not in self.exempt)
        return {pair: self.cell.margin * (pair[1] in around and pair not in low) for pair in checked}

    @cached_property
    def checker(self) -> Checker:
        return pairs.checker_of(self.links.carriers, self.shapes, self.margins)

    def with_pair(self, pair: Pair, *, is_exempt: bool) -> Cell:
        """The cell with one pair made exempt, or checked."""
        exempt, checked = (
            [each for each in given if set(each) != set(pair)]
            for given in (self.cell.exempt, self.cell.checked)
        )
        if is_exempt != (pair in self.usually_exempt):
            (exempt if is_exempt else checked).append(pair)
        return replace(self.cell, exempt=tuple(exempt), checked=tuple(checked))


def model_of(setup: ArmSetup) -> CellModel:
    """The same model for the same arm and cell, so that what is worked out about it is kept."""
    return _model(setup.robot, setup.cell)


_model = lru_cache(maxsize=8)(CellModel)


def checker_of(setup: ArmSetup) -> Checker:
    return model_of(setup).checker


@lru_cache(maxsize=8)
def _with_tool(links: LinkShapes, taken: frozenset[str], on_tool: tuple[Obstacle, ...]) -> LinkShapes:
    """Pairs go by their names, so a link whose name is `taken` by an obstacle gets another."""
    own = (
        replace(each, name=f"the arm's {each.name}") if each.name in taken else each for each in links.shapes
    )
    more = [shape_on_tool(links, each) for each in on_tool]
    return replace(links, shapes=(*own, *more), on_tool=tuple(each.name for each in more))


def shape_on_tool(links: LinkShapes, shape: Obstacle) -> Shape:
    chain = links.carriers.chain
    spheres = placed(chain.tool @ shape.origin.matrix, spheres_around(shape.shape, shape.size, chain.size))
    return Shape(shape.name, sphere_tree(spheres), len(chain.joints))


@lru_cache(maxsize=8)
def _exempt_links(links: LinkShapes) -> dict[Pair, str]:
    own = [shape for shape in links.shapes if shape.name not in links.on_tool]
    joined = dict.fromkeys(pairs.joined(links.carriers, own), JOINED)
    others = [pair for pair in pairs.named_pairs(links.shapes) if pair not in joined]
    return joined | dict.fromkeys(pairs.always_touching(links.carriers, links.shapes, others), ALWAYS)


@lru_cache(maxsize=8)
def _standing_in(links: LinkShapes, floors: tuple[Shape, ...]) -> tuple[str, ...]:
    """Those of the first two drawn links that always touch a floor. A DH table often puts them in it."""
    first = [shape for shape in links.shapes if shape.name in links.drawn and shape.carrier in (1, 2)]
    candidates = [(shape.name, floor.name) for shape in first for floor in floors]
    return tuple(link for link, _ in pairs.always_touching(links.carriers, [*first, *floors], candidates))


@lru_cache(maxsize=512)
def _shape_of(obstacle: Obstacle, placement: Placement, size: float) -> Shape:
    if obstacle.shape == "floor":
        pose = placement.matrix @ transform(position=(0, 0, -_ENDLESS * size))
        return Shape(obstacle.name, solid_tree([_ENDLESS * size] * 3), pose=pose, is_obstacle=True)
    tree = _tree_of(replace(obstacle, name="", origin=Placement()))
    return Shape(obstacle.name, tree, pose=placement.matrix, is_obstacle=True)


@lru_cache(maxsize=32)
def _tree_of(obstacle: Obstacle) -> Tree:
    if obstacle.shape == "polygon":
        triangles = filling(obstacle.points)
        return triangle_tree(triangles, np.zeros(len(triangles)))
    if obstacle.cover:
        corners = obstacle.cover.rows[obstacle.cover.faces]
        skins = corners[..., 3].max(axis=1) * max(map(abs, obstacle.size))
        return triangle_tree(corners[..., :3] * obstacle.size, skins)
    x, y, z = half = [width / 2 for width in obstacle.size]
    if obstacle.shape == "capsule":
        return solid_tree((0, 0, z), x)
    if obstacle.shape != "sphere":
        return solid_tree(half, is_cylinder=obstacle.shape == "cylinder")
    if x == y == z:
        return solid_tree((0, 0, 0), x)
    triangles = around_ellipsoid(np.array(half))
    return triangle_tree(triangles, np.zeros(len(triangles)))


def doubts(setup: ArmSetup) -> Iterator[str]:
    """Sentences on what is checked less well than it should be."""
    if lacking := model_of(setup).links.lacking if setup.cell.obstacles else ():
        some = listed([*lacking[:3], f"{len(lacking) - 3} more"] if lacking[4:] else lacking)
        yield f"The meshes of {some} have not been read, so only the arm's drawn thickness is checked there."
    for each in setup.cell.obstacles:
        if each.shape == "mesh" and not each.cover:
            yield f"The mesh {each.mesh} has not been read, so {quoted(each.name)} is not checked."
        elif (
            each.cover
            and (skin := each.cover.tolerance * max(map(abs, each.size))) > _FINE * setup.robot.size
        ):
            by = significant(float(f"{skin:.2g}"), setup.robot.unit)
            yield (
                f"{quoted(each.name)} has so much detail that it is taken to be up to {by} larger than it is."
            )
