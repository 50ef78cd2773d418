"""Lays out a Gantt chart as a matplotlib figure, and renders it. Lengths are in points."""

import io
import math
import textwrap
from collections.abc import Callable
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from uprms.model import Instance, Verdict
from uprms.report import palette
from uprms.report.fonts import Fonts, quietly
from uprms.report.gantt.panels import SETUP_STYLE, Pen, draw_lanes, draw_number, draw_profile, text_width
from uprms.report.gantt.scene import Scene, compose
from uprms.report.summary import Summary
from uprms.report.text import described, printable, round_times, shortened, time_text

_EDGE, _HEADER, _PROFILE, _GAP, _LINE = 14, 66, 40, 9, 12
_MOST_LISTED = 8
_STYLE = {
    "font.size": 9,
    "text.color": palette.INK,
    "text.parse_math": False,
    "hatch.linewidth": 0.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "uprms",
}
# Without dates, the same schedule gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render(instance: Instance, verdict: Verdict, summary: Summary, kind: str) -> bytes:
    """The chart as a "png", "svg" or "pdf" file."""
    names = (instance.name, *instance.jobs, *instance.machines, *instance.resources)
    fonts = Fonts((*names, *summary.notes, *(violation.message for violation in verdict.violations)))
    style = {**_STYLE, "font.family": [*fonts.families, "sans-serif"]}
    with matplotlib.style.context(["default", style]), quietly():
        figure = _figure(instance, verdict, summary, printable if kind == "svg" else fonts.legible)
        file = io.BytesIO()
        figure.savefig(file, format=kind, dpi=150, metadata=_METADATA[kind])
    return file.getvalue()


def _figure(instance: Instance, verdict: Verdict, summary: Summary, legible: Callable[[str], str]) -> Figure:
    scene = compose(instance, verdict)
    machines = [shortened(legible(lane.machine), 24) for lane in scene.lanes]
    resources = [shortened(legible(profile.resource), 24) for profile in scene.profiles]
    busiest = max(len(lane.bars) for lane in scene.lanes)
    detailed = busiest <= 6 and len(scene.bars) <= 20 and scene.has_releases
    lane = min(52 if detailed else 36, max(24, 520 / len(machines)), 2000 / len(machines))
    inner = _time_axis_length(scene)
    left = _EDGE + 6 + max(text_width(name, 9) for name in machines + resources)
    width = left + inner + _EDGE + 8 + 5 * max((len(str(p.capacity)) for p in scene.profiles), default=0)
    footer = _footer(instance, verdict, summary, scene, legible, int((width - 2 * _EDGE) / 4.7))
    panels = [lane * len(machines), *[_PROFILE] * len(resources)]
    height = _HEADER + sum(panels) + _GAP * len(resources) + 44 + _LINE * len(footer) + _EDGE
    figure = Figure(figsize=(width / 72, height / 72))

    def write(x: float, y: float, text: str, **style: Any) -> None:
        figure.text(x / width, 1 - y / height, text, **style)

    span = (scene.right - scene.left) * 1.01
    times = round_times(
        instance.scale, scene.left, scene.right, int(inner / (30 + 6 * len(str(scene.right))))
    )
    all_axes: list[Axes] = []
    y = float(_HEADER)
    for tall in panels:
        axes = figure.add_axes((left / width, 1 - (y + tall) / height, inner / width, tall / height))
        _dress(axes, times, labelled=len(all_axes) == len(resources))
        axes.set_xlim(scene.left, scene.left + span)
        all_axes.append(axes)
        y += tall + _GAP
    pen = Pen(legible, inner / span, lane, detailed)
    draw_lanes(all_axes[0], scene, pen)
    for number in range(0, len(machines), math.ceil(10 / lane)):
        write(
            left - 6,
            _HEADER + (number + 0.5 + pen.top / 2.5) * lane,
            machines[number],
            ha="right",
            va="center",
        )
    for axes, profile, name in zip(all_axes[1:], scene.profiles, resources, strict=True):
        draw_profile(axes, profile, pen)
        axes.text(-6 / inner, 0.45, name, transform=axes.transAxes, ha="right", va="center")
    _draw_moments(all_axes, instance, summary, scene, pen)

    headline = summary.headline
    write(_EDGE, 24, headline, size=13, weight="bold", color=palette.TONES[summary.tone])
    facts = ", ".join(f"{fact.label} {fact.value}" for fact in summary.facts if fact.label != "time")
    write(_EDGE + text_width(headline, 13, "bold") + 10, 24, facts, size=10)
    about = described(instance)
    write(_EDGE, 39, f"{shortened(legible(instance.name), 40)}: {about}", size=8.5, color=palette.FAINT)
    key = _key(scene)
    corner = (left / width, 1 - (y + 14) / height)
    figure.legend(
        handles=key,
        loc="upper left",
        bbox_to_anchor=corner,
        ncols=len(key),
        frameon=False,
        fontsize=8.5,
        borderaxespad=0,
    )
    for number, line in enumerate(footer):
        write(_EDGE, y + 47 + _LINE * number, line, size=8.5)
    return figure


