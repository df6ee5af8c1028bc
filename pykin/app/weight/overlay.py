"""What the Force picture draws of a robot's weight."""

from typing import NamedTuple

import numpy as np

from pykin.app.velocity.linkage import LinkageRates
from pykin.app.velocity.rates import Rates
from pykin.app.weight import arm, linkage
from pykin.arrays import Floats
from pykin.geometry.transforms import apply
from pykin.scene.overlay import in_space
from pykin.serial.forward import joint_frames
from pykin.setups.dynamics import arm_dynamics
from pykin.setups.setup import ArmSetup


class Weighed(NamedTuple):
    """The joints' efforts at the present pose, and where the links' centres of mass and any payload are."""

    efforts: Floats
    centres: Floats
    payload: Floats


def weighed(rates: Rates) -> Weighed:
    setup = rates.setup
    if isinstance(setup, ArmSetup):
        links, (*frames, tool) = arm_dynamics(setup).links, joint_frames(setup.chain, np.array(setup.joints))
        efforts = arm.shares(setup)["Load"] + arm.shares(setup)["Weight"]
        centres = np.reshape(
            [apply(T, link.centre) for link, T in zip(links, frames, strict=True) if link.mass], (-1, 3)
        )
        payload = apply(tool, setup.task.payload.centre)
    else:
        assert isinstance(rates, LinkageRates)
        forces = linkage.forces_now(setup, rates.motion)
        has_mass = [bool(body.mass) for body in forces.dynamics.links]
        efforts, payload = np.nan_to_num(forces.efforts[0]), rates.tip
        centres = in_space(forces.centres[0, 0, has_mass] / forces.dynamics.metres)
    return Weighed(efforts, centres, payload[None] if setup.task.payload.mass else np.zeros((0, 3)))
