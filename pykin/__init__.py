"""pykin: every inverse-kinematics branch of a robot arm. Angles are in radians, lengths in any one unit."""

from pykin.arm import Arm, from_dh, planar
from pykin.explain.symbolic import symbolic
from pykin.formats.sources import load, preset
from pykin.inputs import InputError
from pykin.linkage import Linkage, on_legs, rr_rpr, three_rpr
from pykin.motion.polynomials import cubic, quintic
from pykin.motion.trapezoids import trapezoid

__all__ = [
    "Arm",
    "InputError",
    "Linkage",
    "cubic",
    "from_dh",
    "load",
    "on_legs",
    "planar",
    "preset",
    "quintic",
    "rr_rpr",
    "symbolic",
    "three_rpr",
    "trapezoid",
]
