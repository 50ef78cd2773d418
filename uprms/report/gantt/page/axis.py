"""Turns times into percentages of the chart's width, so that the browser can stretch it."""

import math

from uprms.model import Instance
from uprms.report.gantt.shapes import Profile, Scene, Step
from uprms.report.gantt.time_marks import axis_marks

_MOST_DOUBLINGS = 8
_ROOM = 150  # characters along the axis, on a usual screen before any zoom

Tick = tuple[float, str, str]  # its place, its label, and the date if the label leaves that out


class Axis:
    def __init__(self, instance: Instance, scene: Scene) -> None:
        self._instance, self._left, self._right = instance, scene.left, scene.right
        # Enough for a name on a short job.
        zoom = max(4, (scene.right - scene.left) / scene.short_job / 8)
        self.doublings = min(math.ceil(math.log2(zoom)), _MOST_DOUBLINGS)

    def at(self, time: float) -> str:
        return self.length(self._left, time)

    def length(self, start: float, end: float) -> str:
        return f"{100 * max(0, min(end, self._right) - start) / (self._right - self._left):.6g}"

    def box(self, start: int, end: int) -> str:
        return f"left:{self.at(start)}%;width:{self.length(start, end)}%"

    def use_path(self, profile: Profile) -> str:
        """For an SVG that is 100 wide, and as high as the profile's top."""
        top = profile.top
        return f"M0 {top}{self._stairs(profile.steps, top)}V{top}"

    def capacity_path(self, profile: Profile) -> str:
        top = profile.top
        return f"M0 {top - profile.capacities[0].amount}{self._stairs(profile.capacities, top)}"

    def _stairs(self, steps: list[Step], top: int) -> str:
        stairs = "".join(f"H{self.at(start)}V{top - amount}" for start, _, amount in steps)
        return f"{stairs}H{self.at(steps[-1].end)}" if steps else ""

    def ticks(self, doublings: int = 0) -> list[Tick]:
        marks = axis_marks(self._instance, self._left, self._right, _ROOM * 2**doublings)
        return [(float(self.at(time)), label, self._date(time, label)) for time, label in marks]

    def rulers(self) -> list[list[Tick]]:
        """Ticks for every width, from a phone's to a wide screen's at the full zoom."""
        return [self.ticks(doublings) for doublings in range(-2, self.doublings + 2)]

    def _date(self, ticks: float, label: str) -> str:
        time = self._instance.time
        moment = time and time.at(ticks / self._instance.scale)
        return f"{moment.day} {moment:%b}" if moment and ":" in label and " " not in label else ""
