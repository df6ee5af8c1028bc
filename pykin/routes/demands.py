"""What a route has to keep within."""

from dataclasses import dataclass

from pykin.arrays import Floats
from pykin.collision.checker import Checker
from pykin.dynamics.newton_euler import ArmDynamics


@dataclass(frozen=True, eq=False)
class Demands:
    """The joints' top speeds and accelerations, and what else is known of the arm.

    Attributes:
        dynamics: With it, the motors' ratings count too.
        checkers: Those of the arm alone and of the arm as it grips, if collisions are checked.
    """

    speeds: Floats
    accelerations: Floats
    dynamics: ArmDynamics | None = None
    checkers: tuple[Checker, Checker] | None = None