def _time_axis_length(scene: Scene) -> float:
    """Long enough for a name on all but the shortest jobs, within what a screen or a page can take."""
    lengths = sorted(bar.end - bar.start for bar in scene.bars if bar.end > bar.start)
    short = lengths[len(lengths) // 10] if lengths else 1
    return min(max(600, 16 * (scene.right - scene.left) / short), 1300)


def _dress(axes: Axes, times: list[tuple[float, str]], *, labelled: bool) -> None:
    axes.set_xticks([time for time, _ in times], [label for _, label in times])
    axes.set_yticks([])
    axes.tick_params(length=0, labelsize=8, labelcolor=palette.FAINT, labelbottom=labelled)
    axes.grid(axis="x", color=palette.GRID, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "left", "right"]].set_visible(False)
    axes.spines["bottom"].set(color=palette.FAINT, linewidth=0.6)


def _draw_moments(all_axes: list[Axes], instance: Instance, summary: Summary, scene: Scene, pen: Pen) -> None:
    """Vertical lines at the makespan, the lower bound and a false claim, named above the lanes."""
    if claim := scene.false_claim:
        draw_number(all_axes[0], claim.number, claim.start, 0.1)
    taken = math.inf
    for time, name in scene.moments(summary.lower_bound):
        colour = {"makespan": palette.INK, "bound": palette.BOUND, "claimed": palette.WRONG}[name]
        style = "solid" if name == "makespan" else "dashed"
        for axes in all_axes:
            axes.axvline(time, color=colour, linestyle=style, linewidth=0.9, zorder=5)
        label = f"{name} {time_text(instance, time)}"
        end = min(time, taken)
        taken = end - (text_width(label, 8) + 8) / pen.tick
        all_axes[0].annotate(
            label,
            (end, 0),
            (0, 4),
            textcoords="offset points",
            ha="right",
            size=8,
            color=colour,
            annotation_clip=False,
        )


def _key(scene: Scene) -> list[Artist]:
    key: list[Artist] = [Patch(facecolor=palette.PROCESSING, label="processing")]
    if scene.has_setups:
        key.append(Patch(**SETUP_STYLE, linewidth=0, label="setup"))
    if scene.has_releases:
        key.append(Line2D([], [], marker="v", ms=4, ls="", color=palette.RELEASE, label="release date"))
    if scene.profiles:
        key.append(Patch(facecolor=palette.USE, label="resource use"))
        key.append(Line2D([], [], color=palette.INK, lw=0.8, ls=(0, (4, 2)), label="capacity"))
    if scene.has_marks:
        key.append(Patch(facecolor=(palette.WRONG, 0.3), edgecolor=palette.WRONG, lw=0.5, label="violation"))
    return key


def _footer(
    instance: Instance,
    verdict: Verdict,
    summary: Summary,
    scene: Scene,
    legible: Callable[[str], str],
    columns: int,
) -> list[str]:
    lines = []
    for number, violation in enumerate(verdict.violations[:_MOST_LISTED], 1):
        text = f"{number}. {legible(violation.message)}"
        lines += textwrap.wrap(text, columns, subsequent_indent="    ", max_lines=3)
    if (more := len(verdict.violations) - _MOST_LISTED) > 0:
        lines.append(f"And {more:,} more, which uprms validate lists.")
    if summary.tone != "good":  # the heading alone does not say why, or what would mend it
        for remark in summary.notes if verdict.violations else [summary.explanation]:
            lines += textwrap.wrap(legible(remark), columns, max_lines=3)
    if len(scene.profiles) < len(instance.resources):
        lines.append(f"{len(scene.profiles)} of the {len(instance.resources)} resources are drawn.")
    return lines
