"""Finding packages and robots in folders and zips."""

import json
import struct
import subprocess
import sys
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest

import pykin
from pykin.cli import main
from pykin.formats.choices import Choices
from pykin.formats.folders import Listing, Question, Unread
from pykin.formats.packages import disk
from pykin.formats.sources import open_bytes, open_folder, open_source
from pykin.setups.documents import write_setup
from tests.formats.packages import (
    ARM,
    CELL,
    PARTS,
    TOP,
    Q,
    as_bytes,
    from_files,
    include,
    joints,
    macro,
    manifest,
    pose,
    reached,
    under,
    written,
    xacro,
    zipped,
)
from tests.formats.test_urdf import joint
from tests.formats.test_workbooks import PLAIN as WORKBOOK

SHARED = Path(__file__).parents[3] / "shared" / "packages"
M5 = {"model": "m5"}
BARE = {path: text for path, text in ARM.items() if path != "package.xml"}
TABLE = "a,alpha,d,theta\n0.4,0,0,0\n0,0,0,0\n"


def urdf(length):
    return f'<robot name="plain">{joints(length)}</robot>'


@pytest.mark.parametrize("way", ["folder", "parent", "file", "zip"])
@pytest.mark.parametrize(
    ("folder", "files"),
    [
        ("anything", ARM),
        ("arm_description", BARE),
        ("arm_description-main", BARE),
        ("Arm_Description-my-fix", BARE),
    ],
)
def test_a_package_is_known_by_its_manifest_or_else_its_folder(tmp_path, way, folder, files):
    written(tmp_path / "src" / folder, files)
    (tmp_path / "a.zip").write_bytes(zipped(under(folder, files)))
    paths = {
        "folder": f"src/{folder}",
        "parent": "src",
        "file": f"src/{folder}/urdf/arm.urdf.xacro",
        "zip": "a.zip",
    }
    assert pykin.load(tmp_path / paths[way], arguments=M5).fk(Q) == pytest.approx(pose(0.5))


def test_a_zip_whose_root_is_the_package_is_named_by_the_zip_or_else_with_a_doubt():
    named = open_bytes(zipped(BARE), "arm_description-master (1).zip", Choices(arguments=M5))
    assert (named.origin.packages["arm_description"], named.doubts) == ("", ())
    unnamed = open_bytes(zipped(BARE), "download.zip", Choices(arguments=M5))
    assert reached(unnamed) == pytest.approx(pose(0.5))
    assert "'arm_description'" in unnamed.doubts[0]


def test_files_chosen_without_their_folders_find_each_other_with_a_doubt():
    opened = from_files({"cell.xacro": CELL["urdf/cell.xacro"], "parts.xacro": PARTS["urdf/parts.xacro"]})
    assert reached(opened) == pytest.approx(pose(0.7))
    assert "'parts'" in opened.doubts[0]


def test_clutter_backslashes_and_letter_case_do_not_matter():
    files = {f"pkg\\{path.replace('/', chr(92)).upper()}": text for path, text in ARM.items()}
    files |= dict.fromkeys(["__MACOSX/pkg/b.urdf", "pkg/._c.urdf", "pkg/.git/d.urdf"], urdf(9))
    opened = open_bytes(zipped(files), "a.zip", Choices(arguments=M5))
    assert reached(opened) == pytest.approx(pose(0.5))
    assert opened.origin.robots == ("pkg/URDF/ARM.URDF.XACRO",)
    assert opened.origin.packages == {"arm_description": "pkg"}


def test_a_package_is_found_beside_or_where_it_is_given(tmp_path):
    cell = written(tmp_path / "ws/src/cell", CELL)
    parts = written(tmp_path / "other/place/parts_repo", PARTS)
    (tmp_path / "parts.zip").write_bytes(zipped(under("deep/down", PARTS)))
    for source in (cell, cell / "urdf/cell.xacro"):
        with pytest.raises(Question, match=r"Package 'parts'.*cell.xacro, line 3.*packages=\[") as asked:
            pykin.load(source)
        assert (asked.value.package, asked.value.origin.file) == ("parts", "urdf/cell.xacro")
        for given in ([parts], [parts.parent], str(parts), [tmp_path / "parts.zip"]):
            assert pykin.load(source, packages=given).fk(Q) == pytest.approx(pose(0.7))
    parts.rename(cell.parent / "renamed")
    for source in (cell, cell / "urdf/cell.xacro"):
        assert pykin.load(source).fk(Q) == pytest.approx(pose(0.7))


