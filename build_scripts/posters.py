"""Each preset's scene as SVG, for the page to show while Python loads.

They are the page's own figures. Plotly and three.js need a browser, so this draws what those are made of.
"""

import json
import math
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from numpy.typing import ArrayLike

from build_scripts.archives import Files
from pykin.app.service import respond
from pykin.scene.lens import Lens
from pykin.setups.presets import NAMES

Json = dict[str, Any]

# About the size on a laptop. The page scales it to fit.
_SIZE = (866, 530)
_NAMED_DASHES = {"solid": (), "dot": (1, 1), "dash": (3, 3)}


def posters() -> Files:
    """By `posters/PRESET-THEME.svg`."""
    files: Files = {}
    for name in NAMES:
        for theme in ("light", "dark"):
            screen = {"sizes": {"scene": _SIZE, "solid": _SIZE}, "dark": theme == "dark"}
            figures = _view(name, screen)["figures"]
            svg = _space_svg(figures["solid"]) if "solid" in figures else _Drawing(figures["scene"]).svg()
            files[f"posters/{name}-{theme}.svg"] = svg
    return files


def _view(preset: str, screen: Json) -> Json:
    action = {"type": "open", "link": f"#preset={preset}"}
    request = {
        "setup": None,
        "action": action,
        "screen": screen | {"reduced_motion": True},
        "lab": preset,
    }
    view: Json = json.loads(respond(json.dumps(request)))["view"]
    return view


def _space_svg(figure: Json) -> bytes:
    """Each solid is a thick line, and the nearest is drawn last."""
    lens = Lens(_SIZE, np.array(figure["camera"]["eye"]), np.array(figure["camera"]["centre"]))
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox="0 0 {} {}".format(*_SIZE))
    root.attrib |= _attributes(width=_SIZE[0], height=_SIZE[1], fill="none")

    def add(points: ArrayLike, colour: str, width: float, opacity: float = 1, cap: str = "round") -> None:
        path = "L".join(f"{z.real:.1f},{z.imag:.1f}" for z in lens.pixels(np.reshape(points, (-1, 3))))
        look = {"stroke_width": round(width, 1), "stroke_linecap": cap, "opacity": opacity}
        _add(root, "path", d=f"M{path}", stroke=colour, **look)

    for line in np.reshape(figure["floor"]["points"], (-1, 6)):
        add(line, figure["floor"]["colour"], 1, 0.5)
    for ghost in figure["ghosts"]:
        for curve in ghost["curves"]:
            add(curve, ghost["colour"], 1.3 * ghost["width"], 0.4)
    poses, solids = np.reshape(figure["frames"], (-1, 3, 4)), []
    for part in figure["parts"]:
        points = np.column_stack([np.reshape(part["points"], (2, 3)), (1, 1)])
        ends = np.einsum("nij,nj->ni", poses[part["carriers"]], points)
        solids.append((lens.pixel_length(ends.mean(axis=0)), ends, part))
    for pixel, ends, part in sorted(solids, key=lambda solid: -solid[0]):
        # A cylinder has flat ends, and looks round only when it is seen from near its axis.
        is_end_on = abs(np.diff(lens.pixels(ends))[0]) * pixel <= 0.7 * np.linalg.norm(ends[1] - ends[0])
        cap = "round" if part["shape"] == "ball" or (part["shape"] == "cylinder" and is_end_on) else "butt"
        add(ends, figure["colours"][part["paint"]], 2 * part["radius"] / pixel, cap=cap)
    if handles := figure.get("handles"):
        add([handles["position"]] * 2, handles["colour"], 15)
    return tostring(root, "utf-8")  # type: ignore[no-any-return]


