"""Draws the machines' lanes and the resources' profiles on matplotlib axes. The x axis is in ticks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from rich.cells import cell_len

from uprms.report import palette
from uprms.report.gantt.scene import Bar, Lane, Mark, Profile, Scene
from uprms.report.text import shortened

Box = tuple[float, float, float, float]  # left, right, top, bottom

SETUP_STYLE: dict[str, Any] = {
    "facecolor": palette.SETUP,
    "edgecolor": palette.SETUP_HATCH,
    "hatch": "//////",
}
MOST_NUMBERED = 30
_SMALLEST_TYPE = 5.0
_FILL = 0.82  # the largest type, as a share of the room across it
_BOTTOM = 0.92  # of a bar, where its lane runs from 0 down to 1


@dataclass(frozen=True)
class Pen:
    legible: Callable[[str], str]
    tick: float  # points for each tick of time
    lane: float  # points for each lane
    detailed: bool  # there is room to join each release date to its job

    @property
    def top(self) -> float:
        return 0.42 if self.detailed else 0.24


def text_width(text: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def _boxes(axes: Axes, boxes: Iterable[Box], **style: Any) -> None:
    corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in boxes]
    axes.add_collection(PolyCollection(corners, **style), autolim=False)


def draw_lanes(axes: Axes, scene: Scene, pen: Pen) -> None:
    placed: list[tuple[Bar, float, float]] = []
    for y, lane in enumerate(scene.lanes):
        for bar in lane.bars:
            height = (_BOTTOM - pen.top) / bar.rows
            top = y + pen.top + bar.row * height
            placed.append((bar, top, top + height))
    left, right = axes.get_xlim()
    bands = [(left, right, y, y + 1) for y in range(1, len(scene.lanes), 2)]
    _boxes(axes, bands, facecolor=palette.BAND, linewidth=0, zorder=0)
    widths = sorted((bar.end - bar.start) * pen.tick for bar, _, _ in placed)
    gap = min(0.8, widths[len(widths) // 2] / 10, pen.lane / 20) if widths else 0
    work = [(bar.start, bar.end, top, bottom) for bar, top, bottom in placed]
    setups = [(bar.setup_start, bar.start, *ys) for bar, *ys in placed if bar.setup_start < bar.start]
    _boxes(axes, setups, **SETUP_STYLE, linewidth=0, zorder=2)  # type: ignore[arg-type]
    _boxes(axes, work, facecolor=palette.PROCESSING, edgecolor="white", linewidth=max(gap, 0), zorder=2)
    at_fault = [(*bar.span, top, bottom) for bar, top, bottom in placed if bar.violations]
    _boxes(axes, at_fault, facecolor="none", edgecolor=palette.WRONG, linewidth=1.6 * max(gap, 0.2), zorder=3)
    for bar, top, bottom in placed:
        _label(axes, bar, top, bottom, pen)
    _draw_releases(axes, scene.lanes, pen)
    _draw_marks(
        axes, [(mark, y + 0.04, y + 0.98) for y, lane in enumerate(scene.lanes) for mark in lane.marks], pen
    )
    axes.set_ylim(len(scene.lanes), 0)


def _label(axes: Axes, bar: Bar, top: float, bottom: float, pen: Pen) -> None:
    """The job's name goes on its processing, or where that is too short on its setup."""
    for start, end, colour in ((bar.start, bar.end, "white"), (bar.setup_start, bar.start, palette.INK)):
        fit = _fit(
            pen.legible(bar.job),
            (end - start) * pen.tick,
            (bottom - top) * pen.lane,
            9.5 if pen.detailed else 8,
        )
        if fit:
            backing = None if colour == "white" else {"fc": palette.SETUP, "lw": 0, "pad": 0.5}
            style: dict[str, Any] = {
                "ha": "center",
                "va": "center_baseline",
                "rotation_mode": "anchor",
                **fit,
            }
            axes.text((start + end) / 2, (top + bottom) / 2, color=colour, bbox=backing, zorder=6, **style)
            return