def test_of_two_packages_of_one_name_the_nearer_is_used():
    short = PARTS | {"urdf/parts.xacro": xacro(macro(joints(0.1)), name="")}
    files = under("a/parts", short) | under("b/parts", PARTS) | under("b/cell", CELL)
    opened = from_files(files)
    assert (reached(opened), opened.doubts) == (pytest.approx(pose(0.7)), ())
    assert not from_files(under("a", PARTS) | under("b", PARTS) | under("c", CELL)).doubts
    with pytest.raises(pykin.InputError, match=r"'parts': is in a and b, with a different parts\.xacro"):
        from_files(under("a", short) | under("b", PARTS) | under("c", CELL))


def test_one_loose_file_does_not_stand_for_two():
    sizes = "${xacro.load_yaml('$(find arm)/left/a.yaml').a + xacro.load_yaml('$(find arm)/right/a.yaml').a}"
    with pytest.raises(Question, match="Package 'arm'"):
        from_files({"arm.xacro": xacro(joints(sizes)), "a.yaml": "a: 1"})


@pytest.mark.parametrize("way", ["folder", "zip"])
def test_what_is_past_a_limit_is_not_called_missing(tmp_path, way):
    def opened(name, files):
        (tmp_path / f"{name}.zip").write_bytes(zipped(files))
        return pykin.load(
            written(tmp_path / name / "top", files) if way == "folder" else tmp_path / f"{name}.zip"
        )

    assert opened("within", {"d/" * 40 + "arm.urdf": urdf(1)}).dof == 2
    cases = [
        ({"d/" * 41 + "arm.urdf": urdf(1)}, "over 40 folders deep"),
        (under("cell", CELL) | under("d/" * 41 + "parts", PARTS), "over 40 folders deep"),
        (
            {"a.xacro": xacro(include("d/" * 41 + "b.xacro")), "d/" * 41 + "b.xacro": ""},
            "over 40 folders deep",
        ),
        ({"arm.json": " " * 2_000_000, "arm.stl": ""}, "arm.json is over the limit"),
    ]
    for number, (files, message) in enumerate(cases):
        with pytest.raises(pykin.InputError, match=message):
            opened(str(number), files)


def test_a_file_deep_in_its_package_finds_it(tmp_path):
    deep = "d/" * 12 + "cell.xacro"
    written(tmp_path / "renamed", PARTS | {deep: CELL["urdf/cell.xacro"]})
    assert pykin.load(tmp_path / "renamed" / deep).fk(Q) == pytest.approx(pose(0.7))


def test_a_name_with_its_accents_apart_as_on_macos_is_found():
    files = {"a.xacro": xacro(include("\u00e9paule.xacro")), "e\u0301paule.xacro": xacro(joints(1), name="")}
    assert reached(open_bytes(zipped(files), "a.zip", Choices(robot="a.xacro"))) == pytest.approx(pose(1))


def test_a_zip_whose_first_entry_is_a_slash_opens():
    assert pykin.load(Path(__file__).parents[1] / "cases/zips/dropbox-style.zip").dof


def test_a_lone_file_lists_only_the_folders_that_it_needs(tmp_path, monkeypatch):
    written(
        tmp_path,
        under("cell", CELL) | under("parts", PARTS) | {"photos/2020/june/a.jpg": "", "cell/big/x/y": ""},
    )
    listed, scandir = [], disk.os.scandir
    monkeypatch.setattr(disk.os, "scandir", lambda path: listed.append(Path(path).name) or scandir(path))
    pykin.load(tmp_path / "cell/urdf/cell.xacro")
    assert "parts" in listed
    assert not {"2020", "big"} & set(listed)


@pytest.mark.parametrize("way", ["", "urdf/cell.xacro"])
@pytest.mark.parametrize(
    "path",
    [
        "../../outside/parts.xacro",
        "$(find cell)/../outside/parts.xacro",
        "{}/parts.xacro",
        "file.xacro",
        "door/parts.xacro",
    ],
)
def test_nothing_outside_the_packages_is_read(tmp_path, way, path):
    outside = written(tmp_path / "outside", {"parts.xacro": PARTS["urdf/parts.xacro"]})
    text = xacro(include(path.format(outside)), '<xacro:arm length="1"/>')
    cell = written(tmp_path / "cell", CELL | {"urdf/cell.xacro": text})
    (cell / "urdf/file.xacro").symlink_to(outside / "parts.xacro")
    (cell / "urdf/door").symlink_to(outside)
    (cell / "urdf/loop").symlink_to(cell)
    with pytest.raises(pykin.InputError, match=r"outside the opened packages|there is no file"):
        pykin.load(cell / way)


