"""A path along which an arm with joints to spare moves while its tool stands still."""

from dataclasses import dataclass

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.vectors import dot, norm
from pykin.ik.families import TRACE_STEP, trace
from pykin.ik.polish import polish
from pykin.ik.target import Targets
from pykin.serial.chain import Chain


@dataclass(frozen=True, eq=False)
class SelfMotion:
    """`members` lie along the path without jumps of a whole turn, at `places` from 0 to 1."""

    chain: Chain
    target: Targets
    members: Floats
    places: Floats

    def at(self, place: float) -> Floats:
        between = np.array([[np.interp(place, self.places, joint) for joint in self.members.T]])
        return polish(self.chain, self.target, between)[0].ravel()

    def passes(self, q: Floats) -> bool:
        return bool(norm(self.chain.difference(self.members, q)).min() < TRACE_STEP)

    def place(self, q: Floats) -> float:
        """Where the path comes closest to q."""
        steps = np.diff(self.members, axis=0) / self.chain.scale
        away = self.chain.difference(q, self.members[:-1])
        share = np.clip(dot(away, steps) / np.maximum(dot(steps, steps), 1e-300), 0, 1)
        nearest = norm(away - share[:, None] * steps).argmin()
        return float(self.places[nearest] + share[nearest] * np.diff(self.places)[nearest])


def self_motion(chain: Chain, target: Targets, member: Floats) -> SelfMotion:
    """The path with this solution near its middle. With one joint to spare it is the whole family."""
    members = trace(chain, target, member)
    if norm(chain.difference(members[0], members[-1])) < 2 * TRACE_STEP:
        members = np.concatenate([members, members[:1]])
    steps = chain.difference(members[1:], members[:-1])
    lengths = np.append(0, np.cumsum(norm(steps)))
    unwrapped = np.concatenate([members[:1], members[0] + np.cumsum(steps, axis=0) * chain.scale])
    return SelfMotion(chain, target, unwrapped, lengths / (lengths[-1] or 1))
