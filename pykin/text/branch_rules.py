"""The rule by which each word of a branch's or a working mode's label is given.

The names follow signs, so that they hold while the target moves. That is why "elbow up" can be drawn below
"elbow down". `ik.labels`, `ik.anatomy` and `parallel.inverse` apply the rules that are stated here.
"""

import re

_NOT_THE_HEIGHT = "the name follows this sign, not the height on screen."
_PLANAR_ELBOW = {
    "elbow up": "the forearm turns clockwise from the upper arm (θ₂ < 0 in the usual arm); "
    + _NOT_THE_HEIGHT,
    "elbow down": "the forearm turns anticlockwise from the upper arm (θ₂ > 0 in the usual arm); "
    + _NOT_THE_HEIGHT,
}
_FROM_THE_SIDE = "seen from the side with the wrist to the right of the base"
_SPATIAL_ELBOW = {
    "elbow up": f"{_FROM_THE_SIDE}, the forearm turns clockwise from the upper arm; {_NOT_THE_HEIGHT}",
    "elbow down": f"{_FROM_THE_SIDE}, the forearm turns anticlockwise from the upper arm; {_NOT_THE_HEIGHT}",
}
# A SCARA arm and a closed chain with one crank have the same two labels, by the same rule.
_ALONG_THE_LIMB = "seen from above, looking from the base pivot to the far end of the two links"
_RULES = {
    "elbow left": f"{_ALONG_THE_LIMB}, the elbow is on the left.",
    "elbow right": f"{_ALONG_THE_LIMB}, the elbow is on the right.",
    "elbow in line": "the leg's two links lie on one line, where elbow left and elbow right meet.",
    "elbow straight": "the forearm continues the line of the upper arm, where two branches meet.",
    "elbow folded": "the forearm lies back along the upper arm, where two branches meet.",
    "slide forward": "the wrist is ahead of the pivot, in the prismatic joint's positive direction.",
    "slide reversed": "the wrist is behind the pivot, in the prismatic joint's negative direction.",
    "slide drawn in": "the prismatic joint brings the wrist closest to the pivot, where two branches meet.",
    "reaching forward": "the link points forward, towards the prismatic joint's positive direction.",
    "reaching back": "the link points back, towards the prismatic joint's negative direction.",
    "square to the rail": "the link is perpendicular to the prismatic joint's axis, where two branches meet.",
    "front": "joint 1 turns the arm to face the wrist.",
    "back": "joint 1 turns the arm away from the wrist, so that it reaches over its own back.",
    "left": "seen from above, looking from the base to the wrist, the arm is offset to the left.",
    "right": "seen from above, looking from the base to the wrist, the arm is offset to the right.",
    "overhead": "the wrist is as close to the axis of joint 1 as it can be, where two branches meet.",
    "wrist flipped": "the wrist bends the other way: θ₅ < 0 (θ₆ of seven joints), if it is straight at 0.",
    "wrist aligned": "the three wrist axes lie in one plane, where the flipped and unflipped wrist meet.",
    "shoulder flipped": "joint 2 bends the other way, with joints 1 and 3 half a turn round.",
    "elbow forward": "all along the curve, the elbow bends the usual way, where most of its range is.",
    "elbow reversed": "all along the curve, the elbow bends the other way, past straight.",
    "wrist up": f"the third link turns clockwise from the second; {_NOT_THE_HEIGHT}",
    "wrist down": f"the third link turns anticlockwise from the second; {_NOT_THE_HEIGHT}",
    "curve": "the number only tells the self-motions apart, since no usual name holds all along this one.",
    "working mode": "no leg has an elbow, so there is only one solution.",
    "branch": "the number only tells the solutions apart, since no usual name fits this arm and target.",
    "member": "one of a redundant arm's infinitely many solutions, numbered from the nearest to its pose.",
    "mode": "the assembly modes are numbered in order of the platform's angle φ, from the lowest.",
}
_NUMBERED_WORKING_MODE = "the number only tells them apart, and those most like the drawing come first."
_SAME_NAME = "Several solutions have this name, and the number tells them apart."
_LEG_SIDES = {
    "left": "is on the left, looking from its leg's ground pivot to the leg's far end.",
    "right": "is on the right, looking from its leg's ground pivot to the leg's far end.",
    "in line": "is on the line from its leg's ground pivot to the leg's far end.",
}
_ORDINALS = ("first", "second", "third")


def rule_of(label: str, *, planar: bool = False) -> str:
    """A sentence for each comma-separated word of the label. A word that is not pykin's gets none.

    `planar` says that the arm moves in one plane, which changes how "elbow up" and "elbow down" are told.

    >>> rule_of("front")
    'Front: joint 1 turns the arm to face the wrist.'
    """
    if label.startswith("elbows "):
        sides = zip(_ORDINALS, label.removeprefix("elbows ").split(", "), strict=False)
        return " ".join(f"The {nth} elbow {_LEG_SIDES[side]}" for nth, side in sides if side in _LEG_SIDES)
    name = re.sub(r" \d+$", "", label)
    rules = _RULES | (_PLANAR_ELBOW if planar else _SPATIAL_ELBOW)
    if name == "working mode" and name != label:
        return f"{label.capitalize()}: {_NUMBERED_WORKING_MODE}"
    if name in ("branch", "member", "mode", "curve"):
        return f"{label.capitalize()}: {rules[name]}"
    sentences = [f"{word.capitalize()}: {rules[word]}" for word in name.split(", ") if word in rules]
    if sentences and name != label:
        sentences.append(_SAME_NAME)
    return " ".join(sentences)
