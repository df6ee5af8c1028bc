"""What the tool does during a move of the joints."""

from dataclasses import dataclass

from pykin.arrays import Floats
from pykin.serial.chain import Chain
from pykin.serial.forward import jacobian, tool_pose
from pykin.serial.rates import jacobian_rate


@dataclass(frozen=True, eq=False)
class ToolState:
    """Poses (..., 4, 4), and in the base frame (v, ω) and its rate, (..., 6)."""

    pose: Floats
    velocity: Floats
    acceleration: Floats


def tool_state(chain: Chain, q: Floats, rates: Floats, accelerations: Floats) -> ToolState:
    J = jacobian(chain, q)
    pushed = J @ accelerations[..., None] + jacobian_rate(chain, q, rates) @ rates[..., None]
    return ToolState(tool_pose(chain, q), (J @ rates[..., None])[..., 0], pushed[..., 0])
