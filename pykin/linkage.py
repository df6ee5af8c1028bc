"""`Linkage`, the public face of a planar closed chain, and the functions that build one."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.ik.result import IKResult
from pykin.inputs import InputError
from pykin.parallel.forward import FKResult, assembly_modes
from pykin.parallel.inverse import working_modes
from pykin.parallel.jacobians import matrices
from pykin.parallel.legs import (
    Leg,
    Platform,
    check_legs,
    checked_actuators,
    checked_legs,
    checked_point,
    pinned_pose,
)


class Linkage:
    """A platform on legs, from `rr_rpr`, `three_rpr`, `on_legs`, `load` or `preset`. Angles are radians."""

    def __init__(self, platform: Platform) -> None:
        self._platform = platform

    def __repr__(self) -> str:
        return f"<Linkage {'-'.join(leg.type for leg in self._platform.legs)}>"

    @property
    def dof(self) -> int:
        """The number of actuators."""
        return self._platform.dof

    def fk(self, q: ArrayLike) -> FKResult:
        """Every assembly mode for these actuator values.

        >>> for mode in rr_rpr(3, 1.5, 2, 1).fk([1.0471976, 2.5]).modes:
        ...     print(mode.pose.round(3))
        [ 0.523 -1.692 -1.647]
        [3.227 2.991 0.599]
        """
        return assembly_modes(self._platform, checked_actuators(self._platform, q, "q"))

    def ik(self, target: ArrayLike, *, near: ArrayLike | None = None) -> IKResult:
        """Every working mode for a target: (x, y) with two legs, and (x, y, φ) with three."""
        present = None if near is None else inputs.array(near, "near", (self.dof,))
        return working_modes(self._platform, inputs.array(target, "target", (self.dof,)), present)

    def jacobians(self, q: ArrayLike, pose: ArrayLike) -> tuple[Floats, Floats]:
        """A and B with A·ẋ = B·q̇, where ẋ has the target's components. `pose` picks the assembly mode."""
        platform, values = self._platform, checked_actuators(self._platform, q, "q")
        given = inputs.array(pose, "pose", *dict.fromkeys([(3,), (self.dof,)]))
        if len(given) == 2:
            given = pinned_pose(platform, values, given)
        return matrices(platform, values, given)


def rr_rpr(l1: float, l2: float, l3: float, d: float) -> Linkage:
    """A crank `l2` at the origin and a coupler, on which an actuator from (`l1`, 0) pushes at `l3`.

    The tool is `d` farther along the coupler. The actuator values are the crank's angle and that length.
    """
    base, crank, pin, beyond = (
        inputs.length(x, name) for x, name in zip((l1, l2, l3, d), ("l1", "l2", "l3", "d"), strict=True)
    )
    for name, value in (("l2", crank), ("l3", pin)):
        if not value:
            raise InputError(name, "must be longer than zero.")
    legs = Leg("RR", 0j, complex(-pin - beyond), crank), Leg("RPR", complex(base), complex(-beyond))
    check_legs(legs)
    return Linkage(Platform(legs))


def three_rpr(base: ArrayLike, platform: ArrayLike) -> Linkage:
    """Three sliding legs, from points of the `base` to points of the `platform` in its own frame."""

    def points(value: object, field: str) -> list[complex]:
        items = inputs.sequence(value, field)
        if len(items) != 3:
            raise InputError(field, f"must have three points, not {len(items)}.")
        return [checked_point(item, f"{field}[{i}]") for i, item in enumerate(items)]

    ends = zip(points(base, "base"), points(platform, "platform"), strict=True)
    return Linkage(Platform(tuple(Leg("RPR", ground, point) for ground, point in ends)))


def on_legs(legs: Sequence[Mapping[str, Any]]) -> Linkage:
    """Any platform on legs, such as a five-bar or a 3-RRR.

    A leg has a `type`, a `ground` pivot, a `platform` point in the tool's frame, and perhaps `limits`.
    Type "RPR" needs no more, "RRR" has a `crank` and a `coupler`, and "RR" a `crank` pinned to the platform.

    >>> left = {"type": "RR", "ground": (-1, 0), "crank": 1, "platform": (-2, 0)}
    >>> right = {"type": "RRR", "ground": (1, 0), "crank": 1, "coupler": 2, "platform": (0, 0)}
    >>> len(on_legs([left, right]).ik((0, 2)).branches)
    4
    """
    return Linkage(Platform(checked_legs(legs)))
