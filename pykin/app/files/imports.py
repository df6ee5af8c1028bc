"""Opening files or pasted text, and the bar that shows what was assumed about them."""

import base64
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from pykin.app import widgets as w
from pykin.app.actions import Import
from pykin.app.effects import Edited, Opening, another_robot
from pykin.app.files import folder_import, table_import
from pykin.app.job.importing import imported_job, is_a_job
from pykin.app.memory import lab_memory
from pykin.app.robot.meshes import mesh_names
from pykin.formats.choices import Choices, Opened
from pykin.formats.files import check_size, decode
from pykin.formats.folders import Origin, Question, Unread
from pykin.formats.lerobot import calibrated, is_calibration
from pykin.formats.mesh_files import located
from pykin.formats.packages.robot_files import may_describe_robot
from pykin.formats.pastes.opening import text_of_paste
from pykin.formats.rereading import with_arm
from pykin.formats.sources import open_bytes, open_folder
from pykin.inputs import InputError
from pykin.setups.mechanisms.kinds import MECHANISM
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.sets.answering import teachers_own
from pykin.setups.setup import ArmSetup, Setup, is_spatial
from pykin.wording import counted

# Text that came from no file has no name.
# In bytes.
_LARGEST_CALIBRATION = 100_000
_PASTED = "the pasted text"
_MESHES = (".stl", ".dae", ".obj", ".gltf", ".glb")
# Course platforms add to both ends of a file's name.
_HAND_IN = re.compile(r"(?i)[._]hand-in[^/]*\.json$")


class _Reading(NamedTuple):
    """What came of a file. It tells whether a choice in the bar is about the robot on the stage."""

    name: str
    title: str
    unit: str
    mechanism: w.Json


def imported(setup: Setup, action: Import) -> Edited:
    """The setup that was opened, with the bar. While the bar asks a question, the present robot stays."""
    name, options, paths = action.name or _PASTED, action.options, list(action.sizes)
    if _are_hand_ins(setup, action, paths):
        return _to_be_marked(setup)
    if action.adding and setup.view.tab == "practice" and name.lower().endswith(".json"):
        problem_set = teachers_own(_opened(action, name).setup, name)
        return Edited(setup.with_lesson(problem_set=problem_set), authored=True, opening=Opening())
    if text := _calibration(action, name):
        said = "The motors' zeros and ranges were read. Compare a pose with the real arm before you move it."
        return Edited(
            calibrated(setup, text, name).with_view(tab="robot"),
            said,
            authored=True,
            opening=Opening(),
            leads_to="reading.unit.0",
        )
    if is_a_job(setup, action, name):
        return imported_job(setup, action, name)
    if _adds_meshes(setup, action, paths):
        return _with_meshes(setup, name, paths)
    try:
        opened = _opened(action, name)
    except Unread as unread:
        return Edited(setup, opening=Opening(unread=unread.paths))
    except Question as error:
        asked = folder_import.question(error, name, options)
        return Edited(setup, opening=Opening(asked, incomplete=bool(error.package)))
    except InputError as error:
        if asked := table_import.question(error, name, options):
            return Edited(setup, opening=Opening(asked))
        raise error if error.field.startswith(name) or options else InputError(name, str(error)) from None
    edited = _in_place_of(setup, opened, name, after_a_choice=bool(options))
    return replace(edited, authored=True, opening=_account(opened, name, action))


def _calibration(action: Import, name: str) -> str:
    """The text that was opened, if it is a calibration file of LeRobot's. That is for the robot on screen."""
    if (
        action.data is None
        or action.size > _LARGEST_CALIBRATION
        or not (name == _PASTED or name.lower().endswith(".json"))
    ):
        return ""
    text = decode(base64.b64decode(action.data), name)
    return text if is_calibration(text) else ""


def _account(opened: Opened, name: str, action: Import) -> Opening:
    """The bar that says what was opened and what was assumed, and the meshes that were found."""
    origin, meshes = opened.origin or Origin(), mesh_names(opened.setup)
    found = located(meshes, action.sizes, origin)
    file = origin.file.rpartition("/")[2] or name
    bar: list[w.Widget] = [w.status(" ".join([f"Opened {file}.", *opened.notes]), warning=False)]
    if opened.table:
        bar += table_import.view(opened.table, action.options)
    bar += folder_import.view(origin, action.options)
    drawn = arm.meshes if isinstance(arm := opened.setup.mechanism, UrdfArm) else []
    bar += folder_import.on_meshes(drawn, [mesh for mesh in drawn if mesh not in found])
    return Opening(bar, found)


