"""The code that an exercise starts with: the robot's dimensions, and a function to fill in."""

import math
import textwrap
from fractions import Fraction

from pykin.geometry.transforms import Placement
from pykin.setups.mechanisms.dh_arm import whole_table
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.robot import table_of
from pykin.setups.setup import ArmSetup

# The editor shows about so many characters of a line.
_WIDTH = 56


def template(head: str, task: str, last_line: str, dimensions: str = "") -> str:
    """`head` is the function's name and parameters, and `task` its docstring."""
    docstring = textwrap.fill(f'"""{task}', _WIDTH, initial_indent="    ", subsequent_indent="    ")
    function = f'def {head}:\n{docstring}\n    """\n    # Your code goes here.\n    {last_line}\n'
    return "\n".join(filter(None, ["import numpy as np\n", dimensions, function]))


def dimensions(setup: ArmSetup) -> str:
    """The lengths of plain planar links, or else a DH table with the base and the tool in it."""
    arm, unit = setup.mechanism, f", in {setup.robot.unit}" if setup.robot.unit else ""
    if (
        isinstance(arm, PlanarArm)
        and arm.base == arm.tool == Placement()
        and all(link.type == "R" and not link.offset for link in arm.links)
    ):
        names = ", ".join(f"L{number}" for number in range(1, len(arm.links) + 1))
        lengths = ", ".join(_number(each.length) for each in arm.links)
        return f"# The links' lengths{unit}.\n{names} = {lengths}\n"
    table = table_of(arm, setup.chain)
    rows = whole_table(table)
    meanings = {"R": "q adds to theta", "P": "q adds to d", "F": "fixed, with no q"}
    return "\n".join(
        [
            f"# The {table.convention} DH table{unit}.",
            *(
                f"# {kind}: {text}."
                for kind, text in meanings.items()
                if any(row.type == kind for row in rows)
            ),
            "DH = [  # type, a, alpha, d, theta",
            *(
                f'    ("{row.type}", {_number(row.a)}, {_angle(row.alpha)}, {_number(row.d)}, '
                f"{_angle(row.theta)}),"
                for row in rows
            ),
            "]\n",
        ]
    )


def _number(value: float) -> str:
    """Fifteen digits, so that the edge of the workspace is where pykin has it."""
    return f"{round(value, 15) + 0.0:.15g}"


def _angle(value: float) -> str:
    """A simple share of π is written as such.

    >>> [_angle(each) for each in (0, -math.pi / 2, 2 * math.pi / 3, 0.1)]
    ['0', '-np.pi / 2', '2 * np.pi / 3', '0.1']
    """
    share = Fraction(value / math.pi).limit_denominator(12)
    if not share or not math.isclose(share * math.pi, value, abs_tol=1e-14):
        return _number(value)
    times = {1: "", -1: "-"}.get(share.numerator, f"{share.numerator} * ")
    return f"{times}np.pi{'' if share.denominator == 1 else f' / {share.denominator}'}"
