"""Print the torque that each joint needs, and whether its motor is strong enough."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from warnings import catch_warnings

import numpy as np

from pykin import inputs
from pykin.api.arm import Arm
from pykin.api.mechanism import AssumptionWarning
from pykin.cli.output import (
    DONE,
    TOO_WEAK,
    add_json,
    add_radians,
    display_for,
    joint_values,
    print_json,
    print_notes,
)
from pykin.cli.source import add_source, read_source
from pykin.inputs import InputError
from pykin.setups.dynamics import metres_of
from pykin.setups.metres import UnknownUnit
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.view import TORQUE_UNITS
from pykin.setups.weight import has_masses
from pykin.text.efforts import MASS
from pykin.text.numbers import read_in
from pykin.text.verdicts import as_payload


def add_arguments(parser: ArgumentParser) -> None:
    add_source(parser)
    add = parser.add_argument
    values = add(
        "q", nargs="+", default=[], metavar="Q", help="one value for each joint (default: the setup's)"
    )
    # With nargs="*", argparse would not wait for values that follow an option.
    values.required = False
    add("--payload", metavar="MASS", help="at the tool, such as 0.5 or 100g (default: the setup's)")
    add("--rates", nargs="+", metavar="V", help="of the joints, each second (default: 0)")
    add("--accelerations", nargs="+", metavar="A", help="of the joints, each second squared (default: 0)")
    add("--gravity", nargs=3, metavar=("X", "Y", "Z"), help="in m/s²")
    add("--kg-cm", action="store_true", help="print torques in kg·cm instead of N·m")
    add("--steps", action="store_true", help="print the working, by every route that the arm has")
    add_radians(parser)
    add_json(parser)


def run(args: Namespace) -> int:
    opened = read_source(args, shows_table=not args.json)
    setup = _weighed(opened.setup, args)
    arm, display = Arm(setup.chain, setup), display_for(setup, args)
    print_notes(note for note in arm.notes if note not in opened.notes)
    if not has_masses(setup.robot):
        print_notes(["The arm has no masses, so its own weight is left out."])
    q = joint_values(args.q, display) if args.q else np.array(setup.joints)
    rates = args.rates and joint_values(args.rates, display, "--rates", "/s")
    accelerations = args.accelerations and joint_values(args.accelerations, display, "--accelerations", "/s²")

    with catch_warnings(action="ignore", category=AssumptionWarning):
        strength, most = arm.strength(q, rates, accelerations), float(arm.max_payload(q))
    routes = arm.steps("dynamics", q).routes if args.steps else ()
    steps = [
        str(arm.steps("dynamics", q, route, rates=rates, accelerations=accelerations, angles=display.angles))
        for route in routes
    ]
    if args.json:
        numbers = {
            "torques": strength.torques[0],
            "ratings": strength.ratings,
            "worst": strength.worst,
            "max_payload": most,
        }
        # JSON has no number for what is unlimited or impossible.
        result = {name: np.where(np.isfinite(x), x, np.array(None)).tolist() for name, x in numbers.items()}
        print_json({"joints": arm.joint_names, **result, "enough": strength.enough}, steps, opened)
    else:
        can_hold = (
            []
            if np.isinf(most)
            else [f"In this pose it can hold {as_payload(-1 if np.isnan(most) else most)}."]
        )
        print(*steps, strength.table(TORQUE_UNITS[args.kg_cm]), *can_hold, sep="\n")
    return DONE if strength.enough else TOO_WEAK


def _weighed(setup: Setup, args: Namespace) -> ArmSetup:
    """The arm's setup, with the payload and the gravity of the options."""
    if not isinstance(setup, ArmSetup):
        raise InputError("SOURCE", "is a linkage. If it has one driver, `pykin cycle` prints its forces.")
    try:
        metres_of(setup.robot)
    except UnknownUnit as error:
        raise InputError("--unit", error.problem) from None
    if args.payload is not None:
        mass = inputs.length(MASS.read(args.payload, "--payload"), "--payload")
        setup = setup.with_task(payload=replace(setup.task.payload, mass=mass))
    if args.gravity:
        setup = setup.with_task(gravity=tuple(read_in(text, "--gravity", "m/s²") for text in args.gravity))
    return setup
