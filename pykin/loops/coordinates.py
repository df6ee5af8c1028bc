"""Numbers that are read off a state, or held while the rest is solved: the drivers' and the target's."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Literal

import numpy as np

from pykin.arrays import Bools, Complexes, Floats
from pykin.loops.model import ClosedChain

Kind = Literal["turn", "length", "x", "y"]
# A length below this has no direction.
_TINY = 1e-150


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Each is the angle, the length, or the real or imaginary part of f = row·state. "y" follows "x"."""

    chain: ClosedChain
    kinds: tuple[Kind, ...]
    rows: Complexes

    def are(self, *kinds: Kind) -> Bools:
        return _are(self.kinds, kinds)

    @cached_property
    def scale(self) -> Floats:
        """What counts as one unit of each."""
        return np.where(self.are("turn"), 1, self.chain.size)

    @cached_property
    def zero(self) -> Floats:
        """Each one's value where its f is zero."""
        return self.are("x") * self.chain.origin.real + self.are("y") * self.chain.origin.imag

    def values(self, state: Complexes) -> Floats:
        f = state @ self.rows.T
        parts = np.where(self.are("x"), f.real, np.where(self.are("y"), f.imag, np.abs(f)))
        return np.where(self.are("turn"), np.angle(f), parts * self.chain.size + self.zero)

    def _gauges(self, f: Complexes) -> Complexes:
        """The g with which a change df changes each value by Re(g·df), in radians and sizes."""
        length = np.maximum(np.abs(f), _TINY)
        polar = f.conj() / length * np.where(self.are("turn"), -1j / length, 1)
        return np.where(self.are("x"), 1, np.where(self.are("y"), -1j, polar))

    def slopes(self, state: Complexes, basis: Complexes) -> Floats:
        """By the real and then the imaginary parts of u, where the state changes by basis·u: (..., k, 2m)."""
        slopes = self._gauges(state @ self.rows.T)[..., None] * (self.rows @ basis)
        return np.concatenate([slopes.real, -slopes.imag], -1)

    def rates(self, state: Complexes, velocity: Complexes) -> Floats:
        return np.asarray((self._gauges(state @ self.rows.T) * (velocity @ self.rows.T)).real * self.scale)

    def accelerations(self, state: Complexes, velocity: Complexes, acceleration: Complexes) -> Floats:
        """With f = ρ·e^iθ: θ̈ = Im(f̈/f − (ḟ/f)²), and ρ̈ = ρ·Re(f̈/f) + ρ·θ̇²."""
        f = state @ self.rows.T
        length = np.maximum(np.abs(f), 1e-50)
        relative = velocity @ self.rows.T * f.conj() / length**2
        bending = self.are("length") * length * relative.imag**2 - self.are("turn") * (relative**2).imag
        return np.asarray(self.rates(state, acceleration) + bending * self.scale)


@cache
def _are(kinds: tuple[Kind, ...], wanted: tuple[Kind, ...]) -> Bools:
    return np.array([each in wanted for each in kinds], bool)


def _unit_rows(chain: ClosedChain) -> tuple[Complexes, Complexes]:
    """Those that pick out each point, and each link's rotation."""
    rows = np.eye(len(chain.names) + len(chain.links), dtype=complex)
    return rows[: len(chain.names)], rows[len(chain.names) :]


@lru_cache(maxsize=64)
def of_drivers(chain: ClosedChain) -> Coordinates:
    points, rotations = _unit_rows(chain)
    rows = np.zeros((chain.dof, points.shape[1]), complex)
    for row, driver in zip(rows, chain.drivers, strict=True):
        if driver.kind == "length":
            row[:] = points[driver.second] - points[driver.first]
        else:
            link = chain.turned_by(driver)
            span = chain.links[link].between(driver.first, driver.second)
            row[:] = rotations[link] * span / abs(span)
    return Coordinates(chain, tuple(driver.kind for driver in chain.drivers), rows)


@lru_cache(maxsize=64)
def of_output(chain: ClosedChain, count: int) -> Coordinates:
    """Its x and y, and for a `count` of three, its φ."""
    points, rotations = _unit_rows(chain)
    rows = np.array([points[chain.output], points[chain.output], rotations[chain.output_link]])
    kinds: tuple[Kind, ...] = ("x", "y", "turn")
    return Coordinates(chain, kinds[:count], rows[:count])


def of_nothing(chain: ClosedChain) -> Coordinates:
    return Coordinates(chain, (), _unit_rows(chain)[0][:0])
