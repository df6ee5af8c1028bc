"""What an `Arm` needs to answer about collisions: its meshes' covers, and its exempt pairs."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from pykin import inputs
from pykin.api.mechanism import AssumptionWarning
from pykin.arrays import Floats
from pykin.collision.checker import Checker
from pykin.formats.mesh_folders import MeshFolders
from pykin.inputs import InputError
from pykin.scene.arms.link_meshes import bare_meshes
from pykin.scene.cell.meshes import Covers, checked_triangles, covering_meshes
from pykin.scene.cell.model import checker_of, doubts, model_of
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.setup import ArmSetup
from pykin.stepwise import at_once
from pykin.wording import listed, quoted


@dataclass(eq=False)
class MeshCovers:
    """The covers of a loaded robot's meshes. All the arms that are made from it share them.

    Attributes:
        faults: Sentences on the files that were found and could not be used.
    """

    folders: MeshFolders
    made: list[Covers] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)

    def given_to(self, setup: ArmSetup) -> ArmSetup:
        """The setup with covers for all the meshes that it needs and that can be read."""
        for covers in self.made if bare_meshes(setup) else ():
            setup = covers.given_to(setup)
        # A link's visuals are read only if its collision meshes will not do.
        for choice in range(2):
            wanted = [
                name for sets in bare_meshes(setup) for own in sets[choice : choice + 1] for name in own
            ]
            if meshes := self._read(setup, wanted):
                self.made.append(at_once(covering_meshes(setup, meshes)))
                setup = self.made[-1].given_to(setup)
        return setup

    def _read(self, setup: ArmSetup, names: list[str]) -> dict[str, Floats]:
        arm, meshes = setup.mechanism, {}
        roots = (
            {each.mesh: each.mesh_root for each in (*arm.collisions, *arm.visuals)}
            if isinstance(arm, UrdfArm)
            else {}
        )
        for name, found in self.folders.read({name: roots.get(name, "") for name in names}).items():
            try:
                if isinstance(found, InputError):
                    raise found
                meshes[name] = checked_triangles(found, name)
            except InputError as error:
                self.faults[name] = str(error)
        return meshes


def checker_with_doubts_told(setup: ArmSetup, covers: MeshCovers | None) -> Checker:
    for doubt in (*(covers.faults.values() if covers else ()), *doubts(setup)):
        warnings.warn(doubt, AssumptionWarning, stacklevel=5)
    return checker_of(setup)


def with_exempt(setup: ArmSetup, pairs: Iterable[tuple[str, str]]) -> ArmSetup:
    """The setup with just these pairs exempt."""
    model, wanted = model_of(setup), set()
    known = {frozenset(pair): pair for pair in model.pairs}
    for index, pair in enumerate(inputs.sequence(pairs, "pairs")):
        names = [
            inputs.text(name, f"pairs[{index}]", 200) for name in inputs.sequence(pair, f"pairs[{index}]")
        ]
        if len(names) != 2 or frozenset(names) not in known:
            choices = (
                listed(map(quoted, dict.fromkeys(shape.name for shape in model.shapes))) if known else "none"
            )
            problem = f"must name two things that move against each other. Those with shapes are {choices}."
            raise InputError(f"pairs[{index}]", problem)
        wanted.add(known[frozenset(names)])
    usual = model.usually_exempt.keys()
    return setup.with_cell(exempt=tuple(sorted(wanted - usual)), checked=tuple(sorted(usual - wanted)))
