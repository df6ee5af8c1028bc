"""A Python script that works out what the page shows. It uses only pykin's public names."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from pykin.fields.quantities import PLAIN
from pykin.geometry.transforms import Placement
from pykin.serial.chain import NO_LIMITS
from pykin.serial.dh import PARAMETERS, Row
from pykin.serial.masses import LINK_MASS, NO_MASS, Payload
from pykin.serial.motors import NO_MOTOR, MotorOf
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.equipping import table_with_masses
from pykin.setups.mechanisms.link_bodies import link_masses
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.robot import table_of
from pykin.setups.setup import ArmSetup
from pykin.setups.task.target import IN_ANGLES, POSES, Target
from pykin.setups.weight import has_dynamics
from pykin.text.lengths import length_unit

_TEMPLATE = '''\
"""Every inverse-kinematics branch of one arm and target, and the move to the chosen one.

Exported from the pykin page. It needs the pykin-web package, which computes in radians.
"""

import numpy as np

import pykin

TITLE = {title}
DEG = np.pi / 180

{arm}
{target}
present = {present}
result = arm.ik({arguments})
{move}

np.set_printoptions(precision=4, suppress=True, linewidth=120)
print(TITLE, result.reason or "Branches, the nearest first, with angles in {angles}:", sep="\\n")
for branch in result.branches:
    print(f"  {{branch.label}}:", branch.q{shown}, "" if branch.within_limits else "(breaks a limit)")
{hits}{curves}{strength}{routes}
# Try print(result.steps()), and with the `plot` extra, result.figure().show() or {timed}[0].figure().show().
'''


_CURVES = """
# With a redundant joint, those are a few of the solutions. All of them lie on these curves.
motions = arm.self_motions({arguments})
for curve in motions.curves:
    print(f"  {{curve.label}}: {{curve.within_limits.sum()}} of {{len(curve.q)}} samples within the limits")
"""


_HITS = """\
    if branch.collision:
        print("    It collides:", *branch.collision)
"""


_CONTACTS = """\
for move in moves:
    for mark in arm.contacts(move):
        print(f"At {mark.time:.2f} s of a move,", mark.text)
"""


_STRENGTH = """
# Here the tool carries the payload all the way.
for move in moves:
    print(arm.strength(move))
"""


_ROUTES = """
print("The job's routes, the quickest first:", routes, sep="\\n")
"""


def python_script(setup: ArmSetup, arm: str, move: str) -> str:
    """A script that solves the arm. `arm` is the code that makes it, and `move` that of its moves."""
    chain, target, job = setup.chain, setup.target, setup.task.plan.job
    (value, more), name = target_code(target), "pose" if target.form in POSES else "position"
    given, arguments = f"{name} = {value}", [f"{name}={name}", *more]
    if setup.locked:
        arguments.append(f"locked={{{', '.join(f'{i}: present[{i}]' for i in setup.locked)}}}")
    has_cell = bool(setup.cell.obstacles or setup.cell.covers)
    degrees = chain.turns & (setup.view.angles == "deg")
    return _TEMPLATE.format(
        title=ascii(setup.title or "Robot"),
        arm=arm,
        target=given,
        present=joint_values(setup, setup.joints),
        arguments=", ".join([*arguments, "near=present"]),
        hits=(_HITS if job else _HITS + _CONTACTS) if has_cell else "",
        curves=_CURVES.format(arguments=", ".join(arguments)) if setup.problem.redundancy == 1 else "",
        strength=_STRENGTH if has_dynamics(setup) and not job else "",
        routes=_ROUTES if job else "",
        timed="routes" if job else "moves",
        angles="degrees" if degrees.any() else "radians",
        shown=per_degree(degrees.tolist()),
        move=move,
    )


def arm_code(setup: ArmSetup) -> str:
    """The lines that build the arm from its links or its table, and give it its weight."""
    unit = f", unit={length_unit(setup.robot.unit)!a}" if length_unit(setup.robot.unit) else ""
    if isinstance(setup.mechanism, PlanarArm):
        return _planar(setup.mechanism, unit) + weight_code(setup)
    return _from_dh(table_of(setup.mechanism, setup.chain), unit) + weight_code(setup)


def weight_code(setup: ArmSetup) -> str:
    """The lines that give the script's `arm` its masses, motors, payload and gravity."""
    chain, task, calls = setup.chain, setup.task, []
    described = setup.mechanism if isinstance(setup.mechanism, PlanarArm) else table_with_masses(setup.robot)

    def listing(items: Iterable[str]) -> str:
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]"

    if any(given != NO_MASS for given in link_masses(described)):
        calls.append(f"with_masses({listing(map(repr, map(LINK_MASS.write, link_masses(described))))})")
    joints = [chain.joints[i] for i in chain.driven]
    if any(joint.motor != NO_MOTOR for joint in joints):
        calls.append(f"with_motors({listing(repr(MotorOf(PLAIN).write(joint.motor)) for joint in joints)})")
    if task.payload != Payload():
        calls.append(f"with_payload({_number(task.payload.mass)}, {numbers_code(task.payload.centre)})")
    if task.gravity:
        calls.append(f"with_gravity({numbers_code(task.gravity)})")
    return "".join(f"\narm = arm.{call}" for call in calls)


