"""A job and its routes on one page, as HTML that prints and needs no other file."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from pykin.routes.route import Route
from pykin.serial.forward import joint_frames, tool_pose
from pykin.setups.job.paths import job_of, sheet_of, table_of
from pykin.setups.setup import ArmSetup
from pykin.wording import counted, significant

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


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{escape(text)}</th>" for text in headings)
    body = "".join(f"<tr>{''.join(f'<td>{escape(text)}</td>' for text in row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _figure(route: Route, axes: list[int], caption: str) -> str:
    """The tool's path, and the arm as it sets out."""
    chain, step = route.path.chain, len(route.poses) // _MOST_POINTS + 1
    tool, arm = (
        tool_pose(chain, route.poses[::step])[:, axes, 3],
        joint_frames(chain, route.poses[0])[:, axes, 3],
    )
    every = np.vstack([tool, arm]) * (1, -1)
    size = float(np.ptp(every, axis=0).max()) or 1.0
    box = " ".join(
        f"{x:.6g}" for x in (*every.min(axis=0) - 0.03 * size, *np.ptp(every, axis=0) + 0.06 * size)
    )
    paths = (
        f'<path stroke="{colour}" stroke-width="{width}" '
        f'd="M{"L".join(f"{x:.5g},{-y:.5g}" for x, y in points.tolist())}"/>'
        for points, colour, width in ((arm, "#a9bdd4", 4), (tool, "#7b2cbf", 1))
    )
    return f'<figure><svg viewBox="{box}">{"".join(paths)}</svg><figcaption>{caption}</figcaption></figure>'


def job_report(setup: ArmSetup, routes: Sequence[Route], chosen: Route) -> str:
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
    title = escape(setup.title or "Job")
    return f"""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>
<h1>{title}</h1>
<p><strong>{verdict}, starting in “{escape(chosen.label)}”.</strong> {escape(said)}</p>
<p>It has {escape(", ".join(facts))}.</p>
{_figure(chosen, [0, 1], "From above")}{"" if setup.robot.flat else _figure(chosen, [0, 2], "From the front")}
<h2>Routes</h2>{_table(["Starts in", "Cycle time, or why there is none"], outcomes)}
<h2>Joints</h2>{_table(["Joint", "Goes from", "Its limits", "Top speed"], joints[:_MOST_JOINTS])}
</html>
"""
