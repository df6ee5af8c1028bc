import json
import os
import subprocess
import sys

import numpy as np
import pytest

import pykin
from build_scripts.environment import ROOT
from pykin.cli import main


@pytest.fixture
def run(capsys):
    def run(*args):
        code = main([str(arg) for arg in args])
        return code, *capsys.readouterr()

    return run


def test_ik_prints_each_branch_in_degrees(run):
    code, out, _ = run("ik", "planar-3r", "--position", "0,575", 0.62, "--angle", 75)
    assert code == 0
    assert [line.split() for line in out.splitlines()[2:]] == [
        ["elbow", "up", "107.98°", "-103.76°", "70.78°"],
        ["elbow", "down", "-34.84°", "103.76°", "6.09°"],
    ]


@pytest.mark.parametrize(("flags", "quarter"), [([], 90), (["--radians"], np.pi / 2)])
def test_ik_json_has_the_field_names_of_the_python_result(run, flags, quarter):
    result = json.loads(run("ik", "planar-2r", "--position", 1, 1, "--json", *flags)[1])
    assert (result["reason"], result["complete"]) == (None, True)
    assert set(result["branches"][0]) == {
        "q",
        "collision",
        "label",
        "within_limits",
        "excess",
        "singular",
        "free",
        "error",
    }
    assert result["branches"][0]["q"] == pytest.approx([quarter, -quarter])


def test_ik_takes_a_rotation_vector_in_radians(run):
    at = ("ik", "ur5", "--position", 0.3, 0.2, 0.4)
    assert run(*at, "--rotation-vector", 0, "pi/2", 0) == run(*at, "--rpy", 0, 90, 0)


def test_ik_takes_a_full_pose(run):
    result = json.loads(run("ik", "planar-2r", "--position", 1, 1, 0, "--rpy", 0, 0, 90, "--json")[1])
    assert [branch["label"] for branch in result["branches"]] == ["elbow down"]


def test_ik_names_the_joint_that_breaks_a_limit(run):
    assert "d₂ is 0.5 m above its limit" in run("ik", "planar-rp", "--position", 1.5, 0)[1]


def test_no_solution_exits_with_1_and_the_distance(run):
    assert run("ik", "planar-2r", "--position", 2.12, 0) == (1, "Out of reach by 0.12 m.\n", "")


def test_fk_reads_negative_expressions_and_keeps_slides_as_lengths(run):
    pose = json.loads(run("fk", "planar-rp", "-pi/2", "-1e-1", "--json")[1])["pose"]
    assert np.array(pose)[:3, 3] == pytest.approx([0, 0.1, 0])
    assert run("fk", "planar-2r", 0, 90)[1].split()[:5] == ["position", "1", "m", "1", "m"]


def test_a_link_from_a_file_is_itself_a_source(run, tmp_path):
    path = tmp_path / "arm.json"
    path.write_text(json.dumps({"pykin": 1, "mechanism": {"kind": "planar", "links": [{"length": 7}]}}))
    link = run("link", path, "--site", "https://example.org/lab/")[1].strip()
    assert link.startswith("https://example.org/lab/#setup=")
    assert json.loads(run("fk", link, 0, "--json")[1])["pose"][0][3] == 7


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["fk", "planar-2r", 1], "Q: this robot needs 2 joint values, not 1"),
        (["fk", "planar-2r", 1, "abc"], "Joint 2: 'abc' is not a number"),
        (["ik", "planar-2r", "--position", "nan", 1], "--position X: 'nan' is not a number"),
        (["ik", "planar-2r", "--position", 1], "--position: takes X Y Z"),
        (["link", "nowhere.json"], "SOURCE: 'nowhere.json' is not a file"),
        (["link", "https://example.org/#setup=eNqr" + "A" * 5000], "Link: is"),
        (["serve", "--port", 70000], "--port: must be between"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_exits_with_2_and_a_plain_message(run, args, message):
    code, out, err = run(*args)
    assert (code, out) == (2, "")
    assert err.startswith(f"pykin: {message}")


def test_ik_takes_a_pitch_or_an_axis(run):
    pitched = json.loads(run("ik", "four-dof", "--position", 20, 25, 30, "--pitch", 0, "--json")[1])
    assert pitched["branches"][0]["q"][:3] == pytest.approx([51.3402, 57.1057, -77.1283], abs=1e-4)
    assert run("ik", "five-dof", "--position", 16, 9, 6, "--axis", 0, 0, -1)[1].count("θ₅ free") == 4


def test_a_table_says_what_was_assumed_and_takes_flags_for_it(run, tmp_path):
    path = tmp_path / "arm.csv"
    path.write_text("a,alpha,d,theta\nL1,90,H,q1\n")
    code, _, err = run("fk", path, 0)
    assert code == 2
    assert "Add --values L1=… H=…" in err
    _, out, err = run("fk", path, 0, "--json", "--convention", "modified", "--values", "L1=0,5", "H=2")
    assert np.array(json.loads(out)["pose"])[:3, 3] == pytest.approx([0.5, -2, 0])
    assert err == "Note: Its angles are taken to be in degrees.\n"


def test_a_table_is_printed_as_understood_whenever_anything_was_assumed(run, tmp_path):
    path = tmp_path / "arm.csv"
    path.write_text("i,d,a,alpha\n1,0.4,0.25,1.570796327\n2,0,1,0\nOther\ni,d,a,alpha\n1,0,7,0\n")
    *_, header, first, second = run("fk", path, 0, 0)[2].strip().splitlines()
    assert header.split()[:6] == ["i", "type", "a", "alpha", "d", "theta"]
    assert [first.split(), second.split()] == [
        ["1", "R", "0.25", "90°", "0.4", "0°"],
        ["2", "R", "1", "0°", "0", "0°"],
    ]
    other = json.loads(run("fk", path, 0, "--table", 2, "--json")[1])
    assert (other["pose"][0][3], other["table"][-1].split()[2]) == (7, "7")
    path.write_text("a(i-1),alpha(i-1) (deg),d,theta\n1,90,0,q1\n")
    assert run("fk", path, 0)[2] == ""


def test_a_linkage_has_its_modes_both_ways(capsys):
    assert main(["fk", "rr-rpr", "60", "2.5", "--json"]) == 0
    modes = json.loads(capsys.readouterr().out)["modes"]
    assert modes[1]["pose"] == pytest.approx([3.2271, 2.9914, 34.3411], abs=1e-4)
    assert main(["ik", "3-rpr", "--position", "5", "3.5", "--angle", "30"]) == 0
    assert "2.147 m  2.605 m  2.934 m" in capsys.readouterr().out
    assert main(["fk", "rr-rpr", "0", "4"]) == 1
    assert "leg 2 is too long by 0.5 m" in capsys.readouterr().out
    assert main(["ik", "3-rpr", "--position", "5", "3.5"]) == 2
    assert "and --angle A" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["planar-2r", "rr-rpr"])
