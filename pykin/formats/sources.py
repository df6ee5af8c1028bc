"""Where a robot can come from: a file, a folder or a link. A file's kind is told from its content."""

import io
import os
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePath

from pykin.formats.choices import FOR_TABLES, Choices, Opened
from pykin.formats.files import check_size, decode, open_file, read_start
from pykin.formats.folders import Folder, Listing, Origin, Question
from pykin.formats.mesh_folders import MeshFolders
from pykin.formats.packages import choosing
from pykin.formats.packages.descriptions import Description, Reader, is_xacro
from pykin.formats.packages.disk import Surroundings
from pykin.formats.packages.index import packages_in
from pykin.formats.packages.limits import Budget
from pykin.formats.packages.robot_files import is_mjcf, may_describe_robot
from pykin.formats.packages.trees import FolderTree, Place
from pykin.formats.packages.zips import is_zip, zip_folder
from pykin.formats.pastes.opening import is_table_in_braces, open_text
from pykin.formats.rereading import with_arm
from pykin.formats.robot_arms import open_arm
from pykin.formats.robot_readers import READERS, check_is_robot
from pykin.formats.urdf.reader import read_urdf
from pykin.formats.workbooks.tables import open_workbook
from pykin.formats.xml_tree import XACRO, parse_xml, root_name
from pykin.inputs import InputError
from pykin.setups.documents import read_setup
from pykin.setups.links import read_link
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.metres import in_unit_given
from pykin.setups.setup import ArmSetup, Setup

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_COMMENTED_SETUP = re.compile(r"(?:\s*+(?:(?://|#).*+|(?s:/\*.*?\*/)))++\s*\{")

Source = str | os.PathLike[str]


def open_source(source: Source, choices: Choices, packages: Sequence[Source] = ()) -> Opened:
    """Opens a file, a folder, a zip, or a link. Nothing is fetched: a link holds its setup.

    Each of `packages` is a package that xacro or a mesh may need, or a folder or zip of them.
    """
    name = str(source)
    # Unlike Path's, these functions cope with a name as long as a link.
    if isinstance(source, str) and is_link(source) and not os.path.exists(source):  # noqa: PTH110
        _refuse_packages(packages, "a link")
        choices.refuse("a link", "robot")
        return _from_setup(read_link(source), choices)
    with ExitStack() as files:
        surroundings = Surroundings(packages, files)
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):  # noqa: PTH112
            opened = _from_folder(surroundings.open_folder(Path(source)), name, choices, surroundings)
            return _read_from(Path(source, (opened.origin or Origin()).file), opened, source, packages)
        stream = files.enter_context(open_file(source))
        data = read_start(stream, name)
        if is_zip(data, name) and (
            folder := zip_folder(stream if stream.seekable() else io.BytesIO(data), name)
        ):
            opened = _from_folder(FolderTree(folder, name), name, choices, surroundings if packages else None)
        elif _may_need_others(file := _File(data, name)):
            place, package = surroundings.open_file(Path(source), file.text)
            reader = Reader([package], surroundings, choices.arguments, Budget())
            opened = _with_includes(place, file.text, reader, choices)
        else:
            opened = _from_file(file, choices)
            if not isinstance(opened.setup.mechanism, UrdfArm):
                _refuse_packages(packages, "not a URDF or a xacro file")
        return _read_from(Path(source), opened, source, packages)


def _read_from(file: Path, opened: Opened, source: Source, packages: Sequence[Source]) -> Opened:
    given = [Path(each).resolve() for each in packages]
    folders = MeshFolders(Path(source).resolve(), given, opened.origin or Origin())
    return replace(opened, file=None if opened.is_setup else file.resolve(), mesh_folders=folders)


def open_folder(folder: Folder, name: str, choices: Choices) -> Opened:
    """The setup, robot or table in a folder. `name` is the folder's, or its zip's.

    It raises `Question` for what the user has to settle, and lets `Unread` through. Meshes are never read.
    """
    return _from_folder(FolderTree(folder, name), name, choices, None)


