"""Draws a resource's use against its capacity."""

from matplotlib.axes import Axes

from uprms.report import palette
from uprms.report.gantt.chart.pen import AREAS, LINES, Pen, draw_boxes, draw_marks
from uprms.report.gantt.shapes import Profile, Step


def draw_profile(axes: Axes, profile: Profile, pen: Pen) -> None:
    ceiling = profile.top * (1.45 if profile.marks else 1.15)
    if steps := profile.steps:
        xs, ys = _corners(steps)
        xs, ys = [xs[0], *xs, xs[-1]], [0, *ys, 0]
        axes.fill(xs, ys, **AREAS["resource use"], linewidth=0, zorder=2)
        axes.plot(xs, ys, color=palette.PROCESSING, linewidth=0.6 if len(steps) < 1000 else 0, zorder=2)
    excess = [(start, end, capacity, use) for start, end, use, capacity in profile.loads() if use > capacity]
    draw_boxes(axes, excess, facecolor=palette.WRONG, zorder=3)
    draw_marks(axes, [(mark, ceiling, 0) for mark in profile.marks], pen)
    axes.plot(*_corners(profile.capacities), **LINES["capacity"], zorder=5)
    axes.set_ylim(0, ceiling)
    labelled = [profile.levels[-1]]
    for level in (*reversed(profile.levels), 0):
        if labelled[-1] - level > ceiling / 5:
            labelled.append(level)
    axes.set_yticks(labelled, [str(level) for level in labelled])
    axes.yaxis.tick_right()


def _corners(steps: list[Step]) -> tuple[list[int], list[int]]:
    xs = [time for step in steps for time in (step.start, step.end)]
    return xs, [step.amount for step in steps for _ in range(2)]
