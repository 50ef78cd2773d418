"""The versions that a result depends on."""

from functools import cache


@cache
def _installed() -> tuple[tuple[str, str], ...]:
    from importlib.metadata import version
    from platform import python_version

    packages = ("uprms", "ortools", "numba", "numpy")
    return (*((package, version(package)) for package in packages), ("python", python_version()))


def versions() -> dict[str, str]:
    return dict(_installed())
