"""The Masses fold of an arm. One mass for each link is enough, and its centre and inertia may follow."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.equipment import in_plane
from pykin.inputs import InputError
from pykin.loops.masses import PlanarMass
from pykin.serial.bodies import Inertia
from pykin.serial.masses import NO_MASS, TENSOR, LinkMass, Tensor, tensor_of
from pykin.setups.mechanisms.equipping import table_with_masses, with_link_mass
from pykin.setups.mechanisms.link_bodies import given_inertias, link_masses, link_names
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.robot import SerialRobot
from pykin.setups.setup import ArmSetup
from pykin.setups.weight import has_masses
from pykin.text.efforts import MASS
from pykin.text.numbers import read_numbers
from pykin.text.quantities import NOISE, Quantity
from pykin.wording import listed

_RODS = (
    "One mass is enough: the link is then a rod to the next joint. Given a centre alone, it is a point mass."
)


@lru_cache(maxsize=2)
def _whole(robot: SerialRobot) -> list[Inertia]:
    return given_inertias(robot.mechanism, robot.chain)


def _titles(setup: ArmSetup) -> list[str]:
    return [f"Link {number}" for number in range(1, len(link_masses(setup.mechanism)) + 1)]


def fold(setup: ArmSetup) -> w.Widget:
    body = _in_plane(setup) if setup.robot.flat else _in_space(setup)
    return w.fold("masses", "Masses", *body, *doubts(setup))


def doubts(setup: ArmSetup) -> list[w.Widget]:
    """A warning for each kind of impossible value."""
    if not has_masses(setup.robot):
        return []
    from pykin.setups.dynamics import mass_doubts  # door

    return [w.note(doubt, "warning") for doubt in mass_doubts(setup.robot)]


def _flattened(given: LinkMass) -> PlanarMass:
    centre = None if given.centre is None else complex(*given.centre[:2])
    return PlanarMass(given.mass, centre, None if given.inertia is None else given.inertia[2][2])


def _usual_in_plane(whole: Inertia) -> PlanarMass:
    return PlanarMass(0, complex(*whole.centre[:2]), whole.moments[2])


def _in_plane(setup: ArmSetup) -> list[w.Widget]:
    links = zip(_titles(setup), link_masses(setup.mechanism), _whole(setup.robot), strict=True)
    rows = (
        in_plane.row(setup.display, i, str(i + 1), title, _flattened(given), _usual_in_plane(whole))
        for i, (title, given, whole) in enumerate(links)
    )
    frame = (
        "A centre is measured from the link's joint, with x along the link. The inertia is about the centre."
    )
    return [in_plane.captions(setup.display), *rows, w.note(f"{_RODS} {frame}")]


def _listed(kind: Quantity, values: Iterable[float]) -> str:
    return ", ".join(map(kind.editable, values))


def _moments(whole: Inertia, kind: Quantity) -> str:
    """The three moments, and the three products unless they are zero."""
    kind = replace(kind, noise=NOISE * max(whole.moments))
    has_products = max(map(abs, whole.moments[3:])) > kind.noise
    return _listed(kind, whole.moments if has_products else whole.moments[:3])


def _in_space(setup: ArmSetup) -> list[w.Widget]:
    length, inertia = setup.display.length, in_plane.inertia_kind(setup.display)
    masses, details = [], list[w.Widget]()
    links = zip(
        _titles(setup),
        link_names(setup.mechanism),
        link_masses(setup.mechanism),
        _whole(setup.robot),
        strict=True,
    )
    for i, (title, name, given, whole) in enumerate(links):
        label = title if name == title.lower() else name
        text = MASS.editable(given.mass) if given.mass else ""
        masses.append(
            w.field(f"mass.mass.{i}", f"{title} mass", text, MASS.unit, label=label, placeholder="0")
        )
        details.append(w.note(label, "plain"))
        for what, kind, text in (
            ("centre", length, _listed(length, whole.centre)),
            ("inertia", inertia, _moments(whole, inertia)),
        ):
            is_given = getattr(given, what) is not None
            typed, usual = (text, "") if is_given else ("", text)
            field = w.field(
                f"mass.{what}.{i}", f"{title} {what}", typed, kind.unit, placeholder=usual, words=True
            )
            details.append(w.group("vector", what.capitalize(), field))
    frame = "from its joint" if isinstance(setup.mechanism, PlanarArm) else "in the link's frame"
    meaning = (
        f"A centre is x, y, z {frame}. An inertia is xx, yy, zz about the centre, and perhaps xy, xz, yz."
    )
    return [
        w.group("lengths", *masses),
        w.note(_RODS),
        w.fold("inertias", "Centres and inertias", w.note(meaning), *details),
    ]


def description(setup: ArmSetup) -> list[w.Widget]:
    """The masses, in the frames of the arm's description: its links, or else its DH table."""
    if not has_masses(setup.robot):
        return []
    robot, is_planar = setup.robot, isinstance(setup.mechanism, PlanarArm)
    links = _whole(robot if is_planar else replace(robot, mechanism=table_with_masses(robot)))
    length, inertia = setup.display.length, in_plane.inertia_kind(setup.display)
    rows = [
        [str(number), MASS.short(link.mass), _listed(length, link.centre[:2]), inertia.short(link.moments[2])]
        if robot.flat
        else [str(number), MASS.short(link.mass), _listed(length, link.centre), _moments(link, inertia)]
        for number, link in enumerate(links, 1)
        if link.mass or any(link.moments)
    ]
    columns = ["Link", MASS.heading("Mass"), length.heading("Centre"), inertia.heading("Inertia")]
    sentences = [
        "A centre is measured from the link's joint."
        if is_planar
        else "A centre is in the frame after its DH row."
    ]
    sentences.append(
        "An inertia is about the centre" + ("." if robot.flat else ": xx, yy, zz, and perhaps xy, xz, yz.")
    )
    masses = (setup.chain.joints[i].motor.mass for i in setup.chain.driven)
    if motors := [
        f"{MASS.with_unit(mass)} at {symbol}"
        for symbol, mass in zip(setup.chain.symbols, masses, strict=True)
        if mass
    ]:
        sentences.append(f"The motors are point masses at their joints: {listed(motors)}.")
    return [w.table("Masses", columns, rows, "facts"), w.note(" ".join(sentences))]


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> ArmSetup:
    what, index, masses = path[0], int(path[1]), link_masses(setup.mechanism)
    if index >= len(masses):
        return setup
    given, field = masses[index], f"{_titles(setup)[index]} {what}"
    if what == "mass":
        mass = inputs.length(MASS.read(text.strip() or "0", field), field)
        given = replace(given, mass=mass) if mass else NO_MASS
    elif setup.robot.flat:
        given = _edited_in_plane(setup, index, what, text)
    elif what == "centre":
        given = replace(given, centre=_read_centre(setup, text, field) if text.strip() else None)
    elif what == "inertia":
        given = replace(given, inertia=_read_tensor(setup, text, field) if text.strip() else None)
    return setup.with_robot(mechanism=with_link_mass(setup.mechanism, index, given))


