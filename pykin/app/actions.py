"""What the page can ask of Python. `Action` in `web/app/types.d.ts` gives the JSON that each is read from."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias, get_args

from pykin.app.widgets import Json

# From the upper left corner of a view.
Pixel: TypeAlias = tuple[float, float]


class Input(NamedTuple):
    """The use of a control. Its id is split at the dots, into the name of an `edit` and a `path` for that.

    Attributes:
        typed: It comes from a field, which keeps a text that is refused.
        turns_to: As the control's `Behaviour` declares.
    """

    edit: str
    path: Sequence[str]
    text: str
    continuous: bool = False
    typed: bool = False
    turns_to: str = ""

    @staticmethod
    def of(id: str, text: str) -> "Input":
        edit, *path = id.split(".")
        return Input(edit, path, text)

    @property
    def id(self) -> str:
        return ".".join([self.edit, *self.path])


class Discard(NamedTuple):
    """Escape in a field that holds a refused text."""

    id: str


class Held(NamedTuple):
    """What the page has picked under the pointer: which one, by `number` or `name`, and the `point` of it."""

    kind: Literal["", "target", "arrow", "ring", "link", "ghost", "grip", "obstacle"] = ""
    number: int = 0
    name: str = ""
    point: Sequence[float] = ()


class Press(NamedTuple):
    """A drag in a view so far, or a click, which ends where it starts.

    `view_size` is given if the view that was clicked is not the one on screen, as while Python loads.
    """

    view: str
    start: Pixel
    end: Pixel
    dragging: bool
    touch: bool = False
    held: Held = Held()
    view_size: Pixel | None = None


class Nudge(NamedTuple):
    """A key in a view, as a number of steps each way. A `turn` is anticlockwise, about one `ring`."""

    view: str
    right: float
    up: float
    turn: float = 0
    away: float = 0
    ring: int = -1


class Zoom(NamedTuple):
    """A zoom or a pan. Since it began, each pixel p of a flat view has gone to `scale` · p + `shift`."""

    view: str
    scale: float
    shift: Pixel


class Orbit(NamedTuple):
    """The new place of the 3D view's camera."""

    view: str
    eye: Sequence[float]
    centre: Sequence[float]


class SetTarget(NamedTuple):
    """A target from the script of a page, as a setup file has it or as a bare position."""

    target: object


class SetJoints(NamedTuple):
    """Joint values from the script of a page, with angles in degrees."""

    joints: object


class Frame(NamedTuple):
    """One `pose` of those that the drawer's code plays, and the tool's `path` through them all."""

    pose: object
    path: object


class Driven(NamedTuple):
    """The `result` of a student's `ik` for the arguments in `call`, as they drag the target."""

    call: object
    result: object


class Open(NamedTuple):
    link: str


class Restore(NamedTuple):
    """A student's answers that the browser has kept, and the page of the set that they were on."""

    work: str
    page: int


class Import(NamedTuple):
    """A file, a folder or a paste to open. All bytes are in base64.

    Attributes:
        name: Empty for a paste.
        options: What was chosen in the import bar, by the ids of its controls.
        sizes: Those of all the files, by their paths.
        adding: Whether they are to go with the present robot, as its meshes do.
        size, data: Those of a single file. The page sends no data of one that is too large.
        html: What a paste also holds as HTML.
        contents: The files of a folder that Python has asked for.
    """

    name: str
    options: Mapping[str, str]
    sizes: Mapping[str, int] = {}
    adding: bool = False
    size: int = 0
    data: str | None = None
    html: str = ""
    contents: Mapping[str, str] = {}


class Meshes(NamedTuple):
    """The `triangles` of mesh files by their names, as base64 of floats: for links, or `as_obstacles`."""

    triangles: Mapping[str, str]
    as_obstacles: bool


class Describe(NamedTuple):
    """Asks for a small picture of a link, for the list of recent work."""

    link: str


class Locate(NamedTuple):
    """Asks which of a folder's files are the robot's meshes."""

    paths: Sequence[str]


class Mark(NamedTuple):
    """Asks to mark some hand-ins: those in new `files`, after those that an earlier reply left `waiting`."""

    files: Sequence[Json]
    waiting: Sequence[Json]


class ShowMarks(NamedTuple):
    """Asks for the table of all that earlier replies have `marked`."""

    marked: Sequence[Json]


# Actions with nothing more to them. A "moment" is a frame of the move, and "work" a turn for long work.
Signal: TypeAlias = Literal["undo", "redo", "redraw", "moment", "work", "determinant"]
Pointing: TypeAlias = Press | Nudge
Action: TypeAlias = (
    Input
    | Discard
    | Pointing
    | Zoom
    | Orbit
    | SetTarget
    | SetJoints
    | Frame
    | Driven
    | Open
    | Restore
    | Import
    | Meshes
    | Describe
    | Locate
    | Mark
    | ShowMarks
    | Signal
)


def read_action(given: Json) -> Action:
    match given:
        case {"type": "edit", "id": id, "text": text}:
            return Input.of(id, text)._replace(
                continuous=given.get("continuous", False),
                typed=given.get("typed", False),
                turns_to=given.get("turnsTo", ""),
            )
        case {"type": "discard", "id": id}:
            return Discard(id)
        case {"type": "click", "view": view, "at": at, "touch": touch}:
            return Press(
                view,
                start=at,
                end=at,
                dragging=False,
                touch=touch,
                held=_held(given),
                view_size=given.get("within"),
            )
        case {"type": "drag", "view": view, "from": start, "at": end, "touch": touch}:
            return Press(view, start, end, True, touch, _held(given))
        case {"type": "nudge", "view": view, "by": [right, up, turn]}:
            return Nudge(view, right, up, turn, given.get("away", 0), given.get("ring", -1))
        case {"type": "zoom", "view": view, "scale": scale, "shift": shift}:
            return Zoom(view, scale, shift)
        case {"type": "camera", "view": view, "eye": eye, "centre": centre}:
            return Orbit(view, eye, centre)
        case {"type": "target", "target": target}:
            return SetTarget(target)
        case {"type": "joints", "joints": joints}:
            return SetJoints(joints)
        case {"type": "frame", "pose": pose, "path": path}:
            return Frame(pose, path)
        case {"type": "driven", "call": call, "result": result}:
            return Driven(call, result)
        case {"type": "open", "link": link}:
            return Open(link)
        case {"type": "restore", "work": work, "page": page}:
            return Restore(work, page)
        case {"type": "import", **files}:
            return Import(**files)
        case {"type": "meshes", "triangles": triangles, "asObstacles": as_obstacles}:
            return Meshes(triangles, as_obstacles)
        case {"type": "describe", "link": link}:
            return Describe(link)
        case {"type": "locate", "sizes": sizes}:
            return Locate(list(sizes))
        case {"type": "mark", "files": sent, "waiting": waiting}:
            return Mark(sent, waiting)
        case {"type": "marks", "marked": marked}:
            return ShowMarks(marked)
    signal: Signal = given["type"]
    if signal not in get_args(Signal):
        raise ValueError(f"The page sent an action of type {signal!r} that Python cannot read.")
    return signal


def _held(given: Json) -> Held:
    held = given.get("held", {})
    return Held(held.get("kind", ""), held.get("index", 0), held.get("name", ""), held.get("point", ()))


def is_continuous(action: Action) -> bool:
    """Whether more of the same is likely to follow at once, so that slow figures can wait."""
    match action:
        case Press(dragging=True) | Input(continuous=True) | Nudge() | Zoom():
            return True
    return False
