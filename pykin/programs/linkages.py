"""The program for a linkage that is made of dyads, and whose tool takes a target."""

import contextlib

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.components import Number
from pykin.ik.solvers.search import spread
from pykin.inputs import InputError
from pykin.loops.model import ClosedChain
from pykin.programs import names
from pykin.programs.dyads import Assembler, Flat, NotOfDyads
from pykin.programs.program import (
    CANDIDATES,
    PI,
    PRECISION,
    Program,
    by_precision,
    flags,
    joint_lines,
    rest_pose,
    self_test_lines,
)
from pykin.programs.recorder import Constants, Recorder
from pykin.programs.terms import Term, code, written
from pykin.setups.closed import why_no_target
from pykin.setups.setup import LinkageSetup

# With more, a small board would not hold its working modes.
_MOST_MODES = 64
# The self-test has so many targets, of so many that are tried within this share of the size from the tool.
_TESTS, _TESTS_TRIED, _AROUND = 3, 12, 0.05
_SHARED = '''
def read_target(target: Given, goal: Reals) -> bool:
    """Writes the goal, which for a linkage is the target itself."""
    for i in range(TARGET_SIZE):
        goal[i] = target[i]
    return True


def settle(goal: Given, q: Reals, tolerance: float) -> bool:
    """Each dyad has tested its own reach, so a candidate needs no further check."""
    return True


NAMES = [""]


def branch_kind(q: Given) -> int:
    """Working modes have no words, and are numbered in the order of their drivers' values."""
    return 0
'''


def tool_numbers(setup: LinkageSetup) -> list[float]:
    """The target that the tool meets in the present pose."""
    return [*setup.linkage.pose(setup.state)[: setup.linkage.dof]]


def linkage_program(setup: LinkageSetup) -> Program:
    if not setup.robot.has_target:
        raise InputError("code", f"is for a linkage whose tool takes a target. {why_no_target(setup.robot)}")
    chain, constants = setup.linkage, Constants(*names.reserved())
    size = Term.named("SIZE", chain.size, is_fixed=True)
    try:
        inverse, most = _inverse(chain, constants, size)
    except NotOfDyads:
        problem = "is written for linkages that can be solved one dyad at a time, and this one cannot."
        raise InputError(
            "code", f"{problem} A dyad is a pin between two links, or between a link and a fixed guide."
        ) from None
    if most > _MOST_MODES:
        raise InputError(
            "code", f"is written for up to {_MOST_MODES} working modes, and this linkage may have {most}."
        )
    forward = ""
    with contextlib.suppress(NotOfDyads):
        forward = _forward(chain, constants, size)
    head = [
        PI,
        "",
        "# The places of the ground's points, and the links' lengths.",
        *constants.given_lines(),
        f"SIZE = {written(chain.size)}",
        "",
        *joint_lines(chain.actuators),
        "",
        *(f"{name} = {chain.dof}" for name in ("TARGET_SIZE", "GOAL_SIZE")),
        *(f"{name} = {most}" for name in ("MAX_BRANCHES", "MAX_CANDIDATES")),
        flags("IS_SOLVED", [1] * chain.dof),
        "ATTEMPTS = 1",
        "POLISHES = 0",
        "",
        PRECISION,
        "# How far a link may be from its length, and a dyad from its reach, as a share.",
        by_precision("TOLERANCE", 3e-4, 1e-7),
        "ROUGH = TOLERANCE",
        by_precision("SLACK", 1e-6, 1e-12),
    ]
    sections = [
        "\n".join(head),
        names.portable("basics"),
        "\n".join(["", "# What follows from the dimensions.", *constants.derived_lines()]),
        inverse,
        forward,
        *map(names.portable, ("reading", "joints")),
        _SHARED,
        "\n".join(_self_test(setup)),
        names.portable("solving"),
    ]
    target = ("x", "y", "angle")[: chain.dof]
    return Program(
        "\n\n".join(sections),
        chain.actuators,
        target,
        "one dyad after another",
        forward="assemble" if forward else "",
    )


def _recorder(constants: Constants) -> Recorder:
    m = Recorder(constants)
    m.variable("slack", Term.named("SLACK"))
    m.write("count = 0")
    return m


def _inverse(chain: ClosedChain, constants: Constants, size: Number) -> tuple[str, int]:
    """The code for the working modes, and how many there can be."""
    assert chain.tool is not None
    m, rotations = _recorder(constants), {}
    tool = m.item("x", "goal", 0), m.item("y", "goal", 1)
    if chain.dof == 3:
        angle = m.item("angle", "goal", 2)
        rotations[chain.output_link] = m.cos(angle), m.sin(angle)
    assembler = Assembler(m, chain, size, {chain.tool: tool}, rotations, {})
    for _ in assembler.assembled({end for driver in chain.drivers for end in (driver.first, driver.second)}):
        m.step("Read off the drivers")
        m.write("q = rows[count]")
        for index, driver in enumerate(chain.drivers):
            (x1, y1), (x2, y2) = assembler.points[driver.first], assembler.points[driver.second]
            x, y = x2 - x1, y2 - y1
            m.write(f"q[{index}] = {code(m.atan2(y, x) if driver.kind == 'turn' else m.sqrt(x * x + y * y))}")
        m.write("count += 1")
    m.write("return count")
    return m.function(
        CANDIDATES, "Writes the drivers' values in each working mode, and gives their number."
    ), m.most


def _forward(chain: ClosedChain, constants: Constants, size: Number) -> str:
    assert chain.tool is not None
    m, rotations, lengths = _recorder(constants), dict[int, Flat](), {}
    for index, driver in enumerate(chain.drivers):
        value, ends = m.item(f"driver{index + 1}", "q", index), (driver.first, driver.second)
        if driver.kind == "length":
            lengths[ends] = value
            continue
        at, link = next((at, link) for at, link in enumerate(chain.links) if set(ends) <= set(link.points))
        # The link's own frame is turned from the driver's direction by a fixed angle.
        angle = m.let("angle", value - float(np.angle(link.between(*ends)).round(14)))
        rotations[at] = m.cos(angle), m.sin(angle)
    assembler = Assembler(m, chain, size, {}, rotations, lengths)
    for _ in assembler.assembled({chain.tool}):
        m.step("Note the tool")
        numbers = [*assembler.points[chain.tool]]
        if chain.dof == 3:
            numbers.append(m.atan2(*assembler.rotations[chain.output_link][::-1]))
        for index, number in enumerate(numbers):
            m.write(f"values[TARGET_SIZE * count + {index}] = {code(number)}")
        m.write("count += 1")
    m.write("return count")
    description = "Forward kinematics. Writes the tool's place in each assembly mode, and gives their number."
    return f"MAX_MODES = {m.most}\n\n" + m.function("assemble(q: Given, values: Reals) -> int", description)


def _self_test(setup: LinkageSetup) -> list[str]:
    chain, tool = setup.linkage, np.array(tool_numbers(setup))
    targets: list[list[float]] = []
    answers: list[Floats] = []
    for shift in _AROUND * (2 * spread(_TESTS_TRIED, chain.dof) - 1) * chain.target_joints.scale:
        modes = setup.robot.kinematics.working_modes(tool + shift).branches
        if modes and not any(mode.singular for mode in modes) and len(targets) < _TESTS:
            targets.append([*(tool + shift)])
            answers.append(np.array([mode.q for mode in modes]))
    if not targets:
        raise InputError(
            "code", "needs the linkage in a pose that is clear of its singularities, for its self-test."
        )
    return self_test_lines(targets, rest_pose(chain.actuators), answers)
