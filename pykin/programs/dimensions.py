"""An arm's dimensions as constants, and its skeleton in those: as it is, and as the formula takes it."""

from collections.abc import Sequence
from functools import cached_property

from pykin.explain.links import Move, all_moves, links_of, own_links
from pykin.geometry.components import Number
from pykin.programs.names import identifier
from pykin.programs.recorder import Constants, Recorder
from pykin.programs.skeleton import Skeleton
from pykin.programs.terms import Term
from pykin.serial.chain import Chain
from pykin.serial.rounding import FINE, nominal
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.robot import SerialArm, mechanism_of

# Axes this close to parallel or perpendicular, in radians, were rounded or calibrated from that.
_CALIBRATED = 1e-2
# A file's right angles that are off by less than this, all told, count as exact.
_EXACT_IN_A_FILE = 1e-7
# In arm sizes: a length that a calibration may have made of zero, one that is the same as another, and one
# that only nearly parallel axes can have put in a table.
_TINY, _SAME, _FAR_OUT = 2e-3, 1e-5, 10


class Dimensions:
    """Puts an arm's own symbols among the `constants`."""

    def __init__(self, mechanism: SerialArm, chain: Chain, constants: Constants) -> None:
        self.chain, self.constants = chain, constants
        self._moves = all_moves(own_links(mechanism, chain))
        self._is_typed = isinstance(mechanism, DHArm | PlanarArm)
        self._is_far_out = any(abs(move.value) > _FAR_OUT * chain.size for move in _lengths(self._moves))
        self.size = Term.named("SIZE", chain.size, is_fixed=True)
        # As it is, with each typed angle by its name.
        self.skeleton = self._skeleton(with_angles=self._is_typed)

    def _skeleton(self, *, with_angles: bool) -> Skeleton:
        if self._is_far_out:
            return Skeleton.of_chain(self.chain)._replace(size=self.size)

        def amount(move: Move) -> Number:
            if not move.name or (move.turns and not with_angles):
                return move.value
            return self.constants.dimension(identifier(move.name), move.value)

        return Skeleton.of_moves(Recorder(self.constants), self._moves, amount, self.size)

    @cached_property
    def for_formulas(self) -> Skeleton:
        """The arm as it is. Its angles are numbers, since they decide which formula it has."""
        return self._skeleton(with_angles=False)

    @cached_property
    def nominal(self) -> Chain | None:
        """The arm with exact right angles, if its own are not."""
        found = nominal(self.chain, _CALIBRATED)
        return found.chain if found and (self._is_typed or found.slack > _EXACT_IN_A_FILE) else None

    @cached_property
    def slack(self) -> float:
        """How far the nominal arm's tool may be from this one's, in arm sizes and radians."""
        found = nominal(self.chain, _CALIBRATED)
        tiny = (abs(move.value) / self.chain.size for move in _lengths(self._moves))
        return (found.slack if found and self.nominal else 0.0) + sum(
            length for length in tiny if length < _TINY
        )

    @property
    def is_finely_rounded(self) -> bool:
        """Whether its right angles are off by no more than in 1.5708."""
        fine = nominal(self.chain, FINE)
        return bool(fine and self.nominal and self.slack < 2 * fine.slack + FINE)

    def of_another(self, chain: Chain, *, drops_tiny: bool) -> Skeleton:
        """The skeleton of a chain that is solved in this one's place, by its DH table."""

        def amount(move: Move) -> Number:
            if move.turns:
                return move.value
            if drops_tiny and abs(move.value) < _TINY * chain.size:
                return 0.0
            name, given = identifier(move.name), self.constants.given
            alike = [term for term in given.values() if abs(term.value - move.value) < _SAME * chain.size]
            if given.get(name) in alike or (alike and self._is_typed):
                return given[name] if given.get(name) in alike else alike[0]
            while name in given and given[name] not in alike:
                name = f"nominal_{name}"
            return self.constants.dimension(name, move.value)

        moves = all_moves(links_of(mechanism_of(chain), chain))
        return Skeleton.of_moves(Recorder(self.constants), moves, amount, self.size)


def _lengths(moves: Sequence[Move]) -> list[Move]:
    return [move for move in moves if not move.turns and move.joint is None]