def open_bytes(data: bytes, name: str, choices: Choices) -> Opened:
    """The setup, robot or table in one file that came without its folder, or in a zip."""
    if is_zip(data, name) and (folder := zip_folder(io.BytesIO(data), name)):
        return open_folder(folder, name, choices)
    file = _File(data, name)
    if not _may_need_others(file):
        return _from_file(file, choices)
    path = PurePath(name).name.lstrip(".") or "robot"
    place = Place(FolderTree(Listing({path: len(data)}, {path: data}), name), path)
    return _with_includes(place, file.text, Reader([], None, choices.arguments, Budget()), choices)


def _refuse_packages(packages: Sequence[Source], kind: str) -> None:
    if packages:
        raise InputError("packages", f"does not apply, because this is {kind}.")


@dataclass(frozen=True)
class _File:
    data: bytes
    name: str

    def __post_init__(self) -> None:
        check_size(len(self.data), self.name)

    @cached_property
    def text(self) -> str:
        """Its text, without the code fences that a copy from a chat or a README may have."""
        return re.sub(r"(?m)^```\w*$", "", decode(self.data, self.name))

    @property
    def title(self) -> str:
        return _as_title(PurePath(self.name).stem)


def _is_workbook(file: _File) -> bool:
    return file.data.startswith((_ZIP, _OLD_EXCEL))


def _from_workbook(file: _File, choices: Choices) -> Opened:
    if file.data.startswith(_OLD_EXCEL):
        raise InputError(
            file.name, "is an old .xls workbook, or one with a password. Save it as .xlsx or CSV."
        )
    choices.refuse("a workbook", "arguments", "zero_limits")
    return open_workbook(file.data, file.title, choices)


def _is_xml(file: _File) -> bool:
    """Whether it is XML of any kind, but for a web page that holds a table."""
    if not file.text.lstrip().startswith("<"):
        return False
    return root_name(file.text) in READERS or not re.search(r"(?i)<t(able|r)\b", file.text)


def _from_xml(file: _File, choices: Choices) -> Opened:
    """Opens a plain URDF. Any other robot may need other files, and does not come here."""
    check_is_robot(file.text, file.name)
    choices.refuse("a plain URDF", "arguments")
    robot = read_urdf(parse_xml(file.text))
    return open_arm(robot, _as_title(robot.name) or file.title, choices)


def _is_setup(file: _File) -> bool:
    if file.text.lstrip().startswith("{"):
        return not is_table_in_braces(file.text)
    return '"pykin"' in file.text and bool(_COMMENTED_SETUP.match(file.text))


def _from_setup_file(file: _File, choices: Choices) -> Opened:
    if _COMMENTED_SETUP.match(file.text):
        raise InputError(
            "Setup", "starts with a comment, which JSON does not allow. Remove all before the {."
        )
    return _from_setup(read_setup(file.text), choices)


def _holds_a_link(file: _File) -> bool:
    return bool(re.fullmatch(r"\s*\S*#(setup|preset)=[\w\s=%-]*", file.text[:100_000]))


def _from_link_file(file: _File, choices: Choices) -> Opened:
    return _from_setup(read_link(file.text), choices)


def _from_text(file: _File, choices: Choices) -> Opened:
    if not file.text.strip():
        raise InputError(file.name, "is empty.")
    return open_text(file.text, file.title, choices)


# Each kind of file, by how it is recognised and how it is read. Any other is text with a table or code.
_KINDS = (
    (_is_workbook, _from_workbook),
    (_is_xml, _from_xml),
    (_is_setup, _from_setup_file),
    (_holds_a_link, _from_link_file),
)


def _from_file(file: _File, choices: Choices) -> Opened:
    """What is in a file that needs no other."""
    choices.refuse("one file, and not a folder or a zip", "robot")
    read = next((read for recognises, read in _KINDS if recognises(file)), _from_text)
    return read(file, choices)


def _may_need_others(file: _File) -> bool:
    """Whether it is of a kind that can include other files: xacro, or MJCF."""
    return not _is_workbook(file) and _is_xml(file) and (is_xacro(file.text) or is_mjcf(file.text))


