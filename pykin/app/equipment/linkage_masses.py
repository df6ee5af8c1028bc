"""The Masses fold of a closed chain, with a row for each moving link and each block."""

from collections.abc import Sequence
from dataclasses import replace

from pykin.app import widgets as w
from pykin.app.equipment import in_plane
from pykin.loops.masses import PlanarMass, moving_bodies
from pykin.setups.setup import LinkageSetup

_MEANING = (
    "One mass is enough: the link is then a rod, or a plate between its points. Given a centre alone, it is "
    "a point mass. A centre is measured from the link's first point, with x towards its second."
)


def _given(setup: LinkageSetup, name: str) -> PlanarMass:
    return dict(setup.mechanism.masses).get(name, PlanarMass())


def _usual(setup: LinkageSetup, name: str) -> PlanarMass | None:
    """A link's centre and inertia, with what was left out filled in. A block has neither."""
    link, given = next((link for link in setup.linkage.links if link.name == name), None), _given(setup, name)
    if link is None:
        return None
    if given == PlanarMass():
        return given
    from pykin.dynamics.planar_bodies import planar_body  # door

    body = planar_body(given, link.shape)
    return PlanarMass(0, body.centre, body.inertia)


def fold(setup: LinkageSetup) -> list[w.Widget]:
    rows = [
        in_plane.row(setup.display, i, name, name, _given(setup, name), _usual(setup, name))
        for i, name in enumerate(moving_bodies(setup.linkage))
    ]
    if not rows:
        return []
    return [
        w.fold(
            "masses", "Masses", w.group("of-links", in_plane.captions(setup.display), *rows), w.note(_MEANING)
        )
    ]


def edit(setup: LinkageSetup, path: Sequence[str], text: str) -> LinkageSetup:
    names, index = moving_bodies(setup.linkage), int(path[1])
    if index >= len(names):
        return setup
    name = names[index]
    new = in_plane.edited(
        setup.display, name, _given(setup, name), _usual(setup, name) or PlanarMass(), path[0], text
    )
    masses = ((each, new if each == name else _given(setup, each)) for each in names)
    kept = tuple((each, given) for each, given in masses if given != PlanarMass())
    return setup.with_robot(mechanism=replace(setup.mechanism, masses=kept))
