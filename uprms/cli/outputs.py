"""The files that a command writes: refused before the work if need be, and saved before any printing."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from uprms.cli.common import ExitCode, complain, out, say, tell_saved
from uprms.formats import json_instance, write
from uprms.formats.files import check_output
from uprms.formats.schedules import SCHEDULE_FORMATS
from uprms.model import InputError, Instance
from uprms.report.picture import PICTURE_KINDS, picture_kind


class Outputs:
    def __init__(
        self,
        inputs: Iterable[Path | None],
        *,
        schedule: Path | None = None,
        certificate: Path | None = None,
        pictures: Iterable[Path | None] = (),
    ) -> None:
        drawn = [path for path in pictures if path]
        for path in drawn:
            picture_kind(path)
        if schedule and _kind(schedule) not in SCHEDULE_FORMATS:
            raise InputError("a schedule's name must end in .json, .csv, .tsv or .xlsx", file=str(schedule))
        if certificate and _kind(certificate) in {*SCHEDULE_FORMATS, *PICTURE_KINDS} - {"json"}:
            raise InputError("a certificate is JSON, so let its name end in .json", file=str(certificate))
        sources, taken = [path for path in inputs if path], set()
        for path in filter(None, (schedule, certificate, *drawn)):
            check_output(path, sources)
            if (target := os.path.normcase(os.path.realpath(path))) in taken:
                raise InputError("is named for two outputs", file=str(path))
            taken.add(target)
        self._saved: list[tuple[str, Path]] = []
        self._unwritten: list[str] = []
        self._errors: list[InputError] = []

    def save(self, what: str, path: Path | None, writer: Callable[[Path], None] | None) -> None:
        """`writer` is None if there is nothing to save. A failure waits until the result is printed."""
        if path is None:
            return
        if writer is None:
            self._unwritten.append(f"There is no {what}, so {path} was not written.")
            return
        try:
            writer(path)
            self._saved.append((what, path))
        except InputError as error:
            self._errors.append(error)

    @property
    def failed(self) -> bool:
        return bool(self._errors)

    def report(self, as_json: bool) -> ExitCode:
        if not as_json:
            for what, path in self._saved:
                tell_saved(what, path)
        for line in self._unwritten:
            say(line)
        for error in self._errors:
            complain(error)
        return ExitCode.BAD_INPUT if self._errors else ExitCode.OK


def _kind(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def put_instance(instance: Instance, path: Path | None) -> None:
    """Save an instance, or without a path print it as JSON."""
    if path is None:
        out.file.write(json_instance.write(instance))
    else:
        write(instance, path)
        tell_saved("instance", path)
