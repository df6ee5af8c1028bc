"""pykin: every inverse-kinematics branch of a robot arm. Angles are in radians, lengths in any one unit."""

from pykin.arm import Arm, from_dh, planar
from pykin.formats.sources import load, preset
from pykin.inputs import InputError
from pykin.motion.polynomials import cubic, quintic
from pykin.motion.trapezoids import trapezoid

__all__ = ["Arm", "InputError", "cubic", "from_dh", "load", "planar", "preset", "quintic", "trapezoid"]
