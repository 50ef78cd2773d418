"""The functions for files, which take whatever stands for an instance or a schedule."""

from collections.abc import Callable, Mapping
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

from uprms import formats
from uprms.api.arguments import AnyInstance, AnySchedule, as_instance, as_schedule
from uprms.model import Instance, Objective, Schedule
from uprms.validate import certificate

Parameters = ParamSpec("Parameters")
Answer = TypeVar("Answer")


def read(
    path: AnyInstance,
    *,
    format: str | None = None,
    scale: int | None = None,
    setup_before_release: bool | None = None,
    setup_holds_resources: bool | None = None,
    objective: Objective | Mapping[str, float] | str | None = None,
    answers: Mapping[str, str] | None = None,
) -> Instance:
    """Read an instance from a file, a DataFrame, DataFrames by their titles, or a PyJobShop model.

    Its `notes` say how. A rule or an objective that is given here overrides the file's, and `answers` settles
    what a table leaves open.
    """
    rules = {"setup_before_release": setup_before_release, "setup_holds_resources": setup_holds_resources}
    return as_instance(path, format=format, scale=scale, objective=objective, answers=answers, **rules)


def read_schedule(
    path: AnySchedule,
    instance: AnyInstance,
    *,
    start_means: str | None = None,
    job_base: int | None = None,
    machine_base: int | None = None,
    answers: Mapping[str, str] | None = None,
) -> Schedule:
    """Read the one schedule in a file, a DataFrame or a PyJobShop solution. Its `notes` say how."""
    bases = {"job_base": job_base, "machine_base": machine_base}
    return as_schedule(path, as_instance(instance), start_means=start_means, answers=answers, **bases)


def _lenient(function: Callable[Parameters, Answer]) -> Callable[Parameters, Answer]:
    @wraps(function)
    def call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Answer:
        bound = signature(function).bind(*arguments, **keywords)
        given: dict[str, Any] = bound.arguments
        given["instance"] = as_instance(given["instance"])
        if "schedule" in given:
            given["schedule"] = as_schedule(given["schedule"], given["instance"])
        return function(*bound.args, **bound.kwargs)

    return call


read_schedules = _lenient(formats.read_schedules)
write = _lenient(formats.write)
write_schedule = _lenient(formats.write_schedule)
check_certificate = _lenient(certificate.check_certificate)