class _Drawing:
    def __init__(self, figure: Json) -> None:
        self.data, self.layout = figure["data"], figure["layout"]
        margin, size = self.layout["margin"], (self.layout["width"], self.layout["height"])
        self.width, self.height = size[0] - margin["l"] - margin["r"], size[1] - margin["t"] - margin["b"]
        font = self.layout["font"]
        self.root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox="0 0 {} {}".format(*size))
        self.root.attrib |= _attributes(width=size[0], height=size[1], font_family=font["family"])
        self.root.attrib |= _attributes(font_size=font["size"], fill=font["color"], text_anchor="middle")
        self.around = _add(self.root, "g", transform=f"translate({margin['l']},{margin['t']})")
        # A nested drawing clips what it holds.
        self.area = _add(self.around, "svg", width=self.width, height=self.height, stroke_linejoin="round")

    def svg(self) -> bytes:
        for shape in self.layout["shapes"]:
            path = re.sub(r"([^ML]+),([^ML]+)", lambda xy: self.at(float(xy[1]), float(xy[2])), shape["path"])
            _add(self.area, "path", d=path, fill=shape["fillcolor"], **_stroke(shape["line"]))
        self.add_axes()
        for trace in self.data:
            self.add_trace(_add(self.area, "g", opacity=trace.get("opacity", 1)), trace)
        return tostring(self.root, "utf-8")  # type: ignore[no-any-return]

    def pixels(self, x: float, y: float) -> tuple[float, float]:
        (left, right), (bottom, top) = self.layout["xaxis"]["range"], self.layout["yaxis"]["range"]
        return round((x - left) / (right - left) * self.width, 1), round(
            (top - y) / (top - bottom) * self.height, 1
        )

    def at(self, x: float, y: float) -> str:
        return "{:g},{:g}".format(*self.pixels(x, y))

    def add_axes(self) -> None:
        for name in "xy":
            axis = self.layout[f"{name}axis"]
            low, high = (end / axis["dtick"] for end in axis["range"])
            for tick in range(math.ceil(low), math.floor(high) + 1):
                value = tick * axis["dtick"]
                x, y = self.pixels(value, value)
                line = f"M{x},0V{self.height}" if name == "x" else f"M0,{y}H{self.width}"
                _add(self.area, "path", d=line, stroke=axis["gridcolor" if tick else "zerolinecolor"])
                place = (
                    {"x": x, "y": self.height + 13}
                    if name == "x"
                    else {"x": -1, "y": y + 4, "text_anchor": "end"}
                )
                _add(self.around, "text", **place).text = f"{value:g}".replace("-", "−")

    def add_trace(self, group: Element, trace: Json) -> None:
        runs = list(_runs(trace))
        if trace["mode"] == "lines":
            path = "".join("M" + "L".join(self.at(*point) for point in run) for run in runs)
            fill = trace.get("fillcolor", "none")
            _add(group, "path", d=path, fill=fill, stroke_linecap="round", **_stroke(trace["line"]))
            return
        for i, (x, y) in enumerate(self.pixels(*point) for run in runs for point in run):
            if trace["mode"] == "text":
                font = trace["textfont"]
                words = re.sub("<.*?>", "", trace["text"][i])
                _add(
                    group, "text", x=x, y=y + 4, fill=_own(font["color"], i), font_size=_own(font["size"], i)
                ).text = words
            else:
                marker = trace["marker"]
                _add(
                    group,
                    "circle",
                    cx=x,
                    cy=y,
                    r=marker["size"] / 2,
                    fill=marker["color"],
                    **_stroke(marker["line"]),
                )


def _runs(trace: Json) -> Iterator[list[tuple[float, float]]]:
    """The points between the gaps."""
    run: list[tuple[float, float]] = []
    for x, y in zip([*trace["x"], None], [*trace["y"], None], strict=True):
        if x is not None and y is not None:
            run.append((x, y))
        elif run:
            yield run
            run = []


def _own(value: object, index: int) -> object:
    """Plotly takes one value for all points, or one for each."""
    return value[index] if isinstance(value, list) else value


def _stroke(line: Json) -> Json:
    dash = line.get("dash", "solid")
    if dash in _NAMED_DASHES:
        dash = ",".join(str(max(line["width"], 3) * length) for length in _NAMED_DASHES[dash])
    return {"stroke": line["color"], "stroke_width": line["width"], "stroke_dasharray": dash or "none"}


def _attributes(**values: object) -> dict[str, str]:
    return {name.replace("_", "-"): str(value) for name, value in values.items()}


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    return SubElement(parent, tag, _attributes(**attributes))
