"""A serial chain: joints, each placed in the frame of the one before, and a tool."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Literal

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import wrap
from pykin.geometry.transforms import frame_along, screw
from pykin.geometry.vectors import Z, norm
from pykin.inputs import InputError
from pykin.serial.motors import NO_MOTOR, Motor
from pykin.wording import subscript

JointType = Literal["R", "P"]
JOINT_TYPES: tuple[JointType, ...] = ("R", "P")
NO_LIMITS = (-math.inf, math.inf)
MAX_JOINTS = 32
# Two descriptions of one arm may differ by this much.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Follows:
    """A joint's value is multiplier·v + offset, where v is the value of the joint with index `leader`."""

    leader: int
    multiplier: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, eq=False)
class Joint:
    """A revolute (R) or prismatic (P) joint that moves about or along `axis`, a unit vector of its frame.

    `origin` places that frame in the moved frame of the joint before, or in the world for the first joint.
    That frame is `shift` along the axis from where the arm's description has it.
    """

    type: JointType
    origin: Floats
    axis: Floats = field(default_factory=Z.copy)
    limits: tuple[float, float] = NO_LIMITS
    name: str = ""
    follows: Follows | None = None
    max_velocity: float = math.inf
    max_effort: float = math.inf
    shift: float = 0.0
    # The variable's name, such as "q1", if the user gave it one.
    variable: str = ""
    motor: Motor = NO_MOTOR

    @property
    def top_speed(self) -> float:
        return self.motor.top_speed(self.max_velocity)

    @property
    def rating(self) -> float:
        """The most torque or force that it gives."""
        return self.motor.rating(self.max_effort)

    def motion(self, value: float) -> Floats:
        """The joint's moved frame, in its frame at rest."""
        return screw(self.axis, value, 0) if self.type == "R" else screw(self.axis, 0, value)


