"""What the script of a page hears from a robot that it has embedded."""

from dataclasses import replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.pose import linkage
from pykin.app.pose.solvers import solver
from pykin.fields.quantities import stored
from pykin.loops.modes import named
from pykin.setups.setup import DrawnSetup, LinkageSetup, Setup
from pykin.setups.task.target import write_target
from pykin.text.quantities import Display
from pykin.text.results import branches_json, modes_json


def result_for_scripts(setup: Setup) -> w.Json:
    """The element's `result`, as `docs/embedding.md` gives it. In an exercise, that is only the verdict."""
    if exercise := setup.lesson.exercise:
        from pykin.exercises.answers import verdict  # door
        from pykin.exercises.asking import question_of  # door

        right = verdict(question_of(setup, exercise), exercise).right if exercise.checked else None
        return {"exercise": {"question": exercise.question, "seed": exercise.seed, "right": right}}
    display, listing = Display(setup.robot.actuators, "deg"), solver(setup.robot).as_ik_lists_it(setup)
    result = branches_json(listing.result, display) | {
        "target": write_target(replace(setup.target, follows=False)) if setup.robot.has_target else None,
        "joints": [stored(x) for x in display.numbers(setup.joints)],
        "chosen": listing.chosen,
    }
    return result | _assembly(setup, display) if isinstance(setup, LinkageSetup) else result


def _assembly(setup: LinkageSetup, display: Display) -> w.Json:
    """A closed chain's assembly modes. Without a target, `reason` and `complete` are about them too."""
    assembled = linkage.assembled(setup)
    modes = modes_json(assembled.result, display)
    result = {"modes": modes["modes"]} if setup.robot.has_target else modes
    if isinstance(setup, DrawnSetup):
        result["mode"] = assembled.index_of(setup.state)
        result["points"] = named(setup.linkage, np.array(setup.configuration.points, complex))
    return result
