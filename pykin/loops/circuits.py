"""All the cycles of a linkage with one driver, found a little at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Complexes, Floats
from pykin.geometry.rotations import TURN
from pykin.loops.coordinates import of_drivers
from pykin.loops.cycles import SAME_POSE, Cycle, bounds_of, cycle_in_steps
from pykin.loops.mobility import driven
from pykin.loops.model import ClosedChain
from pykin.loops.solvers.assembly import assemblies
from pykin.loops.solvers.equations import VERIFIED
from pykin.loops.solvers.roots import roots_in_steps
from pykin.loops.solvers.systems import Group, System
from pykin.stepwise import Stepwise

MOST_CYCLES = 32
# At so many values of the driver all modes are found. Dyads are solved for many at once, and so get more.
_PROBES, _PROBES_OF_DYADS = 36, 720
# Each probe is this share of the way into its interval, which avoids round values, where modes often meet.
_OFF_ROUND = 0.37
# In one step, dyads are solved for about so many states.
_BATCH = 2048
# At one value of the driver, the larger groups are solved at most so often.
_MOST_SOLVED = 400


@dataclass(eq=False)
class Circuits:
    """The cycles of a linkage that the `search` has found so far.

    Attributes:
        progress: The share of the search that is done, from 0 to 1.
        has_more: Whether there is a cycle for which there was no room.
        complete: False once the modes at some value of the driver could not all be listed.
    """

    chain: ClosedChain
    cycles: list[Cycle] = field(default_factory=list)
    progress: float = 0.0
    has_more: bool = False
    complete: bool = True

    @cached_property
    def is_batched(self) -> bool:
        """Whether many values of the driver are solved at once, as they are for dyads that hold still."""
        system = driven(self.chain)
        return system.has_only_dyads and not assemblies(system, np.array([[self._drawn_value]])).mobile.any()

    @property
    def probes(self) -> Floats:
        """Evenly spaced values of the driver, of which none is a round number."""
        low, high = bounds_of(self.chain, self._drawn_value)
        if np.isinf(high):
            low, high = 0.0, TURN
        count = _PROBES_OF_DYADS if self.is_batched else _PROBES
        return low + (high - low) * (np.arange(count) + _OFF_ROUND) / count

    @property
    def _drawn_value(self) -> float:
        return float(of_drivers(self.chain).values(self.chain.as_drawn)[0])

    def search(self) -> Stepwise[None]:
        """Finds the cycles, the drawn one first. Each mode that lies on no known cycle starts a new one."""
        self.cycles.append((yield from cycle_in_steps(self.chain, self._drawn_value, self.chain.as_drawn)))
        for q, states in self._modes():
            yield
            checked = 0
            while len(q):
                if checked < len(self.cycles):
                    is_new = ~_lie_on(self.cycles[checked], q, states)
                    q, states, checked = q[is_new], states[is_new], checked + 1
                    yield
                elif len(self.cycles) == MOST_CYCLES:
                    self.has_more, self.progress = True, 1.0
                    return
                else:
                    self.cycles.append((yield from cycle_in_steps(self.chain, float(q[0]), states[0])))
                    q, states = q[1:], states[1:]
                    self.progress = max(self.progress, len(self.cycles) / (MOST_CYCLES + 1))
        self.progress = 1.0

    def _modes(self) -> Iterator[tuple[Floats, Complexes]]:
        """Values of the driver, each with a regular state, a few at a time."""
        system, probes = driven(self.chain), self.probes
        # Each dyad doubles the number of modes.
        at_a_time = max(_BATCH // 2 ** len(system.groups), 1) if self.is_batched else 1
        for start in range(0, len(probes), at_a_time):
            q = probes[start : start + at_a_time]
            self.progress = max(self.progress, start / len(probes))
            if self.is_batched:
                found = assemblies(system, q[:, None])
                self.complete = self.complete and found.complete
                yield q[found.owners[~found.singular]], found.states[~found.singular]
                continue
            for solved, states in enumerate(self._depth_first(system, system.groups, q, system.start(q))):
                if solved == _MOST_SOLVED:
                    self.complete = False
                    break
                yield np.repeat(q, len(states)), states

    def _depth_first(
        self, system: System, groups: Sequence[Group], q: Floats, state: Complexes
    ) -> Iterator[Complexes]:
        """Solves the groups in turn, from each root of the one before, and yields after each piece of work.

        It yields the modes that this piece has completed. So there are none until the last group is reached.
        """
        group, *later = groups
        for found in roots_in_steps(group.equations(state, system.radii(q))):
            self.complete = self.complete and found.complete
            states = group.moved(state, found.u[~found.singular])
            if later:
                yield states[:0]
                for each in states:
                    yield from self._depth_first(system, later, q, each)
            else:
                yield states[system.residual(states, q) <= VERIFIED]


def _lie_on(cycle: Cycle, q: Floats, states: Complexes) -> Bools:
    """Which of these states the cycle passes, at these values of the driver but for whole turns."""
    chain, passed = cycle.chain, np.zeros(len(q), bool)
    values, laps = q, [0.0]
    if chain.turns[0]:
        values, laps = cycle.low + (q - cycle.low) % TURN, np.arange(0, cycle.high - cycle.low, TURN).tolist()
    for lap in laps:
        if (inside := (cycle.low <= values + lap) & (values + lap <= cycle.high)).any():
            passed[inside] |= chain.apart(cycle.states(values[inside] + lap), states[inside]) < SAME_POSE
    return passed