def test_an_argument_may_name_a_file_in_a_given_folder(tmp_path):
    arm, own = written(tmp_path / "ws/arm", ARM), written(tmp_path / "lab/own", {"sizes.yaml": "upper: 0.51"})
    for sizes in (own / "sizes.yaml", "$(find own)/sizes.yaml"):
        assert pykin.load(arm, arguments={"sizes": sizes}, packages=[own]).fk(Q) == pytest.approx(pose(0.51))
    with pytest.raises(pykin.InputError, match="outside the opened packages"):
        pykin.load(arm, arguments={"sizes": own / "sizes.yaml"})


def test_what_is_no_robot_is_not_offered():
    control = '<ros2_control><joint name="elbow"/></ros2_control>'
    finger = (
        '<joint name="f" type="prismatic"><parent link="tool0"/><child link="f"/></joint><link name="f"/>'
    )
    files = {
        "robot.xml": xacro(include("core.xacro"), include("hand.xacro"), include("unused.xacro")),
        "core.xacro": xacro(joints(0.4), name=""),
        "hand.xacro": xacro(finger, name="hand"),
        "unused.xacro": xacro(macro(joints(1))),
        "library.xacro": xacro(include("$(find elsewhere)/colours.xacro"), macro(joints(2), "other")),
        "control.xacro": xacro(control),
        "arm.srdf.xacro": xacro("<xacro:groups/>"),
        "arm.xml": '<robot name="a"><group name="g"><joint name="elbow"/></group></robot>',
        "view.launch.xml": "<launch/>",
        "model.xml": '<mujoco><joint name="j" type="hinge"/></mujoco>',
        "table.urdf": '<robot name="t"><joint name="j" type="fixed"/></robot>',
        "old.urdf": f"<robot name='o'><!-- {joints(3)} --></robot>",
    }
    opened = from_files(files, tip_link="tool0")
    assert opened.origin.robots == ("robot.xml",)
    assert reached(opened) == pytest.approx(pose(0.4))


@pytest.mark.parametrize(
    "other",
    [
        urdf(0.5001),
        urdf(0.5).replace("continuous", "prismatic"),
        xacro(include("$(find gone)/a.xacro"), "<xacro:gone/>"),
        urdf(0.5)[:-5],
        "version https://git-lfs.github.com/spec/v1\noid sha256:0",
    ],
    ids=range(5),
)
@pytest.mark.parametrize("arguments", [{}, M5])
def test_two_robots_that_may_differ_are_a_question(other, arguments):
    files = ARM | {"urdf/arm.urdf.xacro": ARM["urdf/arm.urdf.xacro"].replace("m0", "m5"), "b.urdf": other}
    with pytest.raises(Question, match=r"urdf/arm.urdf.xacro or b.urdf") as asked:
        from_files(files, arguments=arguments)
    assert (asked.value.origin.file, asked.value.origin.robots) == ("", ("urdf/arm.urdf.xacro", "b.urdf"))


def test_a_robot_that_another_extends_is_offered_too():
    rail = '<link name="floor"/>' + joint("rail", "prismatic", "floor", "base")
    with pytest.raises(Question, match=r"rail.xacro or arm.xacro"):
        from_files({"arm.xacro": xacro(joints(1)), "rail.xacro": xacro(include("arm.xacro"), rail)})


