"""A drawn linkage's exports, its command and its result for scripts."""

import csv
import io
import json

import numpy as np
import pytest

import pykin
from pykin.app.sharing.exports import exported
from pykin.cli import main
from pykin.setups.documents import read_setup
from pykin.setups.weight import has_masses
from tests.app.page import Page
from tests.formats.test_exports import DRAWN, HOSTILE, reread, run, text
from tests.formats.test_released import RELEASED, SCHEMA

DRAWN = DRAWN | {"yoke": read_setup((RELEASED / "3-yoke.json").read_text("utf-8"))}
CYCLES = {name: setup for name, setup in DRAWN.items() if setup.robot.has_cycle}
LOOP = {"ground": ["A", "D"], "crank": ["A", "B"], "coupler": ["B", "C"], "rocker": ["D", "C"]}


def document(B, C, D=(4, 0), links=LOOP, drivers=({"turn": ["A", "B"]},), **more):
    points = {"A": (0, 0), "B": B, "C": C, "D": D}
    mechanism = {"kind": "linkage", "points": points, "links": links, "drivers": drivers}
    return json.dumps({"pykin": 2, "mechanism": mechanism} | more)


# The crank is 3, the coupler 4, the rocker 3 and the ground 4.
PARALLELOGRAM = document((0, 3), (4, 3))
# The crank is 2, the coupler 2, the rocker 2√2 and the ground 4.
ROCKING = document((0, 2), (2, 2))
CYLINDER = document((0, 2), (2, 2), drivers=[{"length": ["D", "B"], "limits": [3, 4.5]}])
UNFINISHED = document((0, 2), (2, 2), drivers=[])
STRUCTURE = document((0, 2), (2, 2), links=LOOP | {"brace": ["A", "C"]}, drivers=[])


def rows_of(table):
    return list(csv.DictReader(io.StringIO(table.lstrip("\ufeff"))))


def columns(table):
    """By their headings without the units. A blank is NaN."""
    rows = rows_of(table)
    return {key.split(" (")[0]: np.array([row[key] or "nan" for row in rows], float) for key in rows[0]}


def places(row, names):
    cells = {key.split(" (")[0]: value for key, value in row.items()}
    return [float(cells[f"{name} {axis}"]) for name in names for axis in "xy"]


def opened(setup):
    page = Page()
    page.setup = setup
    return page


def offered(setup):
    buttons = opened(setup).edit("tab.solve").widgets("button")
    return {each["id"].split(".")[1] for each in buttons if each["id"].startswith("export.")}


@pytest.fixture
def command(capsys, tmp_path):
    def command(name, source, *more):
        if source.startswith("{"):
            (tmp_path / "linkage.json").write_text(source)
            source = tmp_path / "linkage.json"
        return main([name, str(source), *map(str, more)]), *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("setup", "files", "missing", "why"),
    [
        (ROCKING, {"modes", "samples", "script"}, "branches", "needs two or three drivers"),
        (STRUCTURE, {"modes", "script"}, "samples", "no motion"),
        (UNFINISHED, set(), "modes", "no driver"),
        (
            (RELEASED / "2-linkage.json").read_text(),
            {"branches", "modes", "samples", "script"},
            "urdf",
            "no such",
        ),
    ],
    ids=["one driver", "structure", "unfinished", "two drivers"],
)
def test_only_the_files_that_apply_are_offered(setup, files, missing, why):
    assert offered(setup) == {"setup", "png", "svg", *files}
    assert all(text(read_setup(setup), kind) for kind in files)
    with pytest.raises(pykin.InputError, match=why):
        exported(read_setup(setup), missing)


@pytest.mark.parametrize("setup", [*DRAWN.values(), read_setup(STRUCTURE)], ids=[*DRAWN, "structure"])
def test_the_script_rebuilds_the_linkage_with_the_modes_of_the_tables(setup):
    assert reread(setup, "setup") == setup
    (variables, printed), names = run(setup), setup.linkage.names
    assert variables["linkage"].limits == pytest.approx(setup.robot.actuators.limits.T)
    assert [complex(*xy) for xy in variables["mode"].points.values()] == pytest.approx(
        setup.configuration.points, abs=1e-9
    )
    results = {"modes": variables["assembly"].modes}
    if setup.robot.has_target:
        results["branches"] = variables["working"].branches
    for kind, modes in results.items():
        table = np.array([places(row, names) for row in rows_of(text(setup, kind))])
        assert len(table) == len(modes)
        for mode in modes:
            assert np.abs(table - np.ravel(list(mode.points.values()))).max(axis=1).min() < 1e-9
            assert mode.label in printed