@dataclass(frozen=True, eq=False)
class Chain:
    """Joints from the base outwards. `tool` is placed in the last one's moved frame.

    A joint that follows another has no value of its own. `types`, `limits` and the like are about the others,
    the `driven` joints. `unit` names the unit of length in messages, and changes no number.
    """

    joints: tuple[Joint, ...]
    tool: Floats
    unit: str = ""
    # Part of an arm keeps the size of the whole.
    given_size: float = 0.0

    @cached_property
    def driven(self) -> tuple[int, ...]:
        """For each joint value, the index of its joint."""
        return tuple(i for i, joint in enumerate(self.joints) if not joint.follows)

    @cached_property
    def dof(self) -> int:
        return len(self.driven)

    @cached_property
    def coupled(self) -> bool:
        return self.dof < len(self.joints)

    @cached_property
    def coupling(self) -> tuple[Floats, Floats]:
        """(C, c) such that every joint, followers too, stands at q·C + c."""
        rules = [joint.follows or Follows(i) for i, joint in enumerate(self.joints)]
        C = [[rule.multiplier if rule.leader == i else 0.0 for rule in rules] for i in self.driven]
        return np.reshape(C, (self.dof, len(rules))), np.array([rule.offset for rule in rules])

    @cached_property
    def revolute(self) -> Bools:
        """Which joints are revolute, followers too."""
        return np.array([joint.type == "R" for joint in self.joints], bool)

    @cached_property
    def types(self) -> str:
        """The joint string, such as "RRP"."""
        return "".join(self.joints[i].type for i in self.driven)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """Each joint value's name: the user's, or θ1 for a revolute joint and d2 for a prismatic one."""
        return variable_names(self.types, [self.joints[i].variable for i in self.driven])

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        """The `variables` as they are printed: θ₁, d₂."""
        return tuple(map(subscript, self.variables))

    @cached_property
    def turns(self) -> Bools:
        """Which joint values are angles."""
        return np.array([kind == "R" for kind in self.types], bool)

    @cached_property
    def wraps(self) -> Bools:
        """Which joint values give the same pose a whole turn later. A geared follower may spoil that."""
        C = self.coupling[0]
        return np.asarray(self.turns & np.where(self.revolute, C.round() == C, C == 0).all(axis=1))

    @cached_property
    def limits(self) -> Floats:
        """Rows of lower and of upper limits, infinite where there is none.

        Each is narrowed to its motor's range.
        A leader's are narrowed so that its followers stay within their own.
        """
        ranges = {
            i: self.joints[i].motor.narrowing(self.joints[i].limits, self.joints[i].type == "R", symbol)
            for i, symbol in zip(self.driven, self.symbols, strict=True)
        }
        for joint in self.joints:
            if rule := joint.follows:
                ranges[rule.leader] = narrowed(
                    ranges[rule.leader], joint.limits, rule.multiplier, rule.offset
                )
        # Adding zero takes the sign off a −0.
        return np.array([(low + 0.0, high + 0.0) for low, high in ranges.values()]).reshape(-1, 2).T

    @cached_property
    def velocity_limits(self) -> Floats:
        """The most that each joint value may change in a second, infinite where that is not known."""
        fastest = {i: self.joints[i].top_speed for i in self.driven}
        for joint in self.joints:
            if (rule := joint.follows) and rule.multiplier:
                fastest[rule.leader] = min(fastest[rule.leader], joint.max_velocity / abs(rule.multiplier))
        return np.array(list(fastest.values()), float)

    @cached_property
    def effort_limits(self) -> Floats:
        """Each joint's largest torque or force, infinite where that is not known."""
        return np.array([self.joints[i].rating for i in self.driven], float)

    @cached_property
    def motors(self) -> tuple[Motor, ...]:
        return tuple(self.joints[i].motor for i in self.driven)

    @cached_property
    def readings(self) -> tuple[Floats, Floats]:
        """(zeros, gains) such that the motors read zeros + gains·q.

        One with no unit reads its joint's value.
        """
        gains = [motor.gain(turns) for motor, turns in zip(self.motors, self.turns.tolist(), strict=True)]
        return np.array([motor.zero if motor.unit else 0.0 for motor in self.motors]), np.array(gains)

    @cached_property
    def limited(self) -> bool:
        return bool(np.isfinite(self.limits).any())

    @cached_property
    def extent(self) -> float:
        """Every offset past the first joint, end to end."""
        return sum(float(norm(T[:3, 3])) for T in (*(joint.origin for joint in self.joints[1:]), self.tool))

    @cached_property
    def size(self) -> float:
        """The length that tolerances scale with: the extent, or else the prismatic joints' travel."""
        travel = np.abs(self.limits[:, ~self.turns])
        return self.given_size or self.extent or float(travel[np.isfinite(travel)].max(initial=0)) or 1.0

    @cached_property
    def scale(self) -> Floats:
        """What counts as one unit of each joint: a radian, or the arm's size."""
        return np.where(self.turns, 1.0, self.size)

    @cached_property
    def axes(self) -> Floats:
        return np.array([joint.axis for joint in self.joints]).reshape(-1, 3)

    @cached_property
    def along_z(self) -> tuple[Floats, Floats]:
        """The chain again, in frames whose z axes are the joints' axes: two of (joints + 1, 4, 4).

        First the fixed transforms before each joint and the tool; then those back to the joints' own frames.
        """
        aligned = np.array([*(frame_along(axis, np.zeros(3)) for axis in self.axes), np.eye(4)])
        back = aligned.swapaxes(1, 2).copy()
        origins = np.array([*(joint.origin for joint in self.joints), self.tool])
        return np.roll(back, 1, axis=0) @ origins @ aligned, back

    def has_shape_of(self, other: "Chain") -> bool:
        """Whether the same joint values put both in the same pose."""
        if (self.types, len(self.joints)) != (other.types, len(other.joints)):
            return False
        pairs = zip((self.along_z[0], *self.coupling), (other.along_z[0], *other.coupling), strict=True)
        return all(np.allclose(own, others, rtol=_ROUNDING, atol=_ROUNDING) for own, others in pairs)

    def difference(self, a: Floats, b: Floats) -> Floats:
        """a − b with angles taken the short way, in units of `scale`."""
        return np.where(self.wraps, wrap(a - b), (a - b) / self.scale)

    def placed(self, base: Floats, tool: Floats) -> "Chain":
        """The same chain standing at `base`, with a further `tool` in the frame of its present one."""
        first, *others = self.joints
        return replace(
            self, joints=(replace(first, origin=base @ first.origin), *others), tool=self.tool @ tool
        )

    def holding(self, values: Mapping[int, float]) -> "Chain":
        """The chain that is left when some joint values, by index, are held."""
        held = {self.driven[index]: value for index, value in values.items()}
        rules = [joint.follows or Follows(i) for i, joint in enumerate(self.joints)]
        moving = [i for i, rule in enumerate(rules) if rule.leader not in held]
        joints, carried = [], np.eye(4)
        for joint, rule in zip(self.joints, rules, strict=True):
            carried = carried @ joint.origin
            if rule.leader in held:
                carried = carried @ joint.motion(rule.multiplier * held[rule.leader] + rule.offset)
            else:
                follows = joint.follows and replace(rule, leader=moving.index(rule.leader))
                joints.append(replace(joint, origin=carried, follows=follows))
                carried = np.eye(4)
        return Chain(tuple(joints), carried @ self.tool, self.unit, self.size)


def narrowed(
    limits: tuple[float, float], follower_limits: tuple[float, float], multiplier: float, offset: float
) -> tuple[float, float]:
    """The part of a leader's range in which its follower, at multiplier·v + offset, is within its own.

    Limits that would leave the leader no room at all are a slip in the description, and do not count.

    >>> narrowed((-2.9, 2.9), (-1.5, 2.1), 2, 0)
    (-0.75, 1.05)
    """
    if not multiplier:
        return limits
    ends = sorted((limit - offset) / multiplier for limit in follower_limits)
    low, high = max(limits[0], ends[0]), min(limits[1], ends[1])
    return (low, high) if low < high else limits


def variable_names(types: Sequence[str], given: Sequence[str] = ()) -> tuple[str, ...]:
    """The names that are `given`, and the usual ones for the rest. If two would be alike, all are usual."""
    usual = tuple(f"{'θ' if kind == 'R' else 'd'}{i}" for i, kind in enumerate(types, 1))
    names = tuple(own or name for own, name in zip_longest(given, usual))
    return names if len(set(names)) == len(names) else usual


def check_joint_count(count: int, field: str) -> None:
    if count == 0:
        raise InputError(field, "an arm needs at least one joint that moves.")
    if count > MAX_JOINTS:
        raise InputError(field, f"{count} joints are too many. The limit is {MAX_JOINTS}.")
