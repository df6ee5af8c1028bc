"""The chart of a setup."""

import numpy as np

from pykin.scene.maps.arm import ArmChart
from pykin.scene.maps.chart import Chart
from pykin.scene.maps.linkage import LinkageChart
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup
from pykin.setups.view import MAPS
from pykin.setups.weight import has_dynamics


def maps_offered(setup: Setup) -> list[str]:
    """The map of payloads needs an arm with weight, and motors with ratings."""
    can_carry = (
        isinstance(setup, ArmSetup) and has_dynamics(setup) and np.isfinite(setup.chain.effort_limits).any()
    )
    return [name for name in MAPS if can_carry or name != "payload"]


def chart_of(setup: Setup) -> Chart:
    """The chart that the setup asks for, or its reach if it has no such map."""
    if setup.view.map not in maps_offered(setup):
        setup = setup.with_view(map=MAPS[0])
    if setup.view.map == "payload":
        from pykin.scene.maps.payload import PayloadChart  # door

        return PayloadChart(setup)
    return LinkageChart(setup) if isinstance(setup, LinkageSetup) else ArmChart(setup)
