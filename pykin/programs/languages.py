"""A program as one file in a language, with the functions that its user calls."""

import textwrap
from importlib.resources import files
from string import Template

from pykin import inputs
from pykin.inputs import InputError
from pykin.programs.names import comment_words
from pykin.programs.program import Program, joint_remarks
from pykin.programs.translation import MATHS, C, JavaScript, Python

ENDINGS: dict[str, str] = {"c": ".h", "python": ".py", "javascript": ".mjs"}
REALS = ("double", "float")

_ALWAYS = (
    "solve_all",
    "solve_nearest",
    "is_within_limits",
    "branch_number",
    "passes_self_test",
    "NAMES",
    "REST",
)


def template(name: str, program: Program) -> Template:
    text = files("pykin.programs.templates").joinpath(f"{name}.txt").read_text("utf-8")
    return Template(_sections(text, program))


def _heading(program: Program, title: str, comment: str) -> str:
    """What the file is for.

    A user's words come only after its second line, where Python looks for an encoding.
    """
    chain = program.joints
    unit = comment_words(chain.unit)
    paragraphs = [
        "Kinematics for one robot, written by pykin.",
        "",
        *([f"Robot: {comment_words(title)}"] if title else []),
        f"Method: {program.method}.",
        f"A target is [{', '.join(program.target)}]. "
        f"Angles are in radians{f', and lengths in {unit}' if unit else ''}.",
        "The joint values are:",
        *joint_remarks(chain),
    ]
    if program.held:
        held = " and ".join(f"q[{index}]" for index in program.held)
        paragraphs.append(
            f"The target does not decide {held}. Give ik a list of just that, as held. "
            "The nearest branch keeps the present value."
        )
    paragraphs += [
        "",
        "The functions to call are at the end. To change the robot, change it in pykin and export it again.",
    ]
    lines = (textwrap.wrap(each, 97, subsequent_indent="    ") or [""] for each in paragraphs)
    return "\n".join(f"{comment} {line}".rstrip() for some in lines for line in some)


def _sections(text: str, program: Program) -> str:
    """A template without the parts that are not for this program.

    A line "@ when" opens one, and "@" closes it.
    """
    applies = {
        "held": bool(program.held),
        "not held": not program.held,
        "motors": has_motors(program),
        "arm": program.forward == "tool_pose",
        "linkage": program.forward == "assemble",
    }
    lines, is_kept = [], True
    for line in text.split("\n"):
        if line.startswith("@"):
            is_kept = applies.get(line[1:].strip(), True)
        elif is_kept:
            lines.append(line)
    return "\n".join(lines)


def has_motors(program: Program) -> bool:
    return any(motor.unit for motor in program.joints.motors)


def code_file(program: Program, language: str, title: str = "", real: str = "double") -> str:
    """The text of the file. `real` is the type of C's numbers."""
    language, real = inputs.choice(language, "language", ENDINGS), inputs.choice(real, "real", REALS)
    if real == "float" and language != "c":
        raise InputError("real", f"is for C. In {language.capitalize()}, numbers have one precision.")
    wanted = [*_ALWAYS, program.forward, "MAX_MODES", "MAX_BRANCHES"]
    wanted += ["to_motors", "from_motors"] if has_motors(program) else []
    if language == "c":
        body = C(program.source, wanted, is_single=real == "float").text()
    else:
        body = (Python if language == "python" else JavaScript)(program.source, wanted).text()
    return template(language, program).substitute(
        heading=_heading(program, title, "#" if language == "python" else "//"),
        maths=", ".join(name for name in MATHS if f" {name}(" in body.replace("(", "( ").replace("-", " ")),
        real=real,
        unnamed="branch" if program.forward == "tool_pose" else "working mode",
        body=body.rstrip(),
        held=", ".join(map(str, program.held)),
        held_count=len(program.held),
    )
