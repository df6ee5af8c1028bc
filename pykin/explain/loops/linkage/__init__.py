"""Any planar linkage by the vector-loop method: its mobility, position, velocity and acceleration."""

from pykin.explain.loops.linkage.counting import mobility_count
from pykin.explain.loops.linkage.position import inverse_position, position
from pykin.explain.loops.linkage.rates import acceleration, velocity

__all__ = ["acceleration", "inverse_position", "mobility_count", "position", "velocity"]
