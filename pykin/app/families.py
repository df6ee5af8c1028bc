"""Which family a setup belongs to."""

from typing import Any

from pykin.app.arms.present import ARMS
from pykin.app.family import Family
from pykin.formats.linkage_setup import AnySetup
from pykin.formats.setup import Setup


def family_of(setup: AnySetup) -> Family[Any]:
    if isinstance(setup, Setup):
        return ARMS
    # Most visits never need it.
    from pykin.app.linkages.present import LINKAGES

    return LINKAGES
