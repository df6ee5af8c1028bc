"""The exercises' titles, and the list that offers them under a few headings."""

from collections.abc import Collection

from pykin.app import widgets as w

# Under each heading, the questions' titles by their names.
GROUPS = {
    "Structure and position": {
        "mobility": "Find the mobility",
        "grashof": "Classify by Grashof",
        "position": "Find the position",
        "branches": "Find all branches",
        "pose": "Find the pose",
        "table": "Fill in the DH table",
        "screws": "Find the screw axes",
    },
    "Motion": {
        "jacobian": "Find the Jacobian",
        "singularities": "Find the singularities",
        "cubic": "Find the cubic",
        "velocity": "Find the velocities",
        "acceleration": "Find the accelerations",
    },
    "Forces": {
        "statics": "Find the joint torques",
        "holding": "Find the holding torques",
        "inertia": "Find the mass matrix",
    },
    "Write it in Python": {
        "write-fk": "Write fk",
        "write-ik": "Write ik",
        "write-jacobian": "Write jacobian",
        "write-trajectory": "Write a trajectory",
    },
    "Frames, from the Frames lab": {
        "rotation": "Compose the rotations",
        "transform": "Find the transform",
        "inverse": "Invert the transform",
    },
}
TITLES = {name: title for titles in GROUPS.values() for name, title in titles.items()}


def view(offered: Collection[str], can_add: bool) -> list[w.Widget]:
    """A button that starts each offered question, and if it `can_add`, one that adds it to the set."""

    def offer(name: str) -> w.Widget:
        add = w.button(f"set.add.{name}", "+", f"Add to the set: {TITLES[name]}")
        return w.group("offer", w.button(f"practice.start.{name}", TITLES[name]), add if can_add else None)

    return [
        w.group("offers", w.heading(heading), *map(offer, names))
        for heading, titles in GROUPS.items()
        if (names := [name for name in titles if name in offered])
    ]
