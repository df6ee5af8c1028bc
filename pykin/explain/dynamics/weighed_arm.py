"""What both routes to an arm's torques start from: its links and masses in metres, and its joints' rates."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.explain.figures import Mark
from pykin.explain.forward.matrices import list_givens
from pykin.explain.links import Link, own_links, symbols_of, variables
from pykin.explain.sheet import Derivation, Sheet
from pykin.explain.terms import Term, symbol
from pykin.geometry.transforms import apply, inverse
from pykin.serial.bodies import Inertia
from pykin.serial.chain import Chain
from pykin.setups.dynamics import arm_dynamics, metres_of
from pykin.setups.mechanisms.link_bodies import link_inertias
from pykin.setups.mechanisms.link_frames import carried_frames, link_frames
from pykin.setups.scaling import scaled_setup
from pykin.setups.setup import ArmSetup


class Part(NamedTuple):
    """A link, a motor or the payload.

    It moves with the link whose `number` it has, and is in that one's frame.

    Its symbols have a `subscript`, such as "1" for a link, "m2" for a motor and "p" for the payload.
    """

    title: str
    subscript: str
    number: int
    inertia: Inertia


@dataclass(frozen=True, eq=False)
class WeighedArm:
    """The arm of the `given` setup in metres, whose joints have these rates in the arm's own unit."""

    given: ArmSetup
    given_rates: Floats
    given_accelerations: Floats

    @cached_property
    def metres(self) -> float:
        return metres_of(self.given.robot)

    @cached_property
    def setup(self) -> ArmSetup:
        in_metres = scaled_setup(self.given, self.metres).with_robot(unit="m")
        assert isinstance(in_metres, ArmSetup)
        return in_metres

    @property
    def chain(self) -> Chain:
        return self.setup.chain

    @property
    def q(self) -> Floats:
        return np.array(self.setup.joints)

    @cached_property
    def links(self) -> list[Link]:
        """All that leads to the tool, from the base on."""
        return own_links(self.setup.mechanism, self.chain)

    @property
    def numbered_links(self) -> list[Link]:
        return [link for link in self.links if not (link.is_base or link.is_tool)]

    @cached_property
    def frames(self) -> Floats:
        """Frame 0 and each numbered link's, in the world."""
        return link_frames(self.setup.mechanism, self.chain, self.q)[: len(self.numbered_links) + 1]

    @cached_property
    def carriers(self) -> list[int]:
        """For each of the `frames`, how many joints lead to it."""
        return [carrier for carrier, _ in carried_frames(self.setup.mechanism, self.chain)][
            : len(self.frames)
        ]

    @cached_property
    def parts(self) -> list[Part]:
        """All that moves and has a mass."""
        arm, chain, payload = self.setup.mechanism, self.chain, self.setup.task.payload
        on_carriers = [T for _, T in carried_frames(arm, chain)]

        def point_mass(title: str, index: str, carrier: int, mass: float, place: Floats) -> Part:
            number = max(i for i, each in enumerate(self.carriers) if each == carrier)
            centre = apply(inverse(on_carriers[number]), place)
            return Part(title, index, number, Inertia("", mass, tuple(centre.tolist())))

        parts = [Part(f"link {i}", str(i), i, link) for i, link in enumerate(link_inertias(arm, chain), 1)]
        for number, i in enumerate(chain.driven, 1):
            joint = chain.joints[i]
            parts.append(
                point_mass(f"motor {number}", f"m{number}", i, joint.motor.mass, joint.origin[:3, 3])
            )
        parts.append(
            point_mass("the payload", "p", len(chain.joints), payload.mass, apply(chain.tool, payload.centre))
        )
        return [
            part
            for part in parts
            if self.carriers[part.number] and (part.inertia.mass or any(part.inertia.moments))
        ]

    def _of_joints(self, accent: str, values: Floats) -> list[Term]:
        in_metres = values * np.where(self.chain.turns, 1, self.metres)
        return [
            symbol(name[0] + accent + name[1:], x)
            for name, x in zip(variables(self.chain), in_metres.tolist(), strict=True)
        ]

    @cached_property
    def rates(self) -> list[Term]:
        return self._of_joints("\u0307", self.given_rates)

    @cached_property
    def accelerations(self) -> list[Term]:
        return self._of_joints("\u0308", self.given_accelerations)

    def first_step(self) -> Sheet:
        """A sheet that lists the joints' values and rates, and the arm's dimensions."""
        sheet = Sheet(self.chain.size, symbols=symbols_of(self.chain, self.links))
        list_givens(sheet, self.setup.mechanism, self.links, self.setup.display, self.q)
        sheet.steps[0].givens += [*self.rates, *self.accelerations]
        sheet.say(
            "Masses are in kg. The rates, which the Velocity tab sets, are in radians, metres and seconds."
        )
        return sheet

    def centre_mark(self, part: Part) -> Mark:
        return Mark(apply(self.frames[part.number], part.inertia.centre)[None], f"m_{part.subscript}")

    def finished(self, sheet: Sheet, title: str, efforts: Floats) -> Derivation:
        """The derivation of these efforts.

        It adds those for the tool's wrench, and draws in the arm's own unit.
        """
        if any(self.given.task.loads.wrench):
            sheet.step(
                "Add the tool's force",
                "The tool also exerts the wrench F, which is set under Velocity, Force.",
            )
            for_wrench = arm_dynamics(self.given).wrench_efforts(np.array(self.given.joints))
            of_arm, of_tool = (
                symbol("τ", efforts[:, None]),
                sheet.show(
                    "τ_F", for_wrench[:, None], instead=symbol("J", np.eye(1)).T @ symbol("F", np.eye(1))
                ),
            )
            efforts = sheet.let("τ_total", of_arm + of_tool).value.ravel()
        sheet.remark("Torques are in N·m, and the forces of prismatic joints in N.")
        for step in sheet.steps:
            step.marks = [replace(mark, points=mark.points / self.metres) for mark in step.marks]
        return Derivation(title, sheet.steps, efforts)
