"""The largest instance we accept. Readers check these before they allocate."""

from uprms.model.errors import InputError

MAX_JOBS = 20_000
MAX_MACHINES = 500
MAX_RESOURCES = 100
MAX_SETUP_ENTRIES = 50_000_000
MAX_NUMBER = 10**9
# A schedule's times are sums of an instance's numbers, so they may be larger; this is exact in a float.
MAX_TIME = 10**15


def check_size(jobs: int, machines: int, resources: int = 0, *, setups: bool = False) -> None:
    """Refuse an instance that is empty or past a limit, naming the limit."""
    for count, least, most, what in (
        (jobs, 1, MAX_JOBS, "jobs"),
        (machines, 1, MAX_MACHINES, "machines"),
        (resources, 0, MAX_RESOURCES, "resources"),
        (machines * jobs * jobs if setups else 0, 0, MAX_SETUP_ENTRIES, "setup entries"),
    ):
        if count < least:
            raise InputError(f"{count:,} {what}: there must be at least {least}")
        if count > most:
            raise InputError(f"{count:,} {what} are past the limit of {most:,}")
