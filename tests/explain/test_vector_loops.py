"""The working for any planar linkage, against worked examples, finite differences and the solver."""

import re

import numpy as np
import pytest

import pykin
from pykin.explain import writing
from pykin.inputs import InputError
from tests.explain.checks import assert_sound
from tests.explain.lines import evaluated, lines_of, text_of, values_in
from tests.explain.test_symbols import assert_one_value_each

# Each link's points, the ground's first; sliders as a point and its guide's link; drivers; the tool.
KINDS = {
    "four-bar": ("AD AB BCP CD", "", "turn AB", "P"),
    "driven coupler": ("AD AB PBC DC", "", "turn CB", "P"),
    "slider-crank": ("A AB BC", "C0", "turn AB", None),
    "quick return": ("AD AB DE EF", "B2 F0", "turn AB", None),
    "swinging block": ("AD AB D", "B2", "turn AB", None),
    "tangent": ("A AE", "B0 B1", "turn AE", "B"),
    "trammel": ("- ABP", "A0 B0", "turn AB", "P"),
    "scotch yoke": ("A AB EF", "E0 F0 B2", "turn AB", None),
    "five-bar": ("AE AB BC CD ED", "", "turn AB,turn ED", "C"),
    "loader": ("AD ABC CEP", "", "length DB,length BE", "P"),
    "boom and wrist": ("AD ABC CE EP", "", "length DB,turn CE,turn PE", "P"),
    "watt": ("ADG AB BC CDE EF FG", "", "turn AB", None),
    "stephenson": ("AD AB BCE DFG CF EG", "", "turn AB", None),
    "stephenson and a dyad": ("ADI AB BCE DFG CFJ EG JH HI", "", "turn AB", None),
    "sliding triad": ("AD AB BC CEF ED", "F0", "turn AB", None),
    "jansen": ("OP OA AB AC BPE PC EF CFG", "", "turn OA", "G"),
    "double butterfly": ("ABC ADE FGH FIJ BG CI DH EJ", "", "turn BG", None),
}


def drawn(kind, rng):
    """With its points anywhere, and its drivers' values as drawn."""
    links, sliders, drivers, tool = KINDS[kind]
    names = ["ground", *(f"link {i}" for i in range(1, len(links.split())))]
    linkage = pykin.planar_linkage(
        {name: rng.uniform(-1, 1, 2) for name in sorted(set(re.findall("[A-Z]", links + sliders)))},
        {name: list(points.strip("-")) for name, points in zip(names, links.split(), strict=True)},
        [{"point": p, "link": names[int(i)], "angle": rng.uniform(-3, 3)} for p, i in sliders.split()],
        [{how: list(ends)} for how, ends in map(str.split, drivers.split(","))],
        tool,
    )
    return linkage, np.array(linkage._setup.joints)


def work(linkage, *args, **options):
    return checked(linkage.steps(*args, **options))


def checked(steps):
    assert_sound(steps._derivation)
    assert_one_value_each(steps._derivation)
    return steps._derivation


def assert_equations_hold(derivation, known):
    """Those in components, which are stated before their unknowns are found."""
    stated = [line for line in lines_of(derivation) if not line.numbers and line.left.op != "symbol"]
    for line in (each for each in stated if "R_" not in writing.pieces(each, writing.Plain())[0]):
        sides = [evaluated(side, known) for side in (line.left, line.right)]
        assert np.allclose(*sides, atol=1e-6 * max(map(np.max, map(np.abs, known.values()))))


def found_in(derivation):
    """Each symbol's value, with those of a solved column."""
    columns = (line.left for line in lines_of(derivation) if line.left.op == "matrix" and line.numbers)
    return values_in(derivation) | {row.parts[0].name: row.parts[0].value for c in columns for row in c.parts}


def as_array(mode):
    return np.ravel(list(mode.points.values()))


def check_position(linkage, q):
    modes = linkage.fk(q).modes
    for mode in [*modes[:1], *modes[1:][-1:]] or [None]:
        derivation = work(linkage, "forward", q, mode)
        assert bool(derivation.steps[-1].failure) == (not modes)
        if modes:
            assert derivation.results == pytest.approx(np.array(list(map(as_array, modes))), abs=1e-6)
            known = values_in(derivation)
            assert_equations_hold(derivation, known)
            for name, (x, y) in mode.points.items():
                assert (known.get(f"x_{name}", x), known.get(f"y_{name}", y)) == pytest.approx(
                    (x, y), abs=1e-6
                )