def _with_includes(file: Place, text: str, reader: Reader, choices: Choices) -> Opened:
    if choices.robot != file.path:
        choices.refuse("one file, and not a folder or a zip", "robot")
    return _from_description(reader.read(file, text), choices)


def _from_folder(tree: FolderTree, name: str, choices: Choices, surroundings: Surroundings | None) -> Opened:
    setups, robots = choosing.survey(tree)
    reader = Reader(packages_in(tree), surroundings, choices.arguments, Budget())
    paths = [*setups, *(robot.path for robot in robots)] or choosing.other_files(tree)
    origin = replace(reader.origin(Place(tree), {}), robots=tuple(paths))
    if choices.robot:
        path = choosing.chosen_file(choices.robot, paths, tree, origin)
    elif robots and (choices.arguments or not setups):
        found, paths = choosing.only_robot(robots, tree, reader)
        if not found:
            raise choosing.which_robot(name, replace(origin, robots=(*setups, *paths)))
        return _from_description(found.among([*setups, *paths], taken=True), choices)
    elif len(setups or paths) == 1:
        path = paths[0]
    elif paths:
        raise choosing.which_robot(name, origin)
    else:
        nothing = "holds no setup, no DH table, and no URDF, xacro or MJCF file with a joint that moves."
        raise InputError(name, f"{nothing} {tree.left_out}".rstrip())
    if may_describe_robot(path):
        return _from_description(choosing.read_file(path, tree, reader).among(paths), choices)
    opened = _from_file(_File(tree.read(path), path), replace(choices, robot=None))
    if robots and not choices.robot and not choosing.is_robot_of(opened.setup, robots, tree, reader):
        raise choosing.which_robot(name, origin)
    return replace(opened, origin=replace(origin, file=path))


def _from_description(found: Description, choices: Choices) -> Opened:
    origin, error = found.origin, found.error
    if found.robot:
        title = _as_title(found.robot.name) or _as_title(PurePath(origin.file).name.partition(".")[0])
        try:
            opened = open_arm(found.robot, _with_model(title, origin, choices), choices)
        except InputError as problem:
            error = error if error and problem.problem == XACRO else problem
        else:
            notes = (*opened.notes, *found.notes, *found.doubts)
            return replace(opened, notes=notes, doubts=opened.doubts + found.doubts, origin=origin)
    assert error
    # Another value or another file may mend it, so the page has to be able to offer those.
    if not isinstance(error, Question) and (origin.arguments or origin.robots[1:]):
        error = Question(error.field, error.problem)
    if isinstance(error, Question):
        error.origin = origin
    raise error from None


def _with_model(title: str, origin: Origin, choices: Choices) -> str:
    """The title with the arguments that chose one of several models: "ur" becomes "ur5e"."""
    for argument in origin.arguments:
        model = argument.value
        is_a_model = len(argument.options) > 1 and model.lower() not in ("true", "false")
        if argument.name in choices.arguments and is_a_model and model not in title:
            title = model if model.startswith(title) else f"{title} {model}"
    return _as_title(title)


def _as_title(name: str) -> str:
    return "".join(filter(str.isprintable, name))[:100]


def _from_setup(setup: Setup, choices: Choices) -> Opened:
    choices.refuse("a setup", "arguments", "zero_limits", *FOR_TABLES)
    if not (isinstance(setup, ArmSetup) and isinstance(arm := setup.mechanism, UrdfArm)):
        choices.refuse("a setup", "base_link", "tip_link")
    elif choices.base_link or choices.tip_link:
        base, tip = choices.base_link or arm.base_link, choices.tip_link or arm.tip_link
        setup = with_arm(setup, replace(arm, base_link=base, tip_link=tip), setup.robot.unit)
    return Opened(in_unit_given(setup, choices.unit), is_setup=True)


def is_link(text: str) -> bool:
    return bool(re.search(r"(^|#)(setup|preset)=|^\s*(https?://|#)", text))
