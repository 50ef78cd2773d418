"""One self-contained HTML page: the verdict, a chart with details on hover, and the violations."""

from dataclasses import dataclass
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from uprms.model import Instance, Verdict
from uprms.model.versions import versions
from uprms.report import palette
from uprms.report.gantt.scene import Profile, compose
from uprms.report.summary import Summary
from uprms.report.text import described, printable, round_times, time_text


@dataclass(frozen=True)
class _Axis:
    """Turns times into percentages of the chart's width, so that the browser can stretch it."""

    left: int
    right: int

    def at(self, time: float) -> str:
        return self.length(self.left, time)

    def length(self, start: float, end: float) -> str:
        return f"{100 * max(0, end - start) / (self.right - self.left):.6g}"

    def box(self, start: int, end: int) -> str:
        return f"left:{self.at(start)}%;width:{self.length(start, end)}%"

    def outline(self, profile: Profile) -> str:
        """An SVG path round the use, in a box 100 wide whose height is the profile's top."""
        steps = "".join(f"H{self.at(start)}V{profile.top - use}" for start, _, use in profile.steps)
        end = profile.steps[-1].end if profile.steps else self.left
        return f"M0 {profile.top}{steps}H{self.at(end)}V{profile.top}"


def render_page(instance: Instance, verdict: Verdict, summary: Summary) -> str:
    environment = Environment(
        loader=PackageLoader("uprms.report.gantt", "page_parts"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(text=printable, time=partial(time_text, instance))
    scene = compose(instance, verdict)
    busiest = max(len(lane.bars) for lane in scene.lanes)
    return environment.get_template("page.html").render(
        instance=instance,
        verdict=verdict,
        summary=summary,
        about=described(instance),
        notes=list(dict.fromkeys((*instance.notes, *summary.notes))),
        scene=scene,
        axis=_Axis(scene.left, scene.right),
        times=round_times(instance.scale, scene.left, scene.right, 20),
        most_zoom=max(4, busiest // 4),
        palette=palette,
        version=versions()["uprms"],
    )
