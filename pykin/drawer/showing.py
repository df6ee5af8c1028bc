"""`show` and `plot`, which put figures and Steps into the drawer's output."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pykin.api.drawn import Drawn
from pykin.api.steps import Steps
from pykin.app import widgets as w
from pykin.app.steps import worked
from pykin.drawer.console import Console
from pykin.figures.traces import Json, numbers, plain
from pykin.inputs import InputError
from pykin.scene.canvas import LIGHT
from pykin.wording import counted

IN_PLACE_OF = "plotly.graph_objects"
# Each figure is a page of its own, and a 3D one takes one of the browser's few WebGL contexts.
_MOST_SHOWN = 8
_MOST_POINTS, _MOST_CURVES = 100_000, 40


class Figure(dict[str, Any]):
    """A figure as Plotly's JSON, with its "data" and its "layout"."""

    def show(self) -> None:
        _gallery.get().show(self)

    def __repr__(self) -> str:
        return "<Figure, which show(…) draws>"


class Gallery:
    def __init__(self, console: Console) -> None:
        self._console, self._count = console, 0

    def show(self, thing: object) -> None:
        """Shows Steps, a figure, or anything that has a figure, such as a robot, a result or a move."""
        if isinstance(thing, Drawn):
            thing = thing.figure()
        if not isinstance(thing, Steps | Figure):
            print(thing)
            return
        self._count += 1
        if self._count > _MOST_SHOWN:
            raise InputError(
                "show", f"has shown {_MOST_SHOWN} figures and Steps, which is all that one run may."
            )
        if isinstance(thing, Steps):
            steps = worked.steps(thing._derivation, thing._angles, None)
            self._console.say(steps=[w.heading(thing._derivation.title), *steps])
        else:
            text = json.dumps(thing, default=lambda array: array.tolist())
            is_solid = any(trace.get("type", "").endswith("3d") for trace in thing["data"])
            self._console.say(figure=text, isSolid=is_solid)

    def plot(
        self, x: ArrayLike, y: ArrayLike | None = None, *, names: Sequence[str] = (), title: str = ""
    ) -> None:
        """Plots y over x, or one array over its index.

        Each column of y is a curve, with one of the `names`.
        """
        values = np.asarray(x if y is None else y, float)
        if values.ndim not in (1, 2) or not 0 < values.size <= _MOST_POINTS:
            wanted = f"a list or a table of 1 to {_MOST_POINTS:,} numbers"
            raise InputError("plot", f"takes {wanted}, not the shape {values.shape}.")
        across = np.arange(len(values), dtype=float) if y is None else np.asarray(x, float)
        if across.shape != (len(values),):
            raise InputError(
                "plot", f"has {counted(len(values), 'row')} in y, but x has the shape {across.shape}."
            )
        columns = values.reshape(len(values), -1).T
        if len(columns) > _MOST_CURVES:
            raise InputError(
                "plot", f"draws each column as a curve, and {len(columns)} are too many. Transpose y."
            )
        names = [names] if isinstance(names, str) else names
        curves = [
            _curve(across, column, str(names[i]) if i < len(names) else str(i + 1), LIGHT.joint(i))
            for i, column in enumerate(columns)
        ]
        layout = {
            "title": {"text": plain(str(title))},
            "showlegend": len(curves) > 1 or bool(len(names)),
            "margin": {"l": 45, "r": 15, "t": 35 if title else 12, "b": 28},
        }
        self.show(Figure(data=curves, layout=layout))


def _curve(x: np.ndarray, y: np.ndarray, name: str, colour: str) -> Json:
    """What is not a finite number leaves a gap."""
    xs, ys = (numbers(np.where(np.isfinite(each), each, np.nan)) for each in (x, y))
    return {"type": "scatter", "x": xs, "y": ys, "name": plain(name), "line": {"color": colour}}


_gallery: ContextVar[Gallery] = ContextVar("gallery")


@contextmanager
def shown_on(console: Console) -> Iterator[Gallery]:
    """The gallery of one run, in which a figure's own `show` also shows it."""
    token = _gallery.set(Gallery(console))
    try:
        yield _gallery.get()
    finally:
        _gallery.reset(token)
