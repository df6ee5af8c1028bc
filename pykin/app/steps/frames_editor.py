"""The Frames lab's editor: its motions, and its point."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited
from pykin.inputs import InputError
from pykin.setups.lesson.frames_lab import MAX_MOTIONS, MOTIONS, Composition, Motion, angles_in
from pykin.setups.setup import Setup
from pykin.text.numbers import AngleUnit, with_their_units
from pykin.text.quantities import PLAIN, Quantity

_FIRST_VALUES = {
    "rpy": (0.0, 0.0, 0.0),
    "zyz": (0.0, 0.0, 0.0),
    "axis angle": (1.0, 1.0, 1.0, math.radians(120)),
    "quaternion": (1.0, 0.0, 0.0, 0.0),
    "matrix": tuple(np.eye(3).ravel().tolist()),
    "screw": (0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.3, math.radians(270)),
    "twist": (0.0, 0.0, 1.5, 0.0, -1.5, 1.0),
}
# The motions that have a field for each part of their numbers.
_PARTS = {
    "screw": {"direction": slice(0, 3), "point": slice(3, 6), "pitch": slice(6, 7), "angle": slice(7, 8)},
    "twist": {"ω θ": slice(0, 3), "v θ": slice(3, 6)},
}
_HINTS = {
    "rpy": "roll, pitch, yaw",
    "zyz": "z, y′, z″",
    "axis angle": "x, y, z, angle",
    "quaternion": "w, x, y, z",
    "matrix": "row by row",
}


def _kinds(kind: str, angles: AngleUnit) -> list[Quantity]:
    return [
        Quantity(angles, "°" if angles == "deg" else "rad") if is_angle else PLAIN
        for is_angle in angles_in(kind)
    ]


def view(lab: Composition, angles: AngleUnit, reach: float) -> list[w.Widget]:
    point = [
        w.field(f"frames.point.{i}", f"Point {name}", PLAIN.editable(x), label=name)
        for i, (name, x) in enumerate(zip("xyz", lab.point, strict=True))
    ]
    frames = {name: f"A point in {name}" for name in "BA"}
    return [
        *(_row(number, motion, angles, reach) for number, motion in enumerate(lab.motions, 1)),
        w.group(
            "line",
            w.select("frames.add", "Add a motion", "", {"": "Add a motion…"} | MOTIONS),
            w.button("frames.invert", "Invert", "Invert: undo each motion, last first"),
        ),
        w.group("line", w.select("frames.in", "The point's frame", lab.point_in, frames), *point),
    ]


def _amount(number: int, motion: Motion, angles: AngleUnit, reach: float) -> list[w.Widget]:
    """One field for all of a motion's numbers, and a slider if there is only one."""
    kinds, name = _kinds(motion.kind, angles), f"Motion {number}"
    text, hint = ", ".join(map(Quantity.editable, kinds, motion.values)), _HINTS.get(motion.kind, "")
    controls: list[w.Widget] = [
        w.field(
            f"frames.values.{number}",
            f"{name} amount",
            text,
            kinds[-1].unit,
            placeholder=hint,
            words=len(kinds) > 1,
        )
    ]
    if len(kinds) == 1:
        value, end, step = math.degrees(motion.values[0]), 180, 1.0
        if not kinds[0].angles:
            end = max(5, 10 ** math.ceil(math.log10(reach / 3.2)))
            value, step = motion.values[0], end / 50
        controls.insert(0, w.slider(f"frames.slider.{number}", name, value, (-end, end), step, text))
    return [w.group("amount", *controls)]


def _parts(number: int, motion: Motion, angles: AngleUnit) -> list[w.Widget]:
    """A field for each part of a screw or a twist, and a slider for a screw's angle."""
    kinds, name, fields = _kinds(motion.kind, angles), f"Motion {number}", list[w.Widget]()
    for index, (part, span) in enumerate(_PARTS[motion.kind].items()):
        text = ", ".join(map(Quantity.editable, kinds[span], motion.values[span]))
        unit = {"pitch": "/rad", "ω θ": "rad"}.get(part, kinds[span][-1].unit)
        id, is_vector = f"frames.part.{number}.{index}", len(kinds[span]) > 1
        fields.append(w.field(id, f"{name} {part}", text, unit, label=part, words=is_vector))
    if motion.kind == "twist":
        return [w.group("amount whole", *fields)]
    direction, point, pitch, angle = fields
    degrees, text = math.degrees(motion.values[-1]), kinds[-1].with_unit(motion.values[-1])
    slider = w.slider(f"frames.slider.{number}", name, degrees, (-360, 360), 1, text)
    return [w.group("amount whole", direction, point), w.group("amount whole", pitch, angle, slider)]