def test_a_robot_is_chosen_by_its_path_or_an_end_of_it(tmp_path, capsys):
    path = tmp_path / "a.zip"
    path.write_bytes(zipped({"a/arm.urdf": urdf(1), "b/arm.urdf": urdf(2), "b/long_arm.urdf": urdf(3)}))
    for robot, length in {"a/arm.urdf": 1, "b\\arm.urdf": 2, "long_arm.urdf": 3, "long_arm": 3}.items():
        assert pykin.load(path, robot=robot).fk(Q) == pytest.approx(pose(length))
    for robot, message in {
        None: "several robots.*robot=",
        "arm.urdf": "more than one",
        "leg": "none of",
    }.items():
        with pytest.raises(Question, match=message):
            pykin.load(path, robot=robot)
    assert main(["link", str(path)]) == 2
    assert "b/long_arm.urdf. Add --robot" in capsys.readouterr().err
    assert main(["fk", str(path), *map(str, Q), "--radians", "--json", "--robot", "b/arm.urdf"]) == 0
    assert json.loads(capsys.readouterr().out)["pose"] == pytest.approx(pose(2))


def test_wrappers_and_generated_copies_are_one_robot():
    world = (
        '<link name="world"/><joint name="w" type="fixed"><parent link="world"/><child link="base"/></joint>'
    )
    wrapper = xacro(*TOP, '<xacro:arg name="port" default="1"/>', world, "<gazebo/><ros2_control/>")
    files = ARM | {"urdf/a_wrapped.xacro": wrapper}
    with pytest.raises(Question) as asked:
        from_files(files)
    assert asked.value.argument == "model"
    opened = from_files(files, arguments=M5)
    assert opened.origin.robots == ("urdf/arm.urdf.xacro", "urdf/a_wrapped.xacro")
    assert opened.origin.file == "urdf/arm.urdf.xacro"
    assert from_files(files, arguments=M5 | {"port": "2"}).origin.file == "urdf/a_wrapped.xacro"
    generated = {"arm.urdf": urdf(0.30000000000000004), "arm.urdf.xacro": xacro(joints("${0.6 / 2}"))}
    assert from_files(generated).origin.robots == ("arm.urdf", "arm.urdf.xacro")
    assert reached(from_files(ARM | {"urdf/arm.urdf": urdf(1)}, arguments=M5)) == pytest.approx(pose(0.5))


def test_the_page_sends_descriptions_in_one_batch_an_odd_include_later_and_no_mesh():
    odd = {
        "urdf/arm_macro.xacro": xacro(include("arm.inc"), name=""),
        "urdf/arm.inc": ARM["urdf/arm_macro.xacro"],
    }
    files, sent, rounds = as_bytes(ARM | odd), {}, []
    sizes = {path: len(data) for path, data in files.items()} | {"meshes/upper.stl": 900_000_000}
    while True:
        try:
            opened = open_folder(Listing(sizes, sent), "arm", Choices(arguments=M5))
            break
        except Unread as unread:
            rounds.append(unread.paths)
            sent |= {path: files[path] for path in unread.paths}
    assert reached(opened) == pytest.approx(pose(0.5))
    assert rounds[1:] == [["urdf/arm.inc"]]
    assert "meshes/upper.stl" not in sent


def test_a_setup_a_table_or_a_workbook_in_a_folder_opens():
    setup = write_setup(from_files({"a.urdf": urdf(0.2)}).setup)
    opened = open_bytes(zipped({"arm.json": setup, "meshes/a.stl": "", "x.json": "{}"}), "a.zip", Choices())
    assert (reached(opened), opened.origin.file, opened.doubts) == (pytest.approx(pose(0.2)), "arm.json", ())
    assert from_files({"arm.json": setup, "b.urdf": urdf(0.2)}).origin.file == "arm.json"
    with pytest.raises(Question, match=r"Choose arm\.json or b\.urdf"):
        from_files({"arm.json": setup, "b.urdf": urdf(1)})
    assert reached(from_files({"arm.json": setup, "b.urdf": urdf(1)}, robot="b.urdf")) == pytest.approx(
        pose(1)
    )
    assert reached(from_files({"dh.csv": TABLE, "README.md": "An arm", "a.png": ""})) == pytest.approx(
        pose(0.4)
    )
    assert open_bytes(zipped({"dh.xlsx": WORKBOOK}), "a.zip", Choices()).table
    assert open_bytes(WORKBOOK, "named.zip", Choices()).table
    for files in ({"a.json": setup, "b.json": setup}, {"a.csv": TABLE, "b.csv": TABLE}):
        with pytest.raises(Question, match="several"):
            from_files(files)


def patched(data, offset, layout, value):
    """With a field of the last entry in the zip's directory changed."""
    data = bytearray(data)
    struct.pack_into(layout, data, data.rindex(b"PK\x01\x02") + offset, value)
    return bytes(data)