def _edited_in_plane(setup: ArmSetup, index: int, what: str, text: str) -> LinkMass:
    """Only the moment about z matters in the plane. A new one is that of a thin link along x."""
    given, usual = link_masses(setup.mechanism)[index], _usual_in_plane(_whole(setup.robot)[index])
    new = in_plane.edited(setup.display, _titles(setup)[index], _flattened(given), usual, what, text)
    if what == "inertia":
        return replace(
            given, inertia=None if new.inertia is None else tensor_of([0, new.inertia, new.inertia])
        )
    return replace(given, centre=None if new.centre is None else (new.centre.real, new.centre.imag, 0.0))


def _read_centre(setup: ArmSetup, text: str, field: str) -> tuple[float, ...]:
    numbers = read_numbers(text, field, setup.robot.unit, lengths=range(3))
    if len(numbers) != 3:
        raise InputError(field, f"needs three numbers, x, y and z, but has {len(numbers)}.")
    return tuple(numbers)


def _read_tensor(setup: ArmSetup, text: str, field: str) -> Tensor:
    numbers = read_numbers(text, field, in_plane.inertia_kind(setup.display).unit, lengths=range(9))
    if len(numbers) not in (3, 6, 9):
        raise InputError(
            field, f"has {len(numbers)} numbers. Give xx, yy, zz, and perhaps xy, xz, yz; or all nine."
        )
    return TENSOR.read(np.reshape(numbers, (3, 3)) if len(numbers) == 9 else tensor_of(numbers), field)
