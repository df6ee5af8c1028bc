"""A closed chain, described as a platform on legs."""

from dataclasses import dataclass
from typing import Annotated

from pykin.fields.codec import Scope
from pykin.fields.records import Record
from pykin.loops.legs.platform import LEGS, Leg, Platform
from pykin.loops.masses import MASSES, Masses, check_masses


@dataclass(frozen=True)
class OnLegs:
    legs: Annotated[tuple[Leg, ...], LEGS]
    masses: Annotated[Masses, MASSES] = ()


def _check_masses(mechanism: OnLegs, where: str, scope: Scope) -> None:
    if mechanism.masses:
        check_masses(Platform(mechanism.legs).chain, mechanism.masses)


ON_LEGS = Record(OnLegs).checked(_check_masses)
