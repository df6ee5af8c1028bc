"""What the page is told of a robot's mesh files, which it keeps and reads itself."""

import zlib
from functools import lru_cache

from pykin.app import widgets as w
from pykin.scene.arms.link_meshes import bare_meshes
from pykin.setups.mechanisms.urdf_arm import URDF_ARM, UrdfArm
from pykin.setups.setup import ArmSetup, Setup


def mesh_names(setup: Setup) -> list[str]:
    """All the files that the setup names: those that are drawn, and those for collisions."""
    if not isinstance(arm := setup.mechanism, UrdfArm):
        return []
    of_links = (shape.mesh for shape in (*arm.visuals, *arm.collisions))
    return list(filter(None, dict.fromkeys([*of_links, *(each.mesh for each in setup.task.cell.obstacles)])))


def wanted(setup: Setup) -> w.Json | None:
    arm = setup.mechanism
    if not (isinstance(setup, ArmSetup) and isinstance(arm, UrdfArm) and (arm.visuals or mesh_names(setup))):
        return None
    return {"key": _key(arm), "names": arm.meshes, "url": arm.package_url, "bare": bare_meshes(setup)}


@lru_cache(maxsize=4)
def _key(arm: UrdfArm) -> str:
    """What a browser keeps the files under, so it must never change. Many robots have a meshes/base.stl."""
    joints = [(joint["name"], joint.get("origin", {}).get("xyz")) for joint in URDF_ARM.write(arm)["joints"]]
    return f"{zlib.crc32(ascii((arm.meshes, joints)).encode()):08x}"
