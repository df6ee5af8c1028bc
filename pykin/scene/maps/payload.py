"""The map of how much an arm can hold at each place."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats, Ints
from pykin.dynamics.holding import capacity
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.ik.solvers.search import scattered
from pykin.scene.canvas import Palette
from pykin.scene.maps.arm import ArmChart
from pykin.setups.dynamics import arm_dynamics
from pykin.setups.weight import has_masses
from pykin.text.verdicts import as_payload
from pykin.wording import round_step
from pykin.workspace import fields
from pykin.workspace.fields import BANDS, Field
from pykin.workspace.maps import Map

# The level of a place where the arm cannot even hold itself. The bands of payload follow it.
_TOO_WEAK = 1
# The bands end at these multiples of a round step. Near the base an arm holds very much, so they widen.
_BAND_ENDS = np.array([1, 2, 3, 5, 10])


@lru_cache(maxsize=4)
def _band_ends(arm: ArmDynamics) -> Floats:
    """In kilograms. The step is such that the weaker poses fill the first bands."""
    kilograms = capacity(arm, scattered(arm.chain, 300)).kilograms
    usual = np.sort(kilograms[(kilograms > 0) & np.isfinite(kilograms)])
    step = round_step(0.7 * usual[len(usual) // 4] if len(usual) else 1)
    return np.asarray(_BAND_ENDS * step)


class PayloadChart(ArmChart):
    @property
    def _arm(self) -> ArmDynamics:
        """The payload's mass is what is asked, so the map does not depend on it."""
        return arm_dynamics(self.setup.with_task(payload=replace(self.setup.task.payload, mass=0.0)))

    @property
    def question(self) -> Hashable:
        return super().question, self._arm

    def field(self) -> Field:
        setup, arm = self.setup, self._arm

        def level(q: Floats) -> Ints:
            bands = np.searchsorted([0, *_band_ends(arm)], capacity(arm, q).kilograms, side="right")
            return np.where(self.are_free(q), _TOO_WEAK + bands, 0)

        target = setup.target.for_solver(setup.chain)
        return fields.best_branch(setup.problem, target, np.array(setup.joints), level)

    def name(self, level: int) -> str:
        if level == _TOO_WEAK:
            return "Too weak for its own weight"
        low, high = [0, *_band_ends(self._arm), np.inf][level - 2 : level]
        if np.isinf(high):
            return f"{as_payload(low)} and more"
        return f"{as_payload(low)} to {as_payload(high)}" if low else f"Under {as_payload(high)}"

    def colours(self, maps: Mapping[str, Map], palette: Palette) -> dict[int, str]:
        levels = sorted({level for each in maps.values() for level in each.areas})
        return {
            level: palette.metal if level == _TOO_WEAK else palette.shade((level - 2) / (BANDS - 1))
            for level in levels
        }

    def meaning(self) -> list[str]:
        own = (
            ""
            if has_masses(self.setup.robot)
            else " The arm has no masses yet, so its own weight is left out."
        )
        return [f"What the strongest branch within the limits can hold still{self.as_turned}.{own}"]