def _row(number: int, motion: Motion, angles: AngleUnit, reach: float) -> w.Widget:
    name, has_parts = f"Motion {number}", motion.kind in _PARTS
    titles = MOTIONS | {kind: f"{MOTIONS[kind]} ({_HINTS[kind]})" for kind in ("axis angle", "quaternion")}
    axes = {"fixed": "fixed axes", "moving": "moving axes"}
    return w.group(
        "motion",
        str(number),
        w.select(f"frames.kind.{number}", f"{name} kind", motion.kind, titles),
        w.select(f"frames.axes.{number}", f"{name} axes", "moving" if motion.moving else "fixed", axes),
        *([] if has_parts else _amount(number, motion, angles, reach)),
        w.group(
            "buttons",
            w.button(f"frames.up.{number}", "↑", f"Do motion {number} earlier"),
            w.button(f"frames.down.{number}", "↓", f"Do motion {number} later"),
            w.button(f"frames.remove.{number}", "×", f"Remove motion {number}"),
        ),
        *(_parts(number, motion, angles) if has_parts else []),
    )


def edit(setup: Setup, path: Sequence[str], text: str) -> Edited:
    edited = setup.with_lesson(frames_lab=_edit(setup.lesson.frames_lab, path, text, setup.view.angles))
    return Edited(edited, f"Motion {path[1]} removed." if path[0] == "remove" else "")


def _edit(lab: Composition, path: Sequence[str], text: str, angles: AngleUnit) -> Composition:
    what, motions = path[0], list(lab.motions)
    if what == "in":
        return replace(lab, point_in=inputs.choice(text, "The point's frame", ("A", "B")))
    if what == "point":
        point = list(lab.point)
        point[int(path[1])] = PLAIN.read(text, f"Point {'xyz'[int(path[1])]}")
        return replace(lab, point=tuple(point))
    if what == "invert":
        # As a product, the fixed motions stand on the left, last first. Its inverse has them all reversed.
        product = [m for m in reversed(motions) if not m.moving] + [m for m in motions if m.moving]
        return replace(
            lab, motions=tuple(replace(_undone(motion), moving=True) for motion in reversed(product))
        )
    if what == "add":
        if len(motions) == MAX_MOTIONS:
            raise InputError("Frames lab", f"is full. The limit is {MAX_MOTIONS} motions.")
        return replace(lab, motions=(*motions, _new(text))) if text else lab
    if (index := int(path[1]) - 1) >= len(motions):
        return lab
    motion = motions.pop(index)
    if what == "kind":
        keeps_amount = len(motion.values) == 1 and text.split()[:1] == motion.kind.split()[:1]
        motion = (
            replace(_new(text, motion.moving), values=motion.values)
            if keeps_amount
            else _new(text, motion.moving)
        )
    elif what == "axes":
        motion = replace(motion, moving=text == "moving")
    elif what == "slider":
        motion = _with_values(motion, slice(-1, None), text, "deg", f"Motion {index + 1}")
    elif what == "values":
        motion = _with_values(motion, slice(None), text, angles, f"Motion {index + 1}")
    elif what == "part" and int(path[2]) < len(parts := list(_PARTS.get(motion.kind, {}).items())):
        part, span = parts[int(path[2])]
        motion = _with_values(motion, span, text, angles, f"Motion {index + 1} {part}")
    if what != "remove":
        motions.insert(max(index + {"up": -1, "down": 1}.get(what, 0), 0), motion)
    return replace(lab, motions=tuple(motions))


def _with_values(motion: Motion, span: slice, text: str, angles: AngleUnit, field: str) -> Motion:
    """The motion with a span of its numbers as they are typed."""
    values = list(motion.values)
    values[span] = _read(text, _kinds(motion.kind, angles)[span], field)
    return replace(motion, values=tuple(values))


def _new(kind: str, moving: bool = False) -> Motion:
    kind = inputs.choice(kind, "Motion", MOTIONS)
    return Motion(
        kind, _FIRST_VALUES.get(kind, (math.radians(45) if kind.startswith("turn") else 1.0,)), moving
    )


def _undone(motion: Motion) -> Motion:
    values = motion.values
    if motion.kind in ("rpy", "matrix"):
        return Motion("matrix", tuple(motion.matrix[:3, :3].T.ravel().tolist()), motion.moving)
    if motion.kind in ("axis angle", "screw"):
        return replace(motion, values=(*values[:-1], -values[-1]))
    signs = (1, -1, -1, -1) if motion.kind == "quaternion" else (-1,) * len(values)
    return replace(
        motion,
        values=tuple(
            sign * x for sign, x in zip(signs, values[::-1] if motion.kind == "zyz" else values, strict=True)
        ),
    )


def _read(text: str, kinds: list[Quantity], field: str) -> tuple[float, ...]:
    """Numbers between spaces, semicolons or commas. Where those give too many, a comma is a decimal mark."""
    plain = re.sub(r"[\[\]]", " ", text[:1000]).strip()
    splits = (
        with_their_units(word for word in re.split(pattern, plain) if word)
        for pattern in (r"\s*;\s*|,\s+", r"[\s;]+|,\s+", r"[\s;,]+")
    )
    words = next((each for each in splits if len(each) == len(kinds)), None)
    if words is None and len(kinds) > 1:
        raise InputError(field, f"takes {len(kinds)} numbers, with commas between them.")
    return tuple(kind.read(word, field) for kind, word in zip(kinds, words or [text], strict=True))
