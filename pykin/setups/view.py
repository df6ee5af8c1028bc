"""How a setup is looked at: its tab, its cameras and windows, and the topic of its Steps."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pykin.fields.codec import IN_JSON, Scope
from pykin.fields.plain import Choice, Name, counted_from_one
from pykin.fields.quantities import LENGTH, PLAIN, Direction, Numbers
from pykin.fields.records import Key, Record
from pykin.inputs import InputError
from pykin.motion.polynomials import MAX_POINTS
from pykin.serial.chain import MAX_JOINTS
from pykin.setups.mechanisms.drawn import LinkageView
from pykin.setups.values import ARMS, CLOSED_CHAINS, OF_ACTUATORS
from pykin.text.numbers import AngleUnit

# An embed chooses among these. In place of the others, it chooses their panels.
EMBED_TABS = ("motion", "velocity", "workspace", "steps", "practice")
TABS = ("solve", "robot", *EMBED_TABS)
PROJECTIONS = ("3d", "top", "side")
# What each tab can show. The first is the usual one.
PLOTS = ("joints", "tool")
PICTURES = ("velocity", "acceleration", "force")
MAPS = ("reach", "branches", "manipulability", "payload")
TORQUE_UNITS = ("N·m", "kg·cm")
TOPICS = (
    "inverse",
    "forward",
    "jacobian",
    "cubic",
    "symbolic",
    "frames",
    "mobility",
    "velocity",
    "acceleration",
    "dynamics",
    "newton",
)
ROUTES = (
    "geometric",
    "algebraic",
    "circles",
    "derivatives",
    "propagation",
    "matrices",
    "projections",
    "screws",
    "newton-euler",
    "lagrange",
)


@dataclass(frozen=True)
class Camera:
    """Where the 3D view looks from and at, counted in reaches from the middle of what the arm can sweep."""

    eye: Direction
    centre: Annotated[tuple[float, ...], Key(Numbers([PLAIN] * 3), default=(0.0, 0.0, 0.0), always=True)]


def _check_camera(camera: Camera, where: str, scope: Scope) -> None:
    if camera.eye == camera.centre:
        raise InputError(where, "has its eye at its centre, so it looks nowhere.")


def _check_window(window: tuple[float, ...], where: str, scope: Scope) -> None:
    left, bottom, right, top = window
    if right <= left or top <= bottom:
        raise InputError(where, "must be its left, bottom, right and top, in that order.")


Window = Annotated[tuple[float, ...], Numbers([LENGTH] * 4).checked(_check_window)]


@dataclass(frozen=True)
class Viewpoint:
    """Where the user has turned, zoomed or panned each view to. One that is left alone fits its robot.

    A window is the left, bottom, right and top of what the plane or top view, or the side view, must show.
    """

    camera: Annotated[Camera | None, Record(Camera).checked(_check_camera)] = None
    window: Window = ()
    side_window: Window = ()


@dataclass(frozen=True)
class StepsView:
    """A cubic is that of one `joint` on one `segment`, both by index. The `viewpoint` is the Frames lab's.

    The map of Newton's basins has one joint `across` and one `up`.
    """

    topic: Annotated[str, Choice(TOPICS)] = TOPICS[0]
    route: Annotated[str, Choice(ROUTES)] = ROUTES[0]
    joint: Annotated[int, counted_from_one(MAX_POINTS)] = 0
    segment: Annotated[int, counted_from_one(MAX_POINTS)] = 0
    across: Annotated[int, counted_from_one(MAX_JOINTS)] = 0
    up: Annotated[int, counted_from_one(MAX_JOINTS)] = 1
    viewpoint: Annotated[Viewpoint, Key(inline=True)] = Viewpoint()


@dataclass(frozen=True)
class CellView:
    """How an arm's surroundings are looked at.

    Attributes:
        selected: The name of the obstacle or the work frame that is being edited.
        shapes: Whether the spheres that stand for the links are drawn.
        free_only: Whether the maps leave out what collides.
        across, up: The two joints, by index, whose plane is drawn.
    """

    selected: Name = ""
    shapes: bool = False
    free_only: bool = False
    across: Annotated[int, counted_from_one(MAX_JOINTS)] = 0
    up: Annotated[int, counted_from_one(MAX_JOINTS)] = 1


@dataclass(frozen=True)
class JobView:
    """How a job is looked at.

    Attributes:
        point: The index of the point that is being edited.
        map: What the map of places is for, if one is shown.
    """

    point: Annotated[int | None, counted_from_one(10**6)] = None
    map: Literal["none", "base", "job"] = "none"
    shading: Literal["margin", "time"] = "margin"


def _usual_tab(scope: Scope) -> str:
    return "motion" if scope.setup["task"].plan.is_users_own else TABS[0]


def _check_waypoint(index: int, where: str, scope: Scope) -> None:
    if index >= len(scope.setup["task"].plan.waypoints):
        raise InputError(where, "must be the number of one of the waypoints, from 1.")


_WAYPOINT = Key(counted_from_one(MAX_POINTS).checked(_check_waypoint), "waypoint")


class _Steps(Record[StepsView]):
    def scaled(self, value: StepsView, factor: float, scope: Scope = IN_JSON) -> StepsView:
        """The Frames lab's lengths are not the robot's, so its windows do not grow with the robot."""
        return value


@dataclass(frozen=True)
class View:
    """How a setup is looked at.

    Attributes:
        angles, torques: The units that those are shown in.
        motor_values: Whether branches and joints are shown as what the motors read.
        plots, picture, map: What the Motion, Velocity and Workspace tabs show.
        frames: Whether an arm's link frames are drawn.
        editing: The index of the waypoint that is being edited, which is the present configuration.
        adding: Whether a click makes a waypoint, or a drag a stroke of a job's drawing.
        vanished: The actuators' values at which the last move of a slider lost its assembly mode.
        projection: Which view of a spatial scene is on show.
        ghosts: Whether the other branches are drawn.
        plain: Whether a URDF's visuals give way to plain links.
        python: Whether the Python drawer is open.
    """

    angles: AngleUnit = "deg"
    torques: Annotated[str, Choice(TORQUE_UNITS)] = TORQUE_UNITS[0]
    motor_values: bool = False
    tab: Annotated[str, Key(Choice(TABS), usual=_usual_tab)] = TABS[0]
    steps: Annotated[StepsView, _Steps(StepsView)] = StepsView()
    plots: Annotated[str, Choice(PLOTS)] = PLOTS[0]
    picture: Annotated[str, Choice(PICTURES)] = PICTURES[0]
    map: Annotated[str, Choice(MAPS)] = MAPS[0]
    projection: Annotated[str, Choice(PROJECTIONS)] = PROJECTIONS[0]
    frames: Annotated[bool, Key(kinds=ARMS)] = False
    plain: Annotated[bool, Key(kinds=ARMS)] = False
    editing: Annotated[int | None, _WAYPOINT] = None
    adding: bool = False
    vanished: Annotated[tuple[float, ...], Key(OF_ACTUATORS, kinds=CLOSED_CHAINS)] = ()
    linkage: Annotated[LinkageView, Key(kinds=["linkage"])] = LinkageView()  # noqa: RUF009
    cell: Annotated[CellView, Key(kinds=ARMS)] = CellView()
    job: Annotated[JobView, Key(kinds=ARMS)] = JobView()
    viewpoint: Annotated[Viewpoint, Key(inline=True)] = Viewpoint()
    ghosts: bool = True
    python: bool = False