ONE = zipped({"arm.urdf": urdf(1)})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lambda: ONE[:-30], "damaged zip"),
        (lambda: patched(ONE, 16, "<I", 1), "damaged zip"),
        (lambda: patched(ONE, 8, "<H", 1), "encrypted"),
        (lambda: zipped({"arm.urdf": urdf(1)}, zipfile.ZIP_BZIP2), "compressed with bzip2"),
        (lambda: zipped({}), "holds no setup"),
        (lambda: zipped(PARTS), "only defines macros"),
        (lambda: zipped({"arm.urdf": "version https://git-lfs.github.com/spec/v1\n"}), "Git LFS"),
        (lambda: zipped({"arm.urdf": " " * 6_000_000}), "over 5 MB"),
        (lambda: zipped({f"{i}.urdf": " " * 4_000_000 for i in range(13)}), "over 50 MB"),
        (lambda: zipped({f"{i}/a/b/c/d/e/f/g/h/i/j": "" for i in range(10_000)}), "over 100,000"),
        (lambda: zipped({"a.xacro": xacro("<xacro:a/>" * 200_000)}), "over 200,000 tags"),
        (lambda: zipped({f"{i}.urdf": "" for i in range(10_001)}), "over 10,000 descriptions"),
        (lambda: b"Rar!\x1a\x07\x01\0", r"\.rar"),
        (lambda: b"7z\xbc\xaf\x27\x1c\0", r"\.7z"),
    ],
)
def test_an_archive_that_cannot_be_opened_names_the_cause(data, message):
    with pytest.raises(pykin.InputError, match=message):
        open_bytes(data(), "a.zip", Choices())


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:xz", "w:bz2"])
def test_a_tar_is_named_as_one(tmp_path, mode):
    with tarfile.open(tmp_path / "a", mode) as archive:
        archive.add(written(tmp_path / "arm", ARM))
    with pytest.raises(pykin.InputError, match=r"\.tar.*Unpack it"):
        pykin.load(tmp_path / "a")


def test_neither_a_mesh_nor_an_understated_file_is_unpacked():
    large = " " * 60_000_000
    with_mesh, lying = zipped(ARM | {"a.stl": large}), patched(zipped({"a.urdf": large}), 24, "<I", 1000)
    tracemalloc.start()
    try:
        assert reached(open_bytes(with_mesh, "a.zip", Choices(arguments=M5))) == pytest.approx(pose(0.5))
        with pytest.raises(pykin.InputError, match="damaged"):
            open_bytes(lying, "a.zip", Choices())
        assert tracemalloc.get_traced_memory()[1] < 30_000_000
    finally:
        tracemalloc.stop()


def test_a_zip_may_be_larger_than_a_file(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped(ARM | {"a.stl": " " * 6_000_000}, zipfile.ZIP_STORED))
    assert pykin.load(tmp_path / "a.zip", arguments=M5).fk(Q) == pytest.approx(pose(0.5))


def test_the_command_takes_arguments_and_packages(tmp_path, capsys):
    arm, cell = str(written(tmp_path / "a/arm", ARM)), str(written(tmp_path / "a/cell", CELL))
    parts, fk = str(written(tmp_path / "b/parts", PARTS)), [*map(str, Q), "--radians", "--json"]
    for source, options, length in [
        (arm, ["--arguments", "model:=m10", "doubled=true"], 2),
        (cell, ["--packages", parts], 0.7),
    ]:
        assert main(["fk", source, *fk]) == 2
        assert f"dd {options[0]}" in capsys.readouterr().err
        assert main(["fk", source, *fk, *options]) == 0
        assert json.loads(capsys.readouterr().out)["pose"] == pytest.approx(pose(length))
    assert main(["link", arm, "--arguments", "m5"]) == 2
    assert "takes NAME=VALUE" in capsys.readouterr().err


def test_columns_and_table_reach_the_reader(tmp_path, monkeypatch):
    path, seen = written(tmp_path, {"a.csv": TABLE}) / "a.csv", []

    def record(source, choices, packages):
        seen.append((choices.columns, choices.table))
        return open_source(source, Choices())

    monkeypatch.setattr("pykin.api.opening.open_source", record)
    monkeypatch.setattr("pykin.cli.source.open_source", record)
    pykin.load(path, columns=["a (mm)", "-"], table=2)
    main(["link", str(path), "--columns", "a (mm)", "-", "--table", "2"])
    assert seen == [({1: "a (mm)", 2: "-"}, 2)] * 2


