"""Reads a command's input files as its options say."""

from dataclasses import dataclass
from pathlib import Path

from uprms.formats import read, read_schedules
from uprms.model import InputError, Instance, Schedule
from uprms.report.text import counted


def read_instance(
    path: Path, format: str | None, scale: int, before_release: bool | None, holds_resources: bool | None
) -> Instance:
    return read(
        path,
        format=format,
        scale=scale,
        setup_before_release=before_release,
        setup_holds_resources=holds_resources,
    )


@dataclass(frozen=True)
class ScheduleReader:
    instance: Instance
    start_means: str | None
    job_base: int | None
    machine_base: int | None

    def all(self, path: Path) -> list[Schedule]:
        return read_schedules(
            path,
            self.instance,
            start_means=self.start_means,
            job_base=self.job_base,
            machine_base=self.machine_base,
        )

    def one(self, path: Path, pick: int | None) -> Schedule:
        schedules = self.all(path)
        if pick is None and len(schedules) == 1:
            return schedules[0]
        if pick is None or not 1 <= pick <= len(schedules):
            choice = "--pick 1" if len(schedules) == 1 else f"--pick 1 to {len(schedules)}"
            raise InputError(
                f"holds {counted(len(schedules), 'schedule')}; choose with {choice}", file=str(path)
            )
        return schedules[pick - 1]
