"""How a linkage with one driver passes on force. No power is lost, so it all follows from the velocities."""

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.circles import as_complex, turn
from pykin.loops.coordinates import of_drivers, of_output
from pykin.loops.four_bar import four_bar
from pykin.loops.model import ClosedChain
from pykin.loops.rates import Motion


def mechanical_advantages(motion: Motion) -> tuple[Floats, Floats]:
    """Each link's torque, and each point's force along its path, over the driver's effort.

    Each is the driver's rate over its own, and infinite for what stands still.
    """
    rate, noise = (
        np.abs(motion.of(of_drivers(motion.chain))[1]),
        1e-11 * np.abs(motion.velocity).max(axis=-1, keepdims=True),
    )
    torques, forces = (
        np.divide(rate, speeds, out=np.full(speeds.shape, np.inf), where=~(speeds <= least))
        for speeds, least in (
            (np.abs(motion.links[1]), noise),
            (np.abs(motion.points[1]), noise * motion.chain.size),
        )
    )
    return torques, forces


def output_name(chain: ClosedChain) -> str:
    """A four-bar's output is its last link, and any other's is a point."""
    loop = four_bar(chain)
    return chain.links[loop.links[3]].name if loop else chain.names[chain.output]


def advantage(motion: Motion) -> Floats:
    """At that output."""
    loop, (torques, forces) = four_bar(motion.chain), mechanical_advantages(motion)
    return torques[..., loop.links[3]] if loop else forces[..., motion.chain.output]


def driver_effort(motion: Motion, force: complex, moment: float, in_tool_frame: bool) -> Floats:
    """The torque or force with which the tool exerts a load. In the tool's frame, the force turns with it."""
    pose, rates, _ = motion.of(of_output(motion.chain, 3))
    in_world = force * turn(pose[..., 2] * in_tool_frame)
    power = (in_world.conj() * as_complex(rates)).real + moment * rates[..., 2]
    rate = motion.of(of_drivers(motion.chain))[1][..., 0]
    return np.asarray(np.divide(power, rate, out=np.full(rate.shape, np.nan), where=rate != 0))
