"""Which topics of Steps a mechanism has, which of them is shown, and how an embed is held to one."""

from dataclasses import replace

from pykin.app.effects import Edited
from pykin.setups.embeds import Embed
from pykin.setups.setup import ArmSetup, DrawnSetup, LinkageSetup, Setup
from pykin.setups.weight import has_dynamics
from pykin.wording import listed


def offered(setup: Setup) -> dict[str, str]:
    """The topics that this mechanism has, with their titles."""
    if isinstance(setup, DrawnSetup):
        moves = bool(setup.joints) and not setup.robot.unfinished
        topics = [
            ("mobility", "Mobility", True),
            ("forward", "Position", not setup.robot.unfinished),
            ("velocity", "Velocity", moves),
            ("acceleration", "Acceleration", moves),
            ("inverse", "Inverse", setup.robot.has_target),
        ]
        has_polynomials = moves and not setup.robot.has_cycle
    else:
        topics = [(each, each.capitalize(), True) for each in ("inverse", "forward", "jacobian")]
        topics.append(("newton", "Newton", isinstance(setup, ArmSetup)))
        has_polynomials = True
    topics += [
        (
            "cubic",
            "Cubic" if setup.task.plan.moves_tool else setup.task.plan.kind.capitalize(),
            has_polynomials,
        ),
        ("dynamics", "Forces" if isinstance(setup, LinkageSetup) else "Dynamics", has_dynamics(setup)),
        ("symbolic", "Symbolic", isinstance(setup, ArmSetup)),
        ("frames", "Frames lab", True),
    ]
    return {topic: title for topic, title, applies in topics if applies}


def chosen(setup: Setup) -> str:
    """The setup's topic, or if that is another kind of mechanism's, the nearest that this one has."""
    wished, has = setup.view.steps.topic, offered(setup)
    alike = ("velocity", "jacobian") if wished in ("jacobian", "velocity", "acceleration") else ()
    usual = "forward" if isinstance(setup, DrawnSetup) and setup.joints else "inverse"
    return next(topic for topic in (wished, *alike, usual, *has) if topic in has)


def held_to_topic(edited: Edited, embed: Embed) -> Edited:
    """The edit with Steps at the embed's topic, or with a warning if the mechanism lacks that topic."""
    setup = edited.setup
    if setup.lesson.exercise:
        return edited
    if embed.topic not in offered(setup):
        others = listed(map(repr, offered(setup)), "or")
        return replace(edited, warning=f"topic: this robot has no steps for {embed.topic!r}. Give {others}.")
    tab = setup.view.tab if setup.view.tab in embed.tabs else "steps"
    return edited.but(setup.with_view(tab=tab, steps=replace(setup.view.steps, topic=embed.topic)))
