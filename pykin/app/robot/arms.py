"""An arm, in the editor that suits how it was described."""

from dataclasses import replace

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.robot import dh_table, links, mounts, screws, sizing, urdf
from pykin.app.robot.fields import scale_field
from pykin.app.robot.rebuilding import refitted
from pykin.app.screen import Screen
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.equipping import table_with_masses
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.mechanisms.screw_arm import ScrewArm
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import table_of
from pykin.setups.setup import ArmSetup, is_checked
from pykin.setups.weight import gravity_of, has_weight, usual_gravity


def view(setup: ArmSetup, screen: Screen) -> list[w.Widget]:
    return [*_editor(setup, screen), mounts.fold(setup)]


def _editor(setup: ArmSetup, screen: Screen) -> list[w.Widget]:
    match mechanism := setup.mechanism:
        case PlanarArm():
            return links.view(setup, mechanism)
        case DHArm():
            return dh_table.view(setup, mechanism)
        case UrdfArm():
            scale = [w.fold("urdf-scale", "Scale", scale_field())] if sizing.can_scale(setup) else []
            return [*urdf.view(setup, screen, mechanism), *scale]
        case ScrewArm():
            return screws.view(setup, mechanism)


def description(setup: ArmSetup) -> list[w.Widget]:
    match mechanism := setup.mechanism:
        case PlanarArm():
            return [*links.description(setup, mechanism), *mounts.description(setup)]
        case ScrewArm():
            return [*screws.description(mechanism), *mounts.description(setup)]
        case _:
            return dh_table.description(setup, table_of(mechanism, setup.chain))


def as_table(setup: ArmSetup) -> Outcome:
    """The same arm, described by a DH table."""
    described = setup.with_robot(mechanism=table_with_masses(setup.robot))
    if has_weight(setup) and usual_gravity(described.robot) != usual_gravity(setup.robot):
        described = described.with_task(gravity=gravity_of(setup))
    position = (*setup.target.position, described.at_tool("position").position[2])[:3]
    described = described.with_task(target=replace(setup.target, position=position))
    if not (isinstance(setup.mechanism, UrdfArm) and is_checked(setup)):
        return refitted(setup, described)
    return refitted(setup, described.with_cell(covers=(), exempt=(), checked=())).saying(
        "A table has no shapes, so links are now checked against obstacles as they are drawn."
    )