def _in_place_of(setup: Setup, opened: Opened, name: str, *, after_a_choice: bool) -> Edited:
    """The opened robot on the stage. If it is the present one, read another way, the work on it goes on."""
    fresh, memory = opened.setup, lab_memory()
    if name == _PASTED:
        fresh = replace(fresh, title=fresh.title.removeprefix(_PASTED))
    if opened.is_setup:
        memory.forget(_Reading)
        return another_robot(fresh)
    last = memory.last(_Reading)
    memory.keep(_Reading(name, fresh.title, fresh.robot.unit, _stored(fresh)))
    if after_a_choice and last and (last.name, last.mechanism) == (name, _stored(setup)):
        return replace(another_robot(_read_again(setup, fresh, last)), begins_work=False)
    return another_robot(fresh.with_view(angles=setup.view.angles))


def _stored(setup: Setup) -> w.Json:
    """The mechanism as the page holds it, which is to fewer digits than it was read to."""
    return MECHANISM.write(setup.mechanism)


def _read_again(setup: Setup, fresh: Setup, last: _Reading) -> Setup:
    """The setup with its file read another way. A title or a unit that the user has given it stays."""
    if not (isinstance(setup, ArmSetup) and isinstance(fresh, ArmSetup)):
        return fresh
    again = with_arm(
        setup, fresh.mechanism, setup.robot.unit if fresh.robot.unit == last.unit else fresh.robot.unit
    )
    return replace(again, title=fresh.title) if setup.title == last.title else again


def _are_hand_ins(setup: Setup, action: Import, paths: list[str]) -> bool:
    """Whether the files are to be marked. Without the set's editor, one alone opens as a student's work."""
    if any(map(_HAND_IN.search, paths)):
        return bool(setup.lesson.draft or paths[1:])
    if not setup.lesson.problem_set:
        return False
    if action.data is not None:
        return base64.b64decode(action.data).count(b"#setup=") > 1
    # A course platform gives each student's zip, or a web page with their link.
    names = [path.lower() for path in paths]
    has_robot = any(name.endswith((".urdf", ".xacro", ".pykin.json", *_MESHES)) for name in names)
    return any(name.endswith(".zip") for name in names) or not has_robot


def _to_be_marked(setup: Setup) -> Edited:
    if not setup.lesson.problem_set:
        raise InputError("Hand-ins", "are marked against your own set. Open its link or its file first.")
    teachers_own(setup, "The set on this page")
    return Edited(setup, opening=Opening(hand_ins=True))


def mesh_paths(setup: Setup, paths: Iterable[str]) -> dict[str, str]:
    return located(mesh_names(setup), paths, Origin())


def _opened(action: Import, name: str) -> Opened:
    choices = folder_import.chosen(table_import.chosen(Choices(), action.options), action.options)
    if action.data is None:
        return open_folder(folder_import.listing(action), name, choices)
    check_size(action.size, name)
    data = base64.b64decode(action.data)
    if action.html:
        data = text_of_paste(data.decode(), action.html).encode()
    return open_bytes(data, name, choices)


def _is_robot(path: str) -> bool:
    return may_describe_robot(path) or path.lower().endswith(".pykin.json")


def _adds_meshes(setup: Setup, action: Import, paths: list[str]) -> bool:
    """Whether the files are for the present robot, as are meshes that come with none."""
    meshes, robots = any(path.lower().endswith(_MESHES) for path in paths), any(map(_is_robot, paths))
    return bool(
        action.adding or (meshes and not robots and (mesh_names(setup) or len(paths) == 1 or _loose(paths)))
    )


def _loose(paths: list[str]) -> list[str]:
    """The meshes that were given by themselves. Those in a folder or a zip are some robot's."""
    return [path for path in paths if path.lower().endswith(_MESHES) and "/" not in path]


def _with_meshes(setup: Setup, name: str, paths: list[str]) -> Edited:
    """Mesh files are the robot's own if it names them, and otherwise they become obstacles."""
    if is_spatial(setup) and _loose(paths) and not setup.lesson.exercise and not mesh_paths(setup, paths):
        return Edited(setup, opening=Opening(obstacles=_loose(paths)))
    if not mesh_names(setup):
        raise InputError(
            name, "is a mesh, which has no joints. Open it together with its URDF, xacro or MJCF file."
        )
    if not (found := mesh_paths(setup, paths)):
        raise InputError(name, f"has none of this robot's meshes, such as {mesh_names(setup)[0]}.")
    said = w.note(f"Found {counted(len(found), 'mesh file')} in {name}.", "plain")
    return Edited(setup, opening=Opening([said], found))