def check_rates(linkage, q, rng):
    """The position's working a moment before and after gives every rate."""
    velocities, accelerations = rng.uniform(-2, 2, (2, len(q)))
    mode = linkage.fk(q).modes[0]
    given = {"velocities": velocities, "accelerations": accelerations}
    first, second = (
        work(linkage, "velocity", q, mode, velocities=velocities),
        work(linkage, "acceleration", q, mode, **given),
    )
    known = found_in(second)
    dt = 2e-4 / max(abs(value) for name, value in known.items() if re.match("ω|.\u0307", name))
    before, now, after = (
        values_in(linkage.steps("forward", q + velocities * t + accelerations * t * t / 2, mode)._derivation)
        for t in (-dt, 0, dt)
    )
    tool = first.steps[-2].title.split()[-1]
    rates = {"θ": "ωα", "d": ("d\u0307", "d\u0308")}
    wanted = {name: [each + name[1:] for each in rates[name[0]]] for name in now if name[0] in rates}
    wanted |= {f"{axis}_{tool}": [f"{letter}_{tool}{axis}" for letter in "va"] for axis in "xy"}
    for name, (rate, acceleration) in wanted.items():
        steps = np.angle(np.exp(1j * np.diff([before[name], now[name], after[name]])))
        assert found_in(first).get(rate, 0) == pytest.approx(steps.mean() / dt, rel=1e-3, abs=1e-4), name
        assert known.get(acceleration, 0) == pytest.approx(np.diff(steps)[0] / dt**2, rel=1e-2, abs=1e-2), (
            name
        )
    assert_equations_hold(first, found_in(first))
    assert_equations_hold(second, known)


def check_inverse(linkage, target):
    result = linkage.ik(target)
    derivation = checked(result.steps())
    assert bool(derivation.steps[-1].failure) == (not result.branches)
    if result.branches:
        assert derivation.results == pytest.approx(np.array([each.q for each in result.branches]), abs=1e-6)
        assert_equations_hold(derivation, values_in(derivation))


@pytest.mark.parametrize("kind", KINDS)
def test_the_working_finds_the_solvers_modes_and_their_rates(kind):
    linkage, q = drawn(kind, rng := np.random.default_rng(3))
    assert work(linkage, "mobility").results == [len(q)]
    for values in (q, q * rng.uniform(0.2, 3, len(q))):
        check_position(linkage, values)
    check_rates(linkage, q, rng)
    if len(q) > 1:
        for miss in (0.05, 9):
            check_inverse(linkage, linkage.fk(q).modes[0].pose[: len(q)] + miss)


def test_the_textbook_four_bar():
    linkage = pykin.preset("crank-rocker")
    points = work(linkage, "forward", np.pi / 2).results.reshape(2, -1, 2)
    assert points[:, 2] == pytest.approx(np.array([(2.9872, 2.8239), (1.7775, -2.0151)]), abs=1e-4)
    text = text_of(work(linkage, "mobility"))
    assert all(
        part in text for part in ("3·(4 − 1) − 2·4 = 1", "1 + 4 = 5", "3 + 3.5 = 6.5", "a crank-rocker")
    )


def test_the_textbook_slider_crank():
    known = found_in(work(pykin.preset("slider-crank"), "acceleration", np.pi / 3, velocities=10))
    assert [known[name] for name in ("d_AC", "d\u0307_AC", "a_Cx")] == pytest.approx(
        [3.3723, -10.1678, -33.3835], abs=1e-4
    )


def test_only_a_guide_that_turns_has_a_coriolis_term():
    known = found_in(derivation := work(pykin.preset("quick-return"), "acceleration", 0.5, velocities=10))
    assert np.hypot(known["c_x1"], known["c_y1"]) == pytest.approx(
        abs(2 * known["d\u0307_DB"] * known["ω_DE"])
    )
    assert "c_x2" not in known
    assert "Coriolis" in text_of(derivation)
    assert "Coriolis" not in str(pykin.preset("slider-crank").steps("acceleration", 1))


def test_the_jacobian_is_that_of_the_tools_pose():
    linkage = pykin.preset("excavator")
    q = np.array(linkage._setup.joints)
    slopes = [
        (linkage.fk(q + d).modes[0].pose - linkage.fk(q - d).modes[0].pose) / 2e-6 for d in 1e-6 * np.eye(3)
    ]
    assert work(linkage, "jacobian", q).results == pytest.approx(np.transpose(slopes), abs=1e-5)
    check_inverse(linkage, linkage.fk(q).modes[0].pose)