@pytest.mark.parametrize("setup", DRAWN.values(), ids=DRAWN)
def test_each_rate_in_the_move_is_the_slope_of_its_column(setup):
    table = columns(text(setup, "samples"))
    orders = [("x", "vx", "ax"), ("y", "vy", "ay"), ("angle", "omega", "alpha")]
    orders.append(("travel", "velocity", "acceleration"))
    pairs = [
        (key, key.removesuffix(word) + rate)
        for words in orders
        for word, rate in (words[:2], words[1:])
        for key in table
        if key.endswith(f" {word}") and key != "transmission angle"
    ]
    chain = setup.linkage
    assert len(pairs) >= 2 * (2 * len(chain.moving) + len(chain.links) - 1 + len(chain.sliders))
    for value, rate in pairs:
        slope = np.gradient(table[value], table["t"])[1:-1]
        assert slope == pytest.approx(table[rate][1:-1], abs=0.04 * np.abs(table[rate]).max() + 1e-6), rate


@pytest.mark.parametrize("name", [name for name, setup in CYCLES.items() if not has_masses(setup.robot)])
def test_a_cycle_has_each_whole_degree_and_loses_no_power(name):
    setup = CYCLES[name]
    table, tool = columns(text(setup, "samples")), setup.linkage.names[setup.linkage.output]
    assert table["q1"] == pytest.approx(np.arange(361))
    # The usual load is 10 N downwards, and the crank turns at 90°/s.
    assert table["driver torque"] * np.pi / 2 == pytest.approx(-10 * table[f"{tool} vy"], abs=1e-6)


@pytest.mark.parametrize(("unit", "symbol"), [("MM", "mm"), ("millimetres", "mm"), ("inch", "in")])
def test_a_cycle_is_the_same_in_any_spelling_of_its_unit(unit, symbol):
    spelt, plain = (text(DRAWN["yoke"].with_robot(unit=each), "samples") for each in (unit, symbol))
    assert f"(1/{symbol}),driver torque (N {symbol})" in spelt
    assert spelt == plain


def test_a_crank_that_rocks_ends_at_its_dead_points_where_rates_are_blank():
    table = columns(text(read_setup(ROCKING), "samples"))
    end = np.degrees(np.arccos((2**2 + 4**2 - (2 + 8**0.5) ** 2) / (2 * 2 * 4)))
    assert table["q1"] == pytest.approx([-end, *range(-int(end), int(end) + 1), end], abs=1e-5)
    assert table["transmission angle"][[0, -1]] == pytest.approx(180, abs=0.01)
    for key, values in table.items():
        is_a_position = key.split()[-1] in ("t", "q1", "x", "y", "angle")
        assert np.isnan(values).nonzero()[0].tolist() == ([] if is_a_position else [0, len(values) - 1]), key
    assert table["mechanical advantage at rocker"][1:-1] == pytest.approx(
        90 / abs(table["rocker omega"][1:-1])
    )


def test_a_cycle_carries_on_through_a_change_point():
    table = columns(text(read_setup(PARALLELOGRAM), "samples"))
    assert table["rocker omega"] == pytest.approx(np.full(361, 90), abs=1e-3)


def test_a_cylinder_goes_from_limit_to_limit_in_200_steps_and_may_run_backwards(command):
    table = columns(command("cycle", CYLINDER, "--speed", -0.5)[1])
    assert table["q1"] == pytest.approx(np.linspace(4.5, 3, 201))
    assert table["t"] == pytest.approx(np.linspace(0, 3, 201))
    assert np.hypot(table["B x"] - 4, table["B y"]) == pytest.approx(table["q1"])
    assert np.isfinite(table["driver force"]).all()


@pytest.mark.parametrize("words", [each[:24].strip() for each in HOSTILE] + ["{x}", "-1+2", "😀"])
def test_names_stay_text(words):
    name = json.dumps(words)
    setup = read_setup(ROCKING.replace('"C"', name).replace('"rocker"', name))
    for kind in ("modes", "samples"):
        header = list(rows_of(text(setup, kind))[0])
        assert any(words in cell for cell in header)
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in header)
    assert words in run(setup)[0]["mode"].points


