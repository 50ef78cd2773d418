"""pyscheduling: `n m`, `m`, rows of times, release dates, then setups with the initial on the diagonal."""

from collections.abc import Iterator

from uprms.formats.instances.building import Builder
from uprms.formats.instances.published.setups import block_lines, diagonals, read_blocks
from uprms.formats.instances.published.text import DUE, RELEASE, SSD, WEIGHTS, Layout, Numbers, Text, lines
from uprms.formats.instances.unwritable import Feature, times_on_every_machine
from uprms.formats.ticks import listed
from uprms.model import InputError, Instance
from uprms.model.limits import check_size


def fits(numbers: Numbers) -> bool:
    """Whether the numbers before the first keyword are this layout's, and so not Vallada's."""
    if len(numbers) < 4 or numbers[1] != numbers[2]:
        return False
    cells = float(numbers[0]) * float(numbers[1])
    return numbers[2] != 1 or len(numbers) - 3 in (cells, 2 * cells)


def _read(text: Text, build: Builder) -> Instance:
    head, setups, _ = text.split(SSD, "`SSD` and the setups")
    (_, head), *sections = head.sections("|".join((RELEASE, WEIGHTS, DUE)))
    jobs, machines, again = head.counts("number of jobs", "number of machines", "number of machines")
    check_size(jobs, machines, setups=True)
    if again != machines:
        raise InputError("the file must open with `jobs machines` and `machines` again", head.place(0))
    if len(head.numbers) - 3 == 2 * jobs * machines:
        processing = head.pairs(3, "the processing times", jobs, machines)
    else:
        processing = head.table(3, "the processing times", jobs, machines)
    rows: dict[str, Numbers] = {}
    for keyword, section in sections:
        key = next(key for key in ("release", "weight", "due") if keyword.startswith(key))
        if key in rows:
            raise InputError(f"`{keyword}` is given twice", f"line {section.line}")
        rows[key] = section.table(0, f"the {keyword.rstrip('s:')}s", jobs)
    setup = read_blocks(setups, jobs, machines)
    return build(processing, setup=setup, initial_setup=diagonals(setup), **rows)


def _write(instance: Instance) -> Iterator[str]:
    yield f"{len(instance.jobs)}  {len(instance.machines)}"
    yield str(len(instance.machines))
    yield from lines(times_on_every_machine(instance))
    yield "Release time"
    yield from lines([listed(instance.release, instance.scale)])
    yield from block_lines(instance, initial_on_diagonal=True)


LAYOUT = Layout(
    "the setups' diagonal is the initial setup, and setups wait for the release",
    frozenset({Feature.RELEASES, Feature.SETUPS, Feature.INITIAL_SETUPS}),
    _read,
    _write,
)
