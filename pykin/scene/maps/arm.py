"""An arm's maps: its reach and dexterity, how many branches it has, and its manipulability."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.ik.problem import Problem, problem_of
from pykin.ik.target import POSITION, at_positions
from pykin.scene.arms import planar_reach, skeleton
from pykin.scene.canvas import Palette
from pykin.scene.maps.chart import Chart, band_name, plane_slice
from pykin.scene.overlay import AXES, Overlay
from pykin.serial.chain import Chain
from pykin.setups.setup import ArmSetup, is_checked
from pykin.setups.task.target import Target
from pykin.velocity.task import manipulability
from pykin.wording import counted, significant
from pykin.workspace import fields, reach
from pykin.workspace.aligned import aligned_arm
from pykin.workspace.fields import Field
from pykin.workspace.maps import USABLE, Map, Slice


@lru_cache(maxsize=4)
def _aligned_arm(problem: Problem, target: Target, chain: Chain) -> Chain | None:
    return aligned_arm(problem, target.for_solver(chain))


class ArmChart(Chart):
    setup: ArmSetup

    @property
    def question(self) -> Hashable:
        setup = self.setup
        aim = (
            ()
            if setup.view.map == "reach"
            else (setup.target.form, setup.target.values, *setup.locks.items())
        )
        return (
            setup.chain,
            setup.view.map,
            aim,
            self.leaves_out and (setup.robot, setup.cell, setup.target_task),
        )

    @property
    def leaves_out(self) -> bool:
        """Whether poses that collide do not count."""
        return self.setup.view.cell.free_only and is_checked(self.setup)

    def are_free(self, q: Floats) -> Bools:
        if not self.leaves_out:
            return np.ones(len(q), bool)
        from pykin.scene.cell.model import checker_of  # door

        return ~checker_of(self.setup).collides(q)

    def _free_field(self) -> Field:
        """The field of the poses that are free. Every map then has to look at each branch."""
        setup, chain, held = self.setup, self.setup.chain, np.array(self.setup.joints)
        problem, target = setup.problem, setup.target.for_solver(chain)
        if setup.view.map == "manipulability":
            step = fields.most_manipulable(chain, target.task) / fields.BANDS

            def band(q: Floats) -> Ints:
                bands = np.ceil(manipulability(chain, target.task, q) / step).clip(1, fields.BANDS)
                return np.where(self.are_free(q), bands, 0).astype(int)

            return fields.best_branch(problem, target, held, band)
        if setup.view.map == "reach":
            problem, target = problem_of(chain, POSITION), at_positions(target.positions)
        counts = setup.view.map == "branches" and reach.enumerates(problem)
        return fields.best_branch(
            problem, target, held, lambda q: self.are_free(q).astype(int), summed=counts, graded=False
        )

    @property
    def slices(self) -> dict[str, Slice]:
        setup = self.setup
        if setup.robot.flat:
            return {"scene": plane_slice(*planar_reach.extent(setup.chain))}
        corners = np.array(skeleton.bounds(setup.mechanism, setup.chain))
        corners += 0.06 * np.ptp(corners, axis=0).max() * np.array([[-1], [1]])
        return {
            name: Slice(
                (across, up),
                setup.target.position[3 - across - up],
                *(complex(at[across], at[up]) for at in corners),
            )
            for name, (across, up) in AXES.items()
        }

    @property
    def _aligned(self) -> Chain | None:
        """The arm to search, if its solutions at the map's orientation are families."""
        setup = self.setup
        # Only the orientation matters, so any one position saves working it out again in a drag.
        anywhere = replace(setup.target, position=(setup.robot.size,) * len(setup.target.position))
        return None if setup.view.map == "reach" else _aligned_arm(setup.problem, anywhere, setup.chain)

    def field(self) -> Field:
        setup, target = self.setup, self.setup.target.for_solver(self.setup.chain)
        if self.leaves_out and not self._aligned:
            return self._free_field()
        if setup.view.map == "reach":
            return fields.reach_and_dexterity(setup.chain)
        if self._aligned:
            return fields.reached_on_a_family(self._aligned, setup.problem, target)
        if setup.view.map == "branches":
            return fields.branch_counts(setup.problem, target)
        return fields.manipulability_bands(setup.chain, setup.problem, target, np.array(setup.joints))

    def name(self, level: int) -> str:
        setup = self.setup
        if setup.view.map == "reach":
            turning = fields.turning_of(setup.chain)
            return f"Dexterous: {turning.words}" if level == 2 and turning else "Reachable"
        if self._aligned:
            return "Reachable" if setup.view.map == "branches" else "0"
        if setup.view.map == "branches":
            return counted(level, "branch", "branches") if reach.enumerates(setup.problem) else "Reachable"
        return band_name(level, fields.most_manipulable(setup.chain, setup.target_task) / fields.BANDS)

    def colours(self, maps: Mapping[str, Map], palette: Palette) -> dict[int, str]:
        graded = super().colours(maps, palette)
        if self.setup.view.map != "reach":
            return graded
        return {1: palette.region} | ({2: palette.shade(0.65, 0.4)} if 2 in graded else {})

    def area(self, found: Map, level: int) -> float:
        # What is dexterous is reachable too.
        return (
            sum(found.areas.values())
            if (self.setup.view.map, level) == ("reach", 1)
            else super().area(found, level)
        )

    def overlay(self, maps: Mapping[str, Map], palette: Palette, least: int = 1) -> Overlay:
        # A planar scene draws its reach itself, if it has it exactly.
        is_drawn = self._has_exact_reach and self.setup.view.map == "reach"
        drawn = super().overlay(maps, palette, 2 if is_drawn else least)
        drawn.reach = self._has_exact_reach or not maps
        return drawn

    @property
    def _has_exact_reach(self) -> bool:
        return self.setup.robot.flat and planar_reach.is_exact(self.setup.chain) and not self.leaves_out

    @property
    def as_turned(self) -> str:
        """The end of a sentence on a map that holds the tool at the target's orientation."""
        return ", with the tool turned as the target is" if self.setup.target.form != "position" else ""

    def meaning(self) -> list[str]:
        """The first of the `notes`."""
        return {
            "reach": ["Where the tool can be with every joint within its limits."],
            "branches": [f"How many branches keep within the limits{self.as_turned}."],
            "manipulability": [
                f"√det(J·Jᵀ) of the best branch within the limits{self.as_turned}. It is 0 at a singularity."
            ],
        }[self.setup.view.map]

    def notes(self, maps: Mapping[str, Map], working: bool) -> list[str]:
        setup, turning, notes = self.setup, fields.turning_of(self.setup.chain), self.meaning()
        if self.leaves_out:
            notes.append(
                "Such families are not checked for collisions."
                if self._aligned
                else "Poses that collide are left out."
            )
        elif setup.view.map == "reach":
            if not turning:
                notes.append("This arm has no joint left to turn its tool, so no region is dexterous.")
            elif working or any(2 in each.areas for each in maps.values()):
                notes.append(f"Dexterous points are tried at {turning.count} orientations.")
            else:
                notes.append(f"No point was found that the tool reaches {turning.words}.")
        if self._aligned:
            notes.append("Turned so, the arm is singular everywhere, and its solutions are families.")
        if any(each.draft for each in maps.values()):
            tilt = f"{np.degrees(fields.DRAFT_TILT):g}°"
            notes.append(f"Up to {USABLE} × {USABLE} a slice is a draft, with the tool tilted by {tilt}.")
        asked = problem_of(setup.chain, POSITION) if setup.view.map == "reach" else setup.problem
        if not reach.enumerates(asked) and not (self._has_exact_reach and setup.view.map == "reach"):
            notes.append("For this map the arm is redundant. Each point is a search, which may miss.")
        if not setup.robot.flat:
            _, y, z = (significant(x, setup.robot.unit) for x in setup.target.position)
            notes.append(f"The slices go through the target, at z = {z} and y = {y}.")
            notes.append("The 3D view has the outer envelope of the reach, without its hollows.")
        return notes
