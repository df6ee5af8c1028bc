"""A job and its routes on one page, as HTML that prints and needs no other file."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from pykin.arrays import Complexes
from pykin.routes.route import Route
from pykin.serial.forward import joint_frames, tool_pose
from pykin.setups.job.paths import job_of, sheet_of, table_of
from pykin.setups.setup import ArmSetup
from pykin.wording import counted, round_step, significant

_STYLE = """@page { size: A4; margin: 14mm }
body { max-width: 180mm; margin: auto; font: 9.5pt/1.3 system-ui, sans-serif; color: #1c2530 }
h1 { font-size: 15pt; margin: 0.4em 0 } h2 { font-size: 11pt; margin: 0.9em 0 0.2em }
table { border-collapse: collapse; width: 100% } th, td { padding: 1px 6px 1px 0; text-align: left;
vertical-align: top } thead { border-bottom: 1px solid } figure { display: inline-block; width: 49%; margin:
0; text-align: center } svg { width: 100%; height: 48mm; fill: none; stroke-linejoin: round } path {
vector-effect: non-scaling-stroke
}"""
# So many rows fit on the page. A picture has at most so many points.
_MOST_ROUTES, _MOST_JOINTS, _MOST_MARKS, _MOST_POINTS = 16, 10, 4, 4000
# In arm sizes: how far beyond the arm and its path a picture goes to take in an obstacle.
_AROUND = 0.3
# A point's product with one of these is its place in that picture, as a complex number.
FROM_ABOVE, FROM_THE_FRONT = np.array([1, 1j, 0]), np.array([1, 0, 1j])


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{escape(text)}</th>" for text in headings)
    body = "".join(f"<tr>{''.join(f'<td>{escape(text)}</td>' for text in row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


class Outline(NamedTuple):
    """An obstacle's closed curves, seen from above and from the front."""

    name: str
    above: Sequence[Complexes]
    front: Sequence[Complexes]


def _figure(setup: ArmSetup, route: Route, obstacles: Sequence[Outline], from_above: bool) -> str:
    """The tool's path and the arm as it sets out, with the obstacles near them, over a bar for the scale."""
    chain, step = route.path.chain, len(route.poses) // _MOST_POINTS + 1
    projection = FROM_ABOVE if from_above else FROM_THE_FRONT
    tool = tool_pose(chain, route.poses[::step])[:, :3, 3] @ projection
    arm = joint_frames(chain, route.poses[0])[:, :3, 3] @ projection
    curves = [
        (each.name, curve) for each in obstacles for curve in (each.above if from_above else each.front)
    ]
    every = np.concatenate([tool, arm, *(curve for _, curve in curves)])
    # A long wall or a far obstacle must not make the arm small.
    own = np.append(tool, arm)
    (left, right), (bottom, top) = (
        np.clip(
            (part(every).min(), part(every).max()),
            part(own).min() - _AROUND * chain.size,
            part(own).max() + _AROUND * chain.size,
        )
        for part in (np.real, np.imag)
    )
    size = max(right - left, top - bottom) or 1.0
    bar, margin = round_step(size / 2), 0.05 * size
    ruler = left + 1j * (bottom - margin) + np.array([0.3j * margin, 0, bar, bar + 0.3j * margin])
    box = left - margin, -top - margin, max(right - left, bar) + 2 * margin, top - bottom + 2.5 * margin
    paths = [
        *(_path(curve, 'stroke="#8d99ae" fill="#8d99ae55"', name) for name, curve in curves),
        _path(arm, 'stroke="#a9bdd4" stroke-width="4"', "The arm"),
        _path(tool, 'stroke="#7b2cbf"', "The tool's path"),
        _path(ruler, 'stroke="#1c2530"', "Scale"),
    ]
    caption = f"From {'above' if from_above else 'the front'}. The bar is {bar:g} {setup.robot.unit}".rstrip()
    return (
        f'<figure><svg viewBox="{" ".join(f"{x:.6g}" for x in box)}">{"".join(paths)}</svg>'
        f"<figcaption>{escape(caption)}.</figcaption></figure>"
    )


def _path(points: Complexes, style: str, title: str) -> str:
    line = "L".join(f"{z.real:.5g},{-z.imag:.5g}" for z in points.tolist())
    return f'<path {style} d="M{line}"><title>{escape(title)}</title></path>'


def job_report(setup: ArmSetup, routes: Sequence[Route], chosen: Route, obstacles: Sequence[Outline]) -> str:
    display, chain, job = setup.display, setup.chain, job_of(setup)
    verdict = (
        f"It can be done in {significant(chosen.duration, 's')}" if chosen.feasible else "It cannot be done"
    )
    lengths = {"speed": job.speed, "blend": job.blend, "approach": job.approach, "margin": setup.cell.margin}
    facts = [
        counted(len(table_of(setup)), "point"),
        (
            f"the job's origin at ({', '.join(map(display.length.short, sheet_of(setup).xyz))}) "
            f"{setup.robot.unit}"
        ).rstrip(),
        (
            f"the base at ({', '.join(map(display.length.short, setup.mechanism.base.xyz))}) "
            f"{setup.robot.unit}"
        ).rstrip(),
        *(
            f"{name} {display.length.with_unit(x)}{'/s' * (name == 'speed')}"
            for name, x in lengths.items()
            if x
        ),
        counted(len(setup.cell.obstacles), "obstacle"),
        *[f"a payload of {significant(setup.task.payload.mass, 'kg')}"] * bool(setup.task.payload.mass),
    ]
    rates = np.abs(chosen.sample(chosen.timing.arrivals)[1]).max(axis=0)
    joints = [
        [
            symbol,
            " to ".join(map(kind.with_unit, (q.min(), q.max()))),
            " to ".join(kind.with_unit(x) if np.isfinite(x) else "none" for x in limits),
            f"{kind.with_unit(rate)}/s of {kind.with_unit(top)}/s",
        ]
        for symbol, kind, q, limits, rate, top in zip(
            chain.symbols,
            display.joints,
            chosen.poses.T,
            chain.limits.T,
            rates,
            setup.task.plan.limits(chain)[0],
            strict=True,
        )
    ]
    met = [*map(chosen.said, [*chosen.faults, *chosen.passes]), *[chosen.remark] * bool(chosen.remark)]
    said = " ".join(met[:_MOST_MARKS]) + f" And {len(met) - _MOST_MARKS} more." * (len(met) > _MOST_MARKS)
    outcomes = (
        [each.label, each.reason or significant(each.duration, "s")] for each in routes[:_MOST_ROUTES]
    )
    views = [True] if setup.robot.flat else [True, False]
    figures = [_figure(setup, chosen, obstacles, from_above) for from_above in views]
    title = escape(setup.title or "Job")
    return f"""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>
<h1>{title}</h1>
<p><strong>{verdict}, starting in “{escape(chosen.label)}”.</strong> {escape(said)}</p>
<p>It has {escape(", ".join(facts))}.</p>
{"".join(figures)}
<h2>Routes</h2>{_table(["Starts in", "Cycle time, or why there is none"], outcomes)}
<h2>Joints</h2>{_table(["Joint", "Goes from", "Its limits", "Top speed"], joints[:_MOST_JOINTS])}
</html>
"""
