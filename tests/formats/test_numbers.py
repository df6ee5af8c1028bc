import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pykin import InputError
from pykin.text.numbers import read_angle, read_number, read_numbers


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,35", 0.35),
        ("−1.5", -1.5),
        ("pi/2", math.pi / 2),
        ("-π/2", -math.pi / 2),
        ("3pi/4", 0.75 * math.pi),
        ("sqrt(2)", 2**0.5),
        ("1e-3", 0.001),
        ("1,5E+2", 150),
        ("\u00a0+.5\t", 0.5),
        ("0,125", 0.125),
        ("2*(1+0.5)", 3),
        ("-2^2", -4),
        ("2√2", 8**0.5),
        ("１２", 12),
        ("½", 0.5),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert read_number(text, "a") == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "unit", "degrees"),
    [
        (" 90° ", "deg", 90),
        (" 90° ", "rad", 90),
        ("90 deg", "rad", 90),
        ("1 rad", "deg", math.degrees(1)),
        ("pi/2", "deg", 90),
        ("-3 π / 4", "deg", -135),
        ("30*pi/180", "deg", 30),
        ("0.5*180 / pi", "deg", math.degrees(0.5)),
        ("2", "rad", math.degrees(2)),
    ],
)
def test_an_angle_may_name_its_own_unit(text, unit, degrees):
    assert math.degrees(read_angle(text, "θ", unit)) == pytest.approx(degrees)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "abc",
        "nan",
        "inf",
        "1 2",
        "1..2",
        "1.2.3",
        "(1",
        "1/0",
        "sqrt(-1)",
        "9^9^9",
        "1e999",
        "90°",
        "1½",
        "(" * 500,
    ],
)
def test_what_is_not_a_finite_number_is_refused_by_name(text):
    with pytest.raises(InputError, match=r"^Link 2 length: "):
        read_number(text, "Link 2 length")


def test_a_comma_that_could_separate_thousands_is_not_guessed_at():
    with pytest.raises(InputError, match=r"1\.250 or 1250"):
        read_number("1,250", "a")


def test_text_is_never_run_as_code(tmp_path):
    with pytest.raises(InputError):
        read_number(f"open({str(tmp_path / 'x')!r},'w')", "a")
    assert not list(tmp_path.iterdir())


@given(st.text("0123456789.,+-*/^()eπ√° ", max_size=12) | st.text())
def test_any_text_is_a_finite_number_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert math.isfinite(read_angle(text, "a", "deg"))


def test_a_pasted_vector_that_is_too_long_is_refused_and_not_cut():
    with pytest.raises(InputError, match="The limit is 2000"):
        read_numbers("1 2 3" + " " * 2000 + "4", "Axis")