def test_fk_steps_come_before_the_answer(run, name):
    source, steps = (
        (name, 1, 2.5, "--radians"),
        str(pykin.preset(name).steps("forward", [1, 2.5], angles="rad")),
    )
    assert run("fk", *source, "--steps")[1] == f"{steps}\n{run('fk', *source)[1]}"
    assert json.loads(run("fk", *source, "--steps", "--json")[1])["steps"] == [steps]


def test_convert_carries_an_arm_through_every_format(run, tmp_path):
    source, q = "stanford", [0.1, 0.2, 0.6, 0.4, 0.5, 0.6]
    for name in ("a.csv", "b.urdf", "c.json"):
        assert run("convert", source, source := tmp_path / name)[0] == 0
        assert pykin.load(source).fk(q) == pytest.approx(pykin.preset("stanford").fk(q), abs=1e-10)
    assert run("convert", source, tmp_path / "d.tex")[0] == 0
    assert r"\begin{tabular}" in (tmp_path / "d.tex").read_text()


def test_convert_keeps_its_source_and_names_the_endings(run, tmp_path):
    (table := tmp_path / "arm.csv").write_text(text := "a,alpha,d,theta\n1,90,0,q1")
    assert "is the source itself" in run("convert", table, table)[2]
    assert table.read_text() == text
    code, _, message = run("convert", table, tmp_path / "arm.stl")
    assert (code, "must end in .json" in message) == (2, True)


def test_redirected_output_is_utf_8_whatever_the_code_page():
    command = [sys.executable, "-m", "pykin", "ik", "planar-2r", "--position", "1", "1"]
    done = subprocess.run(
        command, capture_output=True, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert done.stdout.decode().splitlines()[1].split() == ["θ₁", "θ₂"]


@pytest.mark.parametrize(
    ("site", "start"),
    [
        ("example.org", "https://example.org"),
        ("example.org:8443/lab/", "https://example.org:8443/lab/"),
        ("localhost:8000", "http://localhost:8000"),
        ("http://example.org/lab/index.html#old", "http://example.org/lab/index.html"),
        ("../lab/", "../lab/"),
        ("", ""),
    ],
)
def test_a_site_that_starts_with_its_host_gets_a_scheme(run, site, start):
    assert run("link", "ur5", "--site", site)[1] == f"{start}#preset=ur5\n"


def test_convert_says_that_a_urdf_is_in_metres_and_has_limits_filled_in(run, tmp_path):
    links = [{"length": 50}, {"type": "P", "length": 0, "limits": [0, None]}]
    setup = {"pykin": 1, "unit": "cm", "mechanism": {"kind": "planar", "links": links}}
    (source := tmp_path / "arm.json").write_text(json.dumps(setup))
    assert run("convert", source, out := tmp_path / "arm.urdf")[2].splitlines() == [
        "Note: URDF is in metres, so lengths were converted from cm.",
        "Note: URDF needs both limits, so the missing ones of d₂ were filled in.",
    ]
    assert pykin.load(out).fk([0, 0])[0, 3] == pytest.approx(0.5)
    assert np.isfinite(pykin.load(out).limits).tolist() == [[False, False], [True, True]]
    assert run("convert", "puma560", out)[2] == ""


def test_convert_says_what_a_latex_table_leaves_out(run, tmp_path):
    assert "for print, and leaves out the joints' limits" in run("convert", "puma560", tmp_path / "a.tex")[2]
    assert run("convert", "puma560", tmp_path / "a.csv")[2] == ""


def test_a_folder_with_no_robot_is_bad_input(tmp_path, capsys):
    assert main(["link", str(tmp_path)]) == 2
    assert capsys.readouterr().err.startswith(f"pykin: {tmp_path}: holds no setup")
