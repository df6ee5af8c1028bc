"""What kind of action the page has sent."""

from pykin.app.widgets import Json


def panel_of(action: Json) -> str:
    """A widget's id starts with the name of its panel."""
    return str(action.get("id", "")).partition(".")[0]


def plays(action: Json) -> bool:
    """Whether the robot should be seen to travel. In a drag it is already with the pointer."""
    return action["type"] in ("click", "target") or panel_of(action) in ("target", "branch", "mode")


def is_continuous(action: Json) -> bool:
    """Whether more of the same is likely to follow at once."""
    return action["type"] in ("drag", "nudge", "zoom") or ".slider." in action.get("id", "")


def is_a_move(action: Json) -> bool:
    return (
        plays(action) or (is_continuous(action) and action["type"] != "zoom") or panel_of(action) == "joint"
    )


def replaces(action: Json) -> bool:
    """Whether another robot takes this one's place."""
    return action["type"] in ("open", "import") or action.get("id") in ("toolbar.example", "toolbar.new")


def removal(action: Json) -> str:
    """A sentence that says what it took away, if anything."""
    match action.get("id", "").split("."):
        case ["waypoint", "clear"]:
            return "All waypoints removed."
        case ["waypoint", "remove", index]:
            return f"Waypoint {int(index) + 1} removed."
        case ["set", "remove", number]:
            return f"Problem {number} removed."
        case ["draw", "delete"]:
            return "The part was deleted."
        case ["set", "discard"]:
            return "The set was discarded."
        case ["set", "restart"]:
            return "Your name and answers were cleared."
        case ["dh" | "link" | "frames" | "screw" as panel, "remove", number]:
            nouns = {"dh": "Row", "link": "Link", "frames": "Motion", "screw": "Axis"}
            return f"{nouns[panel]} {number} removed."
    return ""
