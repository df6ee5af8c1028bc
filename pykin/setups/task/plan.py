"""How a setup's move is planned. Without two waypoints, it goes from the previous pose to the present one."""

import math
from dataclasses import dataclass
from typing import Annotated, Generic, Literal

from pykin.fields.codec import Scope
from pykin.fields.plain import Choice
from pykin.fields.quantities import SECONDS, Number, Unit
from pykin.fields.records import Key, Record
from pykin.inputs import SMALLEST, InputError
from pykin.serial.chain import Chain
from pykin.setups.configuration import At
from pykin.setups.robot import ClosedRobot, Robot
from pykin.setups.task.job import Job
from pykin.setups.task.waypoints import WAYPOINTS, Alone, Waypoint
from pykin.setups.values import ARMS, OF_COORDINATES

Kind = Literal["cubic", "quintic", "trapezoid", "line", "circle"]
KINDS: tuple[Kind, ...] = ("cubic", "quintic", "trapezoid", "line", "circle")
RULES = ("auto", "smooth", "given")
DURATION = Number(SECONDS, least=0.01, most=3600)


def usual_rule(robot: Robot) -> str:
    """A platform's coordinates are the tool's own, whose path should be a smooth curve."""
    return "smooth" if isinstance(robot, ClosedRobot) else "auto"


def _check_above_zero(limits: tuple[float, ...], where: str, scope: Scope) -> None:
    for limit in limits:
        above_zero(limit, where)


_RULE = Key(Choice(RULES), "velocities", usual=lambda scope: usual_rule(scope.robot))
_TOP_RATES = OF_COORDINATES.checked(_check_above_zero, items={"type": "number", "exclusiveMinimum": 0})


@dataclass(frozen=True)
class Plan(Generic[At]):
    """How the robot is to move.

    Attributes:
        rule: How the velocities at via points are picked.
        speeds, accelerations: The limits of a trapezoid or the quickest move, for each of the `coordinates`.
        quickest: Whether an arm takes the same path as fast as its limits allow.
        rate: Of the exported samples, in hertz.
        duration: Of a move from the previous pose, and from the last waypoint to a new one.
        job: It takes the place of the waypoints.
    """

    kind: Kind = "cubic"
    rule: Annotated[str, _RULE] = "auto"
    waypoints: Annotated[tuple[Waypoint[At], ...], WAYPOINTS] = ()
    alone: Annotated[Alone | None, Record(Alone)] = None
    speeds: Annotated[tuple[float, ...], Key(_TOP_RATES, "max_velocity")] = ()
    accelerations: Annotated[tuple[float, ...], Key(_TOP_RATES, "max_acceleration")] = ()
    rate: Annotated[float, Number(Unit("hertz"), least=SMALLEST)] = 20.0
    duration: Annotated[float, DURATION] = 2.0
    quickest: Annotated[bool, Key(kinds=ARMS)] = False
    job: Annotated[Job | None, Key(Record(Job), kinds=ARMS)] = None

    @property
    def moves_tool(self) -> bool:
        return self.kind in ("line", "circle")

    @property
    def is_timed_by_limits(self) -> bool:
        return self.quickest or self.kind == "trapezoid"

    @property
    def has_route(self) -> bool:
        """Whether the move goes through the waypoints."""
        return len(self.waypoints) > 1 and not self.alone

    @property
    def is_users_own(self) -> bool:
        """Whether the user has set points, so that the move plays only when asked."""
        return bool(self.waypoints or self.alone or self.job)

    def limits(self, chain: Chain) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Speeds and accelerations. The usual speed is the joint's own limit, or else 60°/s or half the size.

        The usual acceleration reaches it in half a second.
        """
        usual = [
            own if math.isfinite(own) else math.radians(60) if turns else float(f"{chain.size / 2:.2g}")
            for own, turns in zip(chain.velocity_limits.tolist(), chain.turns, strict=True)
        ]
        return self.speeds or tuple(usual), self.accelerations or tuple(2 * speed for speed in usual)


def _check_plan(plan: Plan, where: str, scope: Scope) -> None:
    if plan.job and (plan.waypoints or plan.alone):
        raise InputError(where, "has both a job and waypoints. Keep one.")
    if plan.alone and plan.moves_tool:
        raise InputError(f"{where} alone", f"one joint cannot keep the tool on a {plan.kind}.")


PLAN = Record(Plan, first=("duration",)).checked(_check_plan)


def above_zero(value: float, field: str) -> float:
    if value < SMALLEST:
        raise InputError(field, "must be above zero.")
    return value