def target_code(target: Target) -> tuple[str, list[str]]:
    """A pose or a position, and the keyword argument that goes with it, if any."""
    position, values = numbers_code(target.position), numbers_code(target.values, target.form in IN_ANGLES)
    if target.form == "matrix":
        values = f"[{', '.join(numbers_code(target.values[i : i + 3]) for i in (0, 3, 6))}]"
    if target.form in POSES:
        return f"pykin.pose({position}, {target.form}={values})", []
    if not target.values:
        return position, []
    return position, [f"{target.form}={values if target.form == 'axis' else values.strip('[]')}"]


def per_degree(angles: Sequence[bool]) -> str:
    """Code that follows an array, to put these of its numbers in degrees."""
    if not any(angles):
        return ""
    if all(angles):
        return " / DEG"
    return f" / [{', '.join('DEG' if each else '1' for each in angles)}]"


def joint_values(setup: ArmSetup, q: Iterable[float]) -> str:
    return numbers_code(q, setup.chain.turns.tolist())


def _number(value: float, angle: bool = False) -> str:
    if math.isinf(value):
        return "None"
    return f"{math.degrees(value):.15g} * DEG" if angle and value else f"{value + 0.0:.15g}"


def numbers_code(values: Iterable[float], angles: Sequence[bool] | bool = False) -> str:
    numbers = list(values)
    return f"[{', '.join(map(_number, numbers, np.broadcast_to(angles, len(numbers))))}]"


def _planar(arm: PlanarArm, unit: str) -> str:
    """The code that builds planar links. `unit` is the code of that argument, with its comma."""
    links, arguments = arm.links, [numbers_code(link.length for link in arm.links)]
    if any(link.type == "P" for link in links):
        arguments.append(f"types={''.join(link.type for link in links)!r}")
    if any(link.offset for link in links):
        arguments.append(f"offsets={numbers_code((link.offset for link in links), True)}")
    if any(link.limits != NO_LIMITS for link in links):
        arguments.append(
            f"limits=[{', '.join(numbers_code(link.limits, link.type == 'R') for link in links)}]"
        )
    placed, mounts = _mounts(arm)
    return f"{placed}arm = pykin.planar({', '.join(arguments)}{mounts}{unit})"


def _from_dh(arm: DHArm, unit: str) -> str:
    rows = "".join(f"    {_row(row)},\n" for row in arm.rows)
    placed, mounts = _mounts(arm)
    return f'rows = [\n{rows}]\n{placed}arm = pykin.from_dh(rows, "{arm.convention}"{mounts}{unit})'


def _mounts(arm: PlanarArm | DHArm) -> tuple[str, str]:
    """The lines that define the arm's base and tool, if it has them, and the arguments that pass them."""
    frames = {
        name: f"pykin.pose({numbers_code(at.xyz)}, rpy={numbers_code(at.rpy, True)})"
        for name, at in (("base", arm.base), ("tool", arm.tool))
        if at != Placement()
    }
    placed = "".join(f"{name} = {code}\n" for name, code in frames.items())
    arguments = "".join(f", {name}={name}" for name in frames)
    return placed, arguments


def _row(row: Row) -> str:
    cells = {"type": f'"{row.type}"'}
    cells |= {
        name: _number(getattr(row, name), name in ("alpha", "theta"))
        for name in PARAMETERS
        if getattr(row, name)
    }
    if row.limits != NO_LIMITS:
        cells["limits"] = numbers_code(row.limits, row.type == "R")
    if row.name:
        cells["name"] = ascii(row.name)
    if row.follows:
        cells |= {"follows": ascii(row.follows), "multiplier": _number(row.multiplier)}
    if math.isfinite(row.max_velocity):
        cells["max_velocity"] = _number(row.max_velocity, row.type == "R")
    if math.isfinite(row.max_effort):
        cells["max_effort"] = _number(row.max_effort)
    return "{" + ", ".join(f'"{key}": {code}' for key, code in cells.items()) + "}"
