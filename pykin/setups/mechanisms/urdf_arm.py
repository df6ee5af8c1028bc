"""An arm described as a path through a URDF's tree of joints."""

from dataclasses import dataclass, replace
from typing import Annotated

from pykin.fields.codec import Scope
from pykin.fields.plain import NAME, Text
from pykin.fields.records import Key, Record
from pykin.geometry.transforms import Placement
from pykin.inputs import InputError
from pykin.serial import tree
from pykin.serial.tree_ends import likely_ends
from pykin.setups.mechanisms.visuals import MAX_URL, package_url
from pykin.wording import quoted

# An end that is left out is guessed.
_END = Key(NAME, default=None, nullable=True)
_ADDRESS = Text(MAX_URL).tidied(str.strip).checked(lambda address, where, _: package_url(address, where))


@dataclass(frozen=True)
class UrdfArm(tree.Tree):
    """The whole tree is kept, so that another base or tip can be chosen later.

    `package_url` is where the files of its meshes can be fetched. The base link stands at `base`, and the
    `tool` is placed in the tip link's frame.
    """

    base_link: Annotated[str, _END]
    tip_link: Annotated[str, _END]
    package_url: Annotated[str, _ADDRESS] = ""
    base: Placement = Placement()  # noqa: RUF009
    tool: Placement = Placement()  # noqa: RUF009

    @staticmethod
    def of(robot: tree.Tree, base_link: str, tip_link: str) -> "UrdfArm":
        """The arm that runs between two links of this robot."""
        return UrdfArm(
            robot.joints,
            base_link,
            tip_link,
            inertias=robot.inertias,
            visuals=robot.visuals,
            collisions=robot.collisions,
        )

    @property
    def meshes(self) -> list[str]:
        """The files that are drawn."""
        return list(dict.fromkeys(visual.mesh for visual in self.visuals if visual.mesh))


def _check_links(arm: UrdfArm, where: str, scope: Scope) -> None:
    """Raise if a shape or an inertia is of a link that the tree does not have."""
    links = set(tree.link_names(arm.joints))
    for noun, parts in (("Visual", arm.visuals), ("Collision", arm.collisions), ("Inertia", arm.inertias)):
        for number, link in enumerate([part.link for part in parts], 1):
            if link not in links:
                raise InputError(f"{noun} {number} link", f"there is none called {quoted(link)}.")


def _with_both_ends(arm: UrdfArm) -> UrdfArm:
    base_link, tip_link = likely_ends(arm.joints, arm.base_link, arm.tip_link)
    return replace(arm, base_link=base_link, tip_link=tip_link)


URDF_ARM = (
    Record(UrdfArm, first=("base_link", "tip_link", "joints", "visuals", "collisions"))
    .checked(_check_links)
    .tidied(_with_both_ends)
)