def four_bar(B, C, D, names="ABCD", coupler="coupler"):
    a, b, c, d = names
    links = {"ground": [a, d], "crank": [a, b], coupler: [b, c], "rocker": [d, c]}
    return pykin.planar_linkage(
        dict(zip(names, [(0, 0), B, C, D], strict=True)), links, drivers=[{"turn": [a, b]}]
    )


def test_a_dead_point_is_a_double_root_without_rates_and_past_it_the_loop_stays_open():
    linkage = four_bar((0, 3), (2, 1.5), (4, 0))
    assert "Both signs give the same root" in text_of(work(linkage, "forward", np.pi / 2))
    for topic in ("velocity", "acceleration", "jacobian"):
        assert "singular" in work(linkage, topic, np.pi / 2).steps[-1].failure
    assert "must span 7, but they reach only 5" in work(linkage, "forward", np.pi).steps[-1].failure
    with pytest.raises(InputError, match="gives no velocity"):
        linkage.steps("velocity", np.pi)


def test_a_kite_with_its_crank_on_the_other_pivot_can_turn_freely():
    derivation = work(four_bar((0, 1), (2, 2), (1, 0)), "forward", 0)
    assert "to any angle" in text_of(derivation)
    assert not derivation.steps[-1].failure


def test_a_double_parallelogram_moves_although_the_count_is_zero():
    points = {"A": (0, 0), "B": (0.6, 0.8), "C": (2, 0), "D": (2.6, 0.8), "E": (4, 1), "F": (4.6, 1.8)}
    links = {"ground": list("ACE"), "a": list("AB"), "b": list("CD"), "c": list("EF"), "rod": list("BDF")}
    linkage = pykin.planar_linkage(points, links, drivers=[{"turn": ["A", "B"]}])
    known = values_in(work(linkage, "mobility"))
    assert (known["M"], known["M′"]) == (0, 1)
    check_position(linkage, [1.2])
    check_rates(linkage, np.array([1.2]), np.random.default_rng(1))
    # With the first two cranks in line with the ground, the third still sets the rod's motion.
    assert found_in(work(linkage, "velocity", 0))["ω_CD"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("points", "links", "says"),
    [
        ("", {}, "Nothing is fixed"),
        ("AB", {"ground": "A"}, "No link has B"),
        ("ABC", {"ground": "A", "a": "AB", "b": "BC"}, "Add 2 drivers"),
        ("ABC", {"ground": "AC", "a": "AB", "b": "BC"}, "structure"),
    ],
)
def test_a_drawing_that_does_not_move_is_counted_all_the_same(points, links, says):
    places = {name: (i, i * i) for i, name in enumerate(points)}
    linkage = pykin.planar_linkage(places, {name: list(members) for name, members in links.items()})
    assert says in text_of(work(linkage, "mobility"))


def test_names_stay_words():
    linkage = four_bar((0, 1), (3, 3), (4, 0), ["O2", "$x_{", r"\input", "Q"], coupler="*a* | {0}%")
    for topic in ("mobility", "forward", "velocity", "acceleration"):
        steps = linkage.steps(topic, 1.0)
        checked(steps)
        assert not re.search(r"(?<!\\)(\\input|\$x_|\*a\*)", steps.latex + steps.markdown)
        assert "}%" not in steps.latex
    assert "S stands for “$x_{”" in str(steps).replace("\n   ", " ")
    assert "r_{O2S}" in steps.latex


@pytest.mark.parametrize("name", ["rr-rpr", "five-bar", "3-rpr", "3-rrr"])
def test_a_platform_has_the_same_working_for_its_count_and_its_rates(name):
    linkage = pykin.preset(name)
    q, pose = linkage._setup.configuration.arrays
    assert work(linkage, "mobility").results == [len(q)]
    A, B = linkage.jacobians(q, pose)
    assert work(linkage, "velocity", q, pose).results == pytest.approx(np.linalg.solve(A, B).sum(axis=1)[:2])
    work(linkage, "acceleration", q, pose)


@pytest.mark.parametrize(
    ("topic", "options", "message"),
    [
        ("velocity", {}, "q: is needed"),
        ("forward", {"q": 1, "velocities": 2}, "do not apply"),
        ("velocity", {"q": 1, "accelerations": 2}, "do not apply"),
        ("velocity", {"q": 1, "velocities": [1, 2]}, "velocities"),
    ],
)
def test_what_a_topic_cannot_use_is_refused(topic, options, message):
    with pytest.raises(InputError, match=message):
        pykin.preset("crank-rocker").steps(topic, **options)
