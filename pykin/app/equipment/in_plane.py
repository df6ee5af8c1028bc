"""The fields for the mass of a link in the plane, which planar arms and linkages share."""

from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.loops.masses import PlanarMass
from pykin.text.efforts import MASS
from pykin.text.quantities import Display, Quantity


def inertia_kind(display: Display) -> Quantity:
    return Quantity(None, f"kg·{display.length.unit or 'm'}²")


def _kinds(display: Display) -> dict[str, Quantity]:
    return {
        "mass": MASS,
        "centre x": display.length,
        "centre y": display.length,
        "inertia": inertia_kind(display),
    }


def captions(display: Display) -> w.Widget:
    return w.group(
        "figures captions", "", *(kind.heading(what.capitalize()) for what, kind in _kinds(display).items())
    )


def row(
    display: Display, index: int, label: str, name: str, given: PlanarMass, usual: PlanarMass | None
) -> w.Widget:
    """A link's fields. `usual` has what the empty ones stand for. Without it, there is only the mass."""

    def numbers(of: PlanarMass) -> list[float | None]:
        x, y = (None, None) if of.centre is None else (of.centre.real, of.centre.imag)
        return [of.mass or None, x, y, of.inertia]

    def text(kind: Quantity, value: float | None) -> str:
        return "" if value is None else kind.editable(value)

    columns = zip(_kinds(display).items(), numbers(given), numbers(usual or PlanarMass()), strict=True)
    fields = [
        w.field(
            f"mass.{what}.{index}".replace(" ", "_"),
            f"{name} {what}",
            text(kind, value),
            placeholder=text(kind, default),
        )
        for (what, kind), value, default in columns
        if usual or what == "mass"
    ]
    return w.group("figures", label, *fields)


def edited(
    display: Display, name: str, given: PlanarMass, usual: PlanarMass, key: str, text: str
) -> PlanarMass:
    """The mass after one of the fields of its `row` was typed in. Emptying the mass empties them all."""
    what = key.replace("_", " ")
    field = f"{name} {what}"
    value = _kinds(display)[what].read(text, field) if text.strip() else None
    if what == "mass":
        return replace(given, mass=inputs.length(value, field)) if value else PlanarMass()
    if what == "inertia":
        return replace(given, inertia=None if value is None else inputs.length(value, field))
    if value is None and given.centre is None:
        return given
    old = usual.centre or 0j
    centre = complex(value or 0, old.imag) if what == "centre x" else complex(old.real, value or 0)
    # Emptying one coordinate keeps the other. With both gone, the centre is the usual one again.
    return replace(given, centre=None if value is None and not centre else centre)
