"""The linkage that has exactly the dimensions that a problem states."""

import cmath
from dataclasses import replace

import numpy as np

from pykin.exercises.linkages.dimensions import Guide, base_of
from pykin.exercises.questions.numbers import NOISE, rounded
from pykin.geometry.circles import circle_intersections
from pykin.loops.coordinates import of_drivers
from pykin.loops.drawings import drawn, editing
from pykin.loops.faults import fault
from pykin.loops.mobility import driven
from pykin.loops.model import GROUND, ClosedChain, Link, Slider
from pykin.loops.solvers.assembly import assemblies
from pykin.loops.solvers.systems import System
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.mechanisms.drawn import LinkageView
from pykin.setups.setup import DrawnSetup
from pykin.setups.task.target import at_tool


def posed(setup: DrawnSetup, at: LinkageConfiguration) -> DrawnSetup:
    """The linkage standing in a configuration, with nothing drawn on it that a question might ask for."""
    return (
        setup.moved_to(at)
        .with_task(start=at, target=at_tool(setup.robot, at, "position"))
        .with_view(linkage=LinkageView(()))
    )


def with_round_dimensions(setup: DrawnSetup) -> DrawnSetup:
    """The linkage in the same assembly mode, with the numbers that a problem gives.

    It stays as it is where rounding would jam it, as it does most overconstrained linkages.
    """
    old = setup.linkage
    for digits in (3, 4):
        if not (chain := _rounded_chain(setup, digits)):
            continue
        system = System(of_drivers(chain), driven(old).regular)
        states = assemblies(system, np.array([setup.joints]), setup.state).states
        if not len(states):
            continue
        unlike = np.abs(states - chain.state(np.array(setup.configuration.points))).sum(axis=1)
        sliders = (_drawn(chain, slider) for slider in chain.sliders)
        drawing = editing.posed(
            replace(setup.mechanism, sliders=tuple(sliders)), chain, states[unlike.argmin()]
        )
        redrawn = setup.with_robot(mechanism=drawing)
        if not fault(redrawn.linkage):
            return posed(redrawn, replace(LinkageConfiguration.as_drawn(redrawn.robot), joints=setup.joints))
    return posed(setup, setup.configuration)


def _drawn(chain: ClosedChain, slider: Slider) -> drawn.DrawnSlider:
    """The slider as part of a drawing, at the angle that it has in its link's frame."""
    block = None if slider.block is None else chain.slider_name(slider)
    point, link = chain.names[slider.point], chain.links[slider.link].name
    return drawn.DrawnSlider(point, link, cmath.phase(slider.direction), block)


def _rounded_chain(setup: DrawnSetup, digits: int) -> ClosedChain | None:
    """The chain with its dimensions rounded, or None if a link's sides then make no triangle."""
    chain, display = setup.linkage, setup.display

    def length(value: float) -> float:
        return rounded(display.length, value, chain.size, digits)

    def corner(link: Link, place: complex) -> complex:
        base = link.shape[base_of(link)]
        if abs(place.imag) < NOISE * chain.size:
            return complex(length(place.real))
        corners = circle_intersections(0, length(abs(place)), length(base.real), length(abs(place - base)))
        return complex(corners[int(place.imag < 0)])

    def slider(old: Slider) -> Slider:
        exact = Guide.of(chain, old)
        guide = Guide(rounded(display.angle, exact.angle, chain.size, digits), length(exact.offset))
        along = (old.through / exact.direction).real
        sense = round((old.direction / exact.direction).real)
        new = replace(
            old, through=complex(along, guide.offset) * guide.direction, direction=sense * guide.direction
        )
        if old.block is None:
            return new
        to_block = rounded(display.angle, cmath.phase(old.bearing / exact.direction), chain.size, digits)
        return replace(new, bearing=cmath.rect(1, to_block) * guide.direction)

    ground = chain.links[GROUND]
    links = [replace(ground, shape=tuple(complex(length(z.real), length(z.imag)) for z in ground.shape))]
    links += [replace(link, shape=tuple(corner(link, z) for z in link.shape)) for link in chain.links[1:]]
    kept = all(base_of(new) == base_of(old) for new, old in zip(links[1:], chain.links[1:], strict=True))
    if not kept or any(cmath.isnan(z) for link in links for z in link.shape):
        return None
    return replace(chain, links=tuple(links), sliders=tuple(map(slider, chain.sliders)))
