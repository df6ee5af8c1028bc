"""An arm's cell: what stands around it, the frames that work is given in, and what must keep apart."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Annotated

from pykin.fields.codec import Scope
from pykin.fields.lists import ListOf, Named
from pykin.fields.plain import NAME, Name
from pykin.fields.quantities import LENGTH, Number, Numbers
from pykin.fields.records import Record
from pykin.geometry.transforms import Placement
from pykin.inputs import SMALLEST, InputError
from pykin.serial.tree import MAX_SHAPES
from pykin.setups.cell.covers import LinkCover
from pykin.setups.cell.obstacles import OBSTACLE, TOOL, Obstacle
from pykin.wording import quoted

MAX_OBSTACLES, MAX_FRAMES, MAX_PAIRS = 200, 20, 1000
# The covers may take so many characters, which leaves the rest of a setup room within its limit.
_MOST_DIGITS = 800_000
# What the block that Grip carries is called.
BLOCK = "the block"

_PAIRS = ListOf(ListOf(NAME, least=2, most=2), "Pair", most=MAX_PAIRS)


@dataclass(frozen=True)
class Cell:
    """An arm's surroundings.

    Attributes:
        frames: The work frames, by their names, each in the world.
        target_frame: The one that the target and the waypoints are typed in, and move with.
        margin: How far the arm must keep from every obstacle.
        block: The size of the block that Grip carries, along the world's axes as it is first gripped.
        exempt, checked: Pairs of names that the user has made exempt, or has had checked after all.
        covers: What stands for the links' meshes.
    """

    obstacles: Annotated[tuple[Obstacle, ...], ListOf(OBSTACLE, "Obstacle", most=MAX_OBSTACLES)] = ()
    frames: Annotated[
        tuple[tuple[str, Placement], ...], Named(NAME, Record(Placement), "Work frame", most=MAX_FRAMES)
    ] = ()
    target_frame: Name = ""
    margin: Annotated[float, Number(LENGTH, least=0)] = 0.0
    block: Annotated[tuple[float, ...], Numbers([LENGTH] * 3)] = ()
    exempt: Annotated[tuple[tuple[str, ...], ...], _PAIRS] = ()
    checked: Annotated[tuple[tuple[str, ...], ...], _PAIRS] = ()
    covers: Annotated[tuple[LinkCover, ...], ListOf(Record(LinkCover), "Cover", most=MAX_SHAPES)] = ()

    @property
    def names(self) -> list[str]:
        """Those of the obstacles, and then of the work frames."""
        return [*(each.name for each in self.obstacles), *dict(self.frames)]

    def frame(self, name: str) -> Placement:
        """A work frame. Any other name stands for the world."""
        return dict(self.frames).get(name, Placement())

    def placement_of(self, obstacle: Obstacle) -> Placement:
        """Where an obstacle is in the world, or a shape on the tool in the tool's frame."""
        return self.frame(obstacle.frame).then(obstacle.origin)

    def moved(self, by: Placement) -> "Cell":
        """The cell as it reads in coordinates in which the present world stands at `by`."""
        obstacles = (
            each if each.frame else replace(each, origin=by.then(each.origin)) for each in self.obstacles
        )
        frames = ((name, by.then(placement)) for name, placement in self.frames)
        return replace(self, obstacles=tuple(obstacles), frames=tuple(frames))

    def new_name(self, noun: str) -> str:
        """The noun, with the lowest number after it that makes it a name of its own."""
        taken = set(self.names)
        return next(
            name for n in range(1, len(taken) + 2) if (name := f"{noun} {n}".removesuffix(" 1")) not in taken
        )


def check_cell(cell: Cell, where: str, scope: Scope | None = None) -> None:
    frames = dict(cell.frames)
    for name, count in Counter(cell.names).items():
        if not name.strip():
            raise InputError(where, "has something without a name.")
        if count > 1:
            raise InputError(where, f"has two things called {quoted(name)}. Give each a name of its own.")
    if BLOCK in cell.names:
        raise InputError(
            where, f"has something called {quoted(BLOCK)}, which is the name of what Grip carries."
        )
    if TOOL in frames:
        raise InputError(
            where, f"has a work frame called {quoted(TOOL)}, which is the name of the tool's own."
        )
    for name in {cell.target_frame, *({each.frame for each in cell.obstacles} - {TOOL})}:
        if name and name not in frames:
            raise InputError(where, f"has no work frame called {quoted(name)}.")
    covers = [*(each.cover for each in cell.covers), *(each.cover for each in cell.obstacles if each.cover)]
    if sum(len(each.spheres) + len(each.triangles) for each in covers) > _MOST_DIGITS:
        raise InputError(
            where, "has more detailed meshes than a shared link can hold, which is about ten. Remove one."
        )
    if min(cell.block, default=1) < SMALLEST:
        raise InputError(f"{where} block", "must be above zero in every direction.")


CELL = Record(Cell).checked(check_cell)
