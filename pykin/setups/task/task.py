"""What the robot is asked to do."""

from dataclasses import dataclass
from typing import Annotated, Any, Generic

from pykin.fields.codec import ByKind, Codec, Json, Scope
from pykin.fields.quantities import LENGTH, Numbers, Unit
from pykin.fields.records import Key, Object, Record, keys_of
from pykin.serial.masses import Payload
from pykin.setups.cell.cell import CELL, Cell
from pykin.setups.configuration import CONFIGURATION, At, Configuration
from pykin.setups.task.loads import Loads
from pykin.setups.task.plan import PLAN, Plan
from pykin.setups.task.target import TARGET, Target, at_tool
from pykin.setups.values import ARMS, OF_ACTUATORS


def _target_at_tool(scope: Scope) -> Target:
    return at_tool(scope.robot, scope.setup["configuration"], "position")


def _is_at_drawn_tool(target: Target, scope: Scope) -> bool:
    return target.follows and scope.kind == "linkage"


def _goes_nowhere(start: Configuration, scope: Scope) -> bool:
    """Whether there is no move from the start to store. A linkage with a cycle plays that instead."""
    present = scope.setup["configuration"]
    if start == present or scope.robot.has_cycle:
        return True
    return bool(CONFIGURATION.write(start, scope) == CONFIGURATION.write(present, scope))


_JOINTS_ALONE = OF_ACTUATORS.converted(lambda joints, _: Configuration(joints), lambda at, _: at.joints)
_START = Key(
    ByKind(_JOINTS_ALONE, legs=CONFIGURATION, linkage=CONFIGURATION),
    "from",
    usual=lambda scope: scope.setup["configuration"],
    unless=_goes_nowhere,
)
# A linkage carries its payload at its tool's point.
_PAYLOAD = Record(Payload, centre=Key(Numbers([LENGTH] * 3), kinds=ARMS))


@dataclass(frozen=True)
class Task(Generic[At]):
    """What the robot is to do. Its move sets out from `start`, the configuration before the present one.

    Without a `gravity`, in the world's axes, things weigh what they do on Earth.
    """

    target: Annotated[Target, Key(TARGET, usual=_target_at_tool, unless=_is_at_drawn_tool)]
    start: Annotated[At, _START]
    plan: Annotated[Plan[At], Key(PLAN, inline=True, always=True)] = Plan()  # noqa: RUF009
    loads: Annotated[Loads, Key(name="velocity")] = Loads()  # noqa: RUF009
    payload: Annotated[Payload, _PAYLOAD] = Payload()  # noqa: RUF009
    gravity: Annotated[tuple[float, ...], Numbers([Unit("metres per second squared")] * 3)] = ()
    cell: Annotated[Cell, Key(CELL, kinds=ARMS)] = Cell()  # noqa: RUF009


def _task_codec() -> Codec[Task[Any]]:
    """A task has a key for each field, but the start and the plan share the key "motion"."""
    keys = keys_of(Task)
    motion = Object(start=keys.pop("start"), plan=keys.pop("plan"))

    def task_from(fields: Json, scope: Scope) -> Task[Any]:
        own = {name: value for name, value in fields.items() if name in keys}
        return Task(**own, **fields["motion"])

    return Object(**keys, motion=Key(motion, or_empty=True)).converted(
        task_from, lambda task, _: vars(task) | {"motion": {"start": task.start, "plan": task.plan}}
    )


TASK = _task_codec()