def _fit(name: str, width: float, height: float, largest: float) -> dict[str, Any] | None:
    """The name at the largest size that fits: upright or on its side, and shortened if it must be."""
    if min(width, height) * _FILL < _SMALLEST_TYPE:
        return None
    longest = min(cell_len(name) - 1, int(max(width, height) / 3))
    for text in (name, *(shortened(name, cells) for cells in range(longest, 4, -2))):
        length = text_width(text, 10) / 10 or 1
        upright = min(largest, (width - 3) / length, height * _FILL)
        sideways = min(largest - 1, (height - 3) / length, width * _FILL)
        if max(upright, sideways) >= _SMALLEST_TYPE:
            turned = sideways > upright + 1 or upright < _SMALLEST_TYPE
            return {"s": text, "size": sideways if turned else upright, "rotation": 90 * turned}
    return None


def _draw_releases(axes: Axes, lanes: list[Lane], pen: Pen) -> None:
    points, waits = [], []
    for y, lane in enumerate(lanes):
        released = [bar for bar in lane.bars if bar.release]
        for position, bar in enumerate(released):
            if pen.detailed:
                # Later jobs wait on higher lines, so that no two lines cross.
                level = y + pen.top - 0.07 - position * min(0.1, 0.3 / len(released))
                begin = bar.gated
                waits.append([(bar.release, level), (begin, level), (begin, y + pen.top)])
            else:
                level = y + pen.top - 0.1
            points.append((bar.release, level))
    if points:
        axes.add_collection(LineCollection(waits, colors=palette.RELEASE, linewidths=0.7), autolim=False)
        size = min(5.0, pen.lane / 6)
        xs, ys = zip(*points, strict=True)
        axes.plot(xs, ys, "v", color=palette.RELEASE, markersize=size, markeredgewidth=0, zorder=5)


def _draw_marks(axes: Axes, marks: list[tuple[Mark, float, float]], pen: Pen) -> None:
    boxes, numbers = [], {}
    for mark, top, bottom in marks:
        # A violation that takes no time must still be seen.
        spread = max(0.0, 2 / pen.tick - (mark.end - mark.start)) / 2
        boxes.append((mark.start - spread, mark.end + spread, top, bottom))
        if mark.number <= MOST_NUMBERED:
            middle = (mark.start + mark.end) / 2
            while (slot := (round(middle * pen.tick / 14), top)) in numbers:
                middle += 14 / pen.tick
            numbers[slot] = (mark.number, middle, top)
    _boxes(axes, boxes, facecolor=(palette.WRONG, 0.3), edgecolor=palette.WRONG, linewidth=0.5, zorder=4)
    for number, x, y in numbers.values():
        draw_number(axes, number, x, y)


def draw_number(axes: Axes, number: int, x: float, y: float) -> None:
    """A violation's number, as in the list of violations."""
    badge = {"boxstyle": "round,pad=0.22,rounding_size=0.6", "fc": palette.WRONG, "ec": "white", "lw": 0.6}
    style: dict[str, Any] = {"size": 7, "weight": "bold", "color": "white", "ha": "center", "va": "center"}
    axes.annotate(
        str(number),
        (x, y),
        (0, -3),
        textcoords="offset points",
        bbox=badge,
        annotation_clip=False,
        zorder=7,
        **style,
    )


def draw_profile(axes: Axes, profile: Profile, pen: Pen) -> None:
    ceiling, capacity = profile.top * (1.45 if profile.marks else 1.15), profile.capacity
    if profile.steps:
        edges = [profile.steps[0].start, *(step.end for step in profile.steps)]
        uses = [step.use for step in profile.steps]
        xs, ys = [x for x in edges for _ in range(2)], [0, *(use for use in uses for _ in range(2)), 0]
        axes.fill(xs, ys, facecolor=palette.USE, linewidth=0, zorder=2)
        axes.plot(xs, ys, color=palette.PROCESSING, linewidth=0.6 if len(uses) < 1000 else 0, zorder=2)
    excess = [(start, end, capacity, use) for start, end, use in profile.steps if use > capacity]
    _boxes(axes, excess, facecolor=palette.WRONG, linewidth=0, zorder=3)
    _draw_marks(axes, [(mark, ceiling, 0) for mark in profile.marks], pen)
    axes.axhline(capacity, color=palette.INK, linewidth=0.8, linestyle=(0, (4, 2)), zorder=5)
    axes.set_ylim(0, ceiling)
    axes.set_yticks([0, capacity], ["0", str(capacity)])
    axes.yaxis.tick_right()
