"""The work on the obstacles in the plane of the joints. A coarse picture keeps up with a drag."""

from pykin.app.workspace.job import Job
from pykin.scene.canvas import Palette
from pykin.scene.cell import joint_plane
from pykin.scene.joint_plane import Region
from pykin.setups.setup import ArmSetup
from pykin.workspace.maps import Map, refining

# Cells a side, once the picture is finished.
_FINEST = 208


def job(setup: ArmSetup) -> Job:
    return Job(
        joint_plane.question(setup), refining(joint_plane.field(setup), joint_plane.window(setup), _FINEST)
    )


def regions(setup: ArmSetup, of_plane: Job, palette: Palette) -> list[Region]:
    """The regions so far. The first of them are worked out at once."""
    while not isinstance(of_plane.result, Map):
        of_plane.result = next(of_plane.steps)
    return joint_plane.regions(setup, of_plane.result, palette)
