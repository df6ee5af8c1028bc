"""What `Arm.routes` takes and gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.api.drawn import Drawn
from pykin.api.figures import move_figure
from pykin.api.poses import checked_placement
from pykin.api.printouts import aligned
from pykin.arrays import Floats
from pykin.fields.records import Record
from pykin.ik.target import Targets
from pykin.inputs import SMALLEST, InputError
from pykin.routes import route
from pykin.routes.demands import Demands
from pykin.routes.finding import routes_along, why_no_route
from pykin.routes.path import MOVES, Path, Points, check_count
from pykin.setups.task.job import Job
from pykin.stepwise import at_once
from pykin.text.quantities import Display
from pykin.wording import significant

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Route(route.Route, Drawn):
    """One way through the targets."""

    def __repr__(self) -> str:
        return f"<Route {self.label!r}: {self.reason or significant(self.duration, 's')}>"

    def figure(self) -> "Figure":
        """Position, velocity and acceleration, as a Plotly figure. It needs the `plot` extra."""
        chain = self.path.chain
        return move_figure(
            self.move, dict(zip(chain.symbols, Display(chain, "rad").joints, strict=True)), self.marks
        )


@dataclass(frozen=True, eq=False, repr=False)
class Routes(Sequence[Route]):
    """A route for each branch of the first target. With none, the `reason` says why."""

    routes: tuple[Route, ...]
    reason: str | None

    @overload
    def __getitem__(self, index: int) -> Route: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Route]: ...
    def __getitem__(self, index: int | slice) -> Route | Sequence[Route]:
        return self.routes[index]

    def __len__(self) -> int:
        return len(self.routes)

    def __repr__(self) -> str:
        return self.reason or table_of_routes(self)


def table_of_routes(routes: Sequence[route.Route]) -> str:
    rows = [
        [each.label, each.reason or f"{significant(each.duration, 's')}  {each.remark}".rstrip()]
        for each in routes
    ]
    return "\n".join(aligned(rows, remarks=True))


def routes_of(path: Path, demands: Demands) -> Routes:
    found = [
        Route(*(vars(each)[name] for name in each.__dataclass_fields__))
        for each in at_once(routes_along(path, demands))
    ]
    return Routes(tuple(found), None if found else why_no_route(path))


def checked_job(points: Sequence[str], origin: ArrayLike | None, settings: Mapping[str, object]) -> Job:
    job = Record(Job).read({"points": points, **settings}, "job")
    return replace(job, origin=checked_placement(origin, "origin"))


def checked_points(
    targets: Targets, between: str | Sequence[str], speed: ArrayLike | None, blend: ArrayLike, closed: bool
) -> Points:
    """The points of a caller's arguments. Each option is one for all, or one for each segment."""
    if not len(targets):
        raise InputError("targets", "is empty. Give at least one.")
    check_count(len(targets), "targets")
    order = np.arange(len(targets) + inputs.flag(closed, "closed")) % len(targets)
    count = len(order) - 1
    kinds = [between] if isinstance(between, str) else inputs.sequence(between, "between")
    if not isinstance(between, str) and len(kinds) != count:
        raise InputError("between", f"must be one kind of move, or one for each of the {count} segments.")
    moves = [MOVES.index(inputs.choice(kind, "between", MOVES)) for kind in kinds]

    def at_each_end(given: ArrayLike, field: str, least: float) -> Floats:
        if ((values := inputs.array(given, field, (), (count,))) < least).any():
            raise InputError(field, "must be above zero." if least else "cannot be negative.")
        return np.append(least, np.broadcast_to(values, count))

    plain = Points.through(targets[order], 0)
    return replace(
        plain,
        moves=np.append(0, np.resize(moves, count)).astype(int),
        speeds=plain.speeds if speed is None else at_each_end(speed, "speed", SMALLEST),
        blends=at_each_end(blend, "blend", 0),
        numbers=order + 1,
        closed=closed,
    )
