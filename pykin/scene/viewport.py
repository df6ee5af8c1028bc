"""The window of a flat view onto the world, with equal scales on both axes. Points are complex numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pykin.scene.canvas import Canvas
from pykin.scene.labels import spread_labels
from pykin.scene.overlay import AXES, projected
from pykin.scene.shapes import Axis, Drawing, Shading, Shape
from pykin.setups.view import Viewpoint
from pykin.wording import round_step

_LEFT, _RIGHT, _TOP, _BOTTOM = 40, 6, 6, 24
# Pixels around what must be seen, so that the target's handle fits at full reach.
_PADDING = 26
FINGER = 1.7


# Around the points that a view fits, as a share of their extent.
_ROOM = 0.09
# Pixels around a target that, with the padding, keep the handle of its angle in view.
_FOR_HANDLE = 46


@dataclass(frozen=True)
class Viewport:
    """What a flat view of some `size` shows. `pixel` is the length that one pixel stands for."""

    size: tuple[float, float]
    centre: complex
    pixel: float

    @staticmethod
    def around(low: complex, high: complex, size: tuple[float, float]) -> "Viewport":
        """The closest view of this size that shows the box between two corners."""
        room = _room(size)
        return Viewport(
            size, (low + high) / 2, max((high - low).real / room.real, (high - low).imag / room.imag)
        )

    @staticmethod
    def chosen(name: str, viewpoint: Viewpoint, canvas: Canvas, whole: tuple[complex, complex]) -> "Viewport":
        """The user's window, or else one that fits the canvas's points, or else the `whole` box."""
        low, high = whole
        if window := viewpoint.side_window if name == "side" else viewpoint.window:
            low, high = complex(*window[:2]), complex(*window[2:])
        elif canvas.fit is not None:
            seen = projected(canvas.fit, AXES[name], canvas.side)
            low, high = (complex(end(seen.real), end(seen.imag)) for end in (np.min, np.max))
            room = (_ROOM * abs(high - low) or abs(whole[1] - whole[0]) / 4) * (1 + 1j)
            low, high = low - room, high + room
            if canvas.handles_at is not None and name == "scene":
                pixel = Viewport.around(low, high, canvas.size(name)).pixel
                corners = complex(*canvas.handles_at[:2]) + _FOR_HANDLE * pixel * np.array([-1 - 1j, 1 + 1j])
                seen = np.array([low, high, *corners])
                low, high = (complex(end(seen.real), end(seen.imag)) for end in (np.min, np.max))
        return Viewport.around(low, high, canvas.size(name))

    @staticmethod
    def of(drawing: Drawing) -> "Viewport":
        low, high = complex(drawing.across.low, drawing.up.low), complex(drawing.across.high, drawing.up.high)
        return Viewport(
            drawing.size, (low + high) / 2, (high - low).real / (drawing.size[0] - _LEFT - _RIGHT)
        )

    @property
    def half(self) -> complex:
        """The vector from the centre to the upper right corner."""
        return complex(self.size[0] - _LEFT - _RIGHT, self.size[1] - _TOP - _BOTTOM) * self.pixel / 2

    @property
    def window(self) -> tuple[float, ...]:
        """The box that `around` makes this view of, without needless digits."""
        half, decimals = _room(self.size) * self.pixel / 2, 1 - math.floor(math.log10(self.pixel))
        return tuple(
            round(x, decimals) for z in (self.centre - half, self.centre + half) for x in (z.real, z.imag)
        )

    def zoomed(self, scale: float, shift: Sequence[float]) -> "Viewport":
        """The view in which what was at the pixel p is at scale·p + shift."""
        middle = (self.size[0] + _LEFT - _RIGHT) / 2, (self.size[1] + _TOP - _BOTTOM) / 2
        x, y = ((at - by) / scale for at, by in zip(middle, shift, strict=True))
        return Viewport(self.size, self.point(x, y), self.pixel / scale)

    def point(self, x: float, y: float) -> complex:
        """The point under a pixel, counted from the view's upper left corner."""
        return self.centre - self.half.conjugate() + complex(x - _LEFT, _TOP - y) * self.pixel

    def pixels(self, point: complex) -> tuple[int, int]:
        """The pixel that a point is at, which is the inverse of `point`."""
        at = (point - self.centre + self.half.conjugate()) / self.pixel
        return round(at.real) + _LEFT, _TOP - round(at.imag)

    def rounded(self, point: complex) -> complex:
        """The point without the digits that are finer than a pixel."""
        decimals = -math.floor(math.log10(self.pixel))
        return complex(round(point.real, decimals), round(point.imag, decimals))

    def clamped(self, point: complex, inset: float = 0) -> complex:
        """The point, or if it is out of view, the point towards it `inset` pixels from the edge."""
        away, half = point - self.centre, self.half - inset * self.pixel * (1 + 1j)
        beyond = max(abs(away.real) / half.real, abs(away.imag) / half.imag)
        return point if beyond <= 1 else self.centre + away / beyond

    def is_near(self, place: complex, point: complex, touch: bool, pixels: float = 13) -> bool:
        """Whether a mouse at a point can take what is at a place. A finger need not come as near."""
        return abs(point - place) <= pixels * self.pixel * (FINGER if touch else 1)

    def drawing(
        self,
        shapes: Sequence[Shape],
        shading: Sequence[Shading],
        names: Sequence[str],
        unit: str,
        target: complex | None,
        grips: Iterable[complex] = (),
        firm: bool = False,
    ) -> Drawing:
        low, high = self.centre - self.half, self.centre + self.half
        step = round_step(min(130, min(self.size) / 3) * self.pixel)
        return Drawing(
            self.size,
            margins=(_LEFT, _RIGHT, _TOP, _BOTTOM),
            across=Axis(names[0], unit, low.real, high.real, step),
            up=Axis(names[1], unit, low.imag, high.imag, step),
            shapes=spread_labels(shapes, self.pixel),
            shading=shading,
            target=None if target is None else self.pixels(self.clamped(target, inset=10)),
            grips=[self.pixels(grip) for grip in grips if self.clamped(grip) == grip],
            firm=firm,
        )


def _room(size: tuple[float, float]) -> complex:
    """The pixels across and up that are left for what must be seen."""
    padding = 2 * min(_PADDING, min(size) / 20)
    return complex(size[0] - _LEFT - _RIGHT - padding, size[1] - _TOP - _BOTTOM - padding)
