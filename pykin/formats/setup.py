"""The setup: all that a page shows, as one immutable value. Angles are in radians."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pykin.formats.numbers import AngleUnit
from pykin.geometry.rotations import wrap
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.serial.forward import tool_pose
from pykin.serial.links import Link, chain_from_links

DURATION = 2.0
_DURATIONS = (0.01, 3600)


@dataclass(frozen=True)
class PlanarArm:
    links: tuple[Link, ...]


@dataclass(frozen=True)
class Target:
    """Where the tool should be, and the direction of the last link unless that is left free."""

    position: tuple[float, ...]
    angle: float | None = None

    @staticmethod
    def reached(chain: Chain, q: Sequence[float], *, with_angle: bool = False) -> "Target":
        """The target that these joint values meet."""
        T = tool_pose(chain, np.array(q))
        position = np.where(np.abs(T[:2, 3]) < 1e-14 * chain.size, 0, T[:2, 3])
        return Target(
            tuple(position.tolist()), float(wrap(np.arctan2(T[1, 0], T[0, 0]))) if with_angle else None
        )


@dataclass(frozen=True)
class Setup:
    """`joints` is the present pose and `start` the one before, from which the move sets out.

    `branch` is the label of the chosen branch. It outlasts a target that has no such branch.
    """

    mechanism: PlanarArm
    target: Target
    joints: tuple[float, ...]
    start: tuple[float, ...]
    branch: str = ""
    duration: float = DURATION
    unit: str = ""
    angles: AngleUnit = "deg"
    title: str = ""
    description: str = ""

    @property
    def chain(self) -> Chain:
        return chain_of(self.mechanism, self.unit)


@lru_cache(maxsize=16)
def chain_of(mechanism: PlanarArm, unit: str = "") -> Chain:
    """One chain for equal mechanisms, so that what is worked out about it is kept."""
    return replace(chain_from_links(mechanism.links, np.eye(4), np.eye(4)), unit=unit)


def checked_duration(seconds: float, field: str) -> float:
    shortest, longest = _DURATIONS
    if not shortest <= seconds <= longest:
        raise InputError(field, f"must be between {shortest} and {longest} seconds, not {seconds:g}.")
    return seconds