@pytest.mark.parametrize(
    ("file", "options"),
    [
        *[(f, o) for f in ("a.csv", "a.urdf") for o in ({"arguments": M5}, {"robot": "b"})],
        ("a.csv", {"packages": "arm"}),
        *[
            ("a.xacro", o)
            for o in ({"robot": "b"}, {"convention": "modified"}, {"columns": ["a"]}, {"table": 2})
        ],
    ],
)
def test_an_option_that_does_not_apply_is_refused(tmp_path, monkeypatch, file, options):
    monkeypatch.chdir(
        written(tmp_path, {"a.csv": TABLE, "a.urdf": urdf(1), "a.xacro": xacro(joints("${1}")), "arm/x": ""})
    )
    with pytest.raises(pykin.InputError, match=f"{next(iter(options))}: does not apply"):
        pykin.load(file, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"arguments": "a=1"},
        {"arguments": {"a": None}},
        {"packages": [1]},
        {"robot": 1},
        {"table": 0},
        {"columns": "a"},
    ],
)
def test_an_option_of_the_wrong_type_is_named(options):
    with pytest.raises(pykin.InputError, match=f"^{next(iter(options))}.*must"):
        pykin.load("a.xacro", **options)


def test_plain_files_load_neither_xacro_nor_yaml(tmp_path):
    mesh = '<link name="m"><visual><geometry><mesh filename="$(find a)/m.stl"/></geometry></visual></link>'
    text = urdf(1).replace("</robot>", f"{mesh}<!-- <xacro:old a='${{b}}'/> --></robot>")
    written(tmp_path, {"a.csv": TABLE, "p/a.urdf": text, "p/package.xml": manifest("p")})
    code = "import sys; sys.modules.update(xacro=None, yaml=None); import pykin; "
    code += "[*map(pykin.load, sys.argv[1:])]"
    subprocess.run(
        [sys.executable, "-c", code, *(tmp_path / p for p in ("a.csv", "p", "p/a.urdf"))], check=True
    )


@pytest.mark.parametrize("comment", ["// my arm", "# my arm\n# of May", "/* my\narm */"])
def test_a_comment_above_a_setup_is_named_as_the_cause(comment):
    text = f"{comment}\n{write_setup(from_files({'a.urdf': urdf(1)}).setup)}"
    with pytest.raises(pykin.InputError, match="Setup: starts with a comment"):
        open_bytes(text.encode(), "a.json", Choices())


@pytest.mark.parametrize("start", ["", "<!DOCTYPE html><html><body><p>Arm</p>", "<meta charset='utf-8'>"])
def test_html_with_a_table_goes_to_the_table_reader(start):
    """Though its LaTeX looks like an expression of xacro."""
    rows = "".join(f"<tr><td>{line.replace(',', '</td><td>')}</td></tr>" for line in TABLE.splitlines())
    page = f"{start}<TABLE>{rows.replace('>a<', '>${a}$<')}</TABLE>"
    assert reached(open_bytes(page.encode(), "a", Choices())) == pytest.approx(pose(0.4))


@pytest.mark.skipif(not SHARED.is_dir(), reason="the makers' packages are not in ../shared/packages")
@pytest.mark.parametrize("way", ["folder", "file", "zip"])
@pytest.mark.parametrize("name", ["ur5e", "ur10e", "kr6"])
def test_makers_packages_match_the_xacro_tool_and_pinocchio(tmp_path, name, way):
    robot = json.loads((SHARED / "poses.json").read_text())[name]
    path = SHARED / robot["folder"]
    if way == "zip":
        files = {f.relative_to(SHARED).as_posix(): f.read_bytes() for f in path.rglob("*") if f.is_file()}
        (path := tmp_path / "download.zip").write_bytes(zipped(files, zipfile.ZIP_STORED))
    arguments = {key: value for key, value in robot["arguments"].items() if key != "name" or way == "file"}
    arm = pykin.load(
        path / robot["file"] if way == "file" else path, robot["base"], robot["tip"], arguments=arguments
    )
    for case in robot["cases"]:
        assert np.abs(arm.fk(case["q"]) - case["pose"]).max() < 1e-9
