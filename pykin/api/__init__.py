"""All public names. They wrap the models, and check what a program gives them."""

from pykin.api.arm import Arm, symbolic
from pykin.api.arm_builders import from_dh, from_screws, planar
from pykin.api.linkage import Linkage, on_legs, planar_linkage, rr_rpr, three_rpr
from pykin.api.mechanism import AssumptionWarning
from pykin.api.moves import cubic, quintic, trapezoid
from pykin.api.opening import load, preset
from pykin.api.poses import orientation, pose
from pykin.inputs import InputError

__all__ = [
    "Arm",
    "AssumptionWarning",
    "InputError",
    "Linkage",
    "cubic",
    "from_dh",
    "from_screws",
    "load",
    "on_legs",
    "orientation",
    "planar",
    "planar_linkage",
    "pose",
    "preset",
    "quintic",
    "rr_rpr",
    "symbolic",
    "three_rpr",
    "trapezoid",
]