def test_the_command_prints_each_modes_points(command):
    code, out, _ = command("fk", PARALLELOGRAM, 90)
    assert (code, [line.split() for line in out.splitlines()[2:4]]) == (
        0,
        [["mode", "1", "B", "0", "3", "open"], ["C", "4", "3"]],
    )
    crossed = json.loads(command("fk", PARALLELOGRAM, "--json", 90)[1])["modes"][1]
    assert crossed["points"]["C"] == pytest.approx([28 / 25, -21 / 25])
    assert command("fk", ROCKING, 180)[0] == 1
    assert command("fk", STRUCTURE)[1].startswith("4 assembly modes.")


def test_the_command_solves_a_drawn_linkages_target(command):
    out = command("ik", "excavator", "--position", 5, 0.2, "--angle", -130, "--json")[1]
    assert {tuple(np.round(each["points"]["P"], 9)) for each in json.loads(out)["branches"]} == {(5, 0.2)}


def test_the_commands_cycle_is_the_pages(command, tmp_path):
    assert command("cycle", "quick-return", "--csv", tmp_path / "a.csv")[0] == 0
    assert (tmp_path / "a.csv").read_bytes().decode() == text(DRAWN["quick-return"], "samples")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (
            ["fk", UNFINISHED, 0],
            "is an unfinished linkage. The linkage has 1 degree of freedom and no driver",
        ),
        (["cycle", UNFINISHED], "is an unfinished linkage"),
        (["cycle", STRUCTURE], "A cycle needs a linkage with one driver"),
        (["cycle", "puma560"], "has no closed loop"),
        (["cycle", ROCKING, "--speed", 0], "cannot be zero"),
        (["cycle", ROCKING, "--csv", "linkage.json"], "ends in .csv"),
        (["fk", ROCKING], "needs 1 driver value, not 0"),
        (["fk", CYLINDER, -1], "cannot be negative"),
        (["ik", ROCKING, "--position", 1, 1], "takes no target"),
    ],
    ids=lambda value: value if isinstance(value, str) else value[0],
)
def test_the_command_says_what_does_not_apply(command, args, message):
    code, out, err = command(*args)
    assert (code, out) == (2, "")
    assert message in err


def test_a_script_hears_the_points_and_cannot_set_a_target_that_there_is_not():
    page = opened(PARALLELOGRAM).send({"type": "edit", "id": "mode", "text": "mode 2"}, embed={})
    result = page.reply["result"]
    assert (result["target"], result["branches"], result["reason"], result["joints"]) == (
        None,
        [],
        None,
        [90],
    )
    assert result["points"]["C"] == pytest.approx([28 / 25, -21 / 25])
    assert result["modes"][result["mode"]]["points"]["C"] == pytest.approx(result["points"]["C"])
    assert "two or three drivers" in page.send({"type": "target", "target": [1, 1]}, embed={}).reply["error"]
    result = (
        opened(UNFINISHED).send({"type": "edit", "id": "tab.solve", "text": ""}, embed={}).reply["result"]
    )
    assert (result["modes"], result["mode"], "no driver" in result["reason"]) == ([], None, True)


@pytest.mark.parametrize("setup", [UNFINISHED, STRUCTURE, '{"pykin": 2, "mechanism": {"kind": "linkage"}}'])
def test_a_drawing_that_cannot_move_is_still_a_setup(setup):
    saved = text(read_setup(setup), "setup")
    SCHEMA.validate(json.loads(saved))
    assert read_setup(saved) == read_setup(setup)


def test_a_move_that_ends_at_the_edge_of_the_workspace_has_no_rates_there():
    setup = json.loads((RELEASED / "2-linkage.json").read_bytes())
    in_line = {"B": [1.8, 2.4], "C": [4.2, 5.6], "E": [6, 5.6 + (5**2 - 1.8**2) ** 0.5]}
    setup["motion"]["waypoints"][1] = {"time": 2, "pose": in_line}
    table = columns(text(read_setup(json.dumps(setup)), "samples"))
    assert table["C x"][-1] == pytest.approx(4.2)
    assert np.isnan(table["q1 velocity"]).nonzero()[0].tolist() == [len(table["t"]) - 1]
