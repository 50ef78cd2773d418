"""Setup matrices in the published layouts."""

from collections.abc import Iterator

import numpy as np

from uprms.formats.published.text import Numbers, Text, lines
from uprms.formats.units import listed
from uprms.model import InputError, Instance

_LABEL = r"m[0-9]{1,9}\b:?"


def read_blocks(text: Text, jobs: int, machines: int) -> Numbers:
    """What follows `SSD`: for each machine `M<k>` and its matrix."""
    labels, blocks = [], []
    for k in range(machines):
        before, text, label = text.split(_LABEL, f"the setups of M{k}")
        labels.append(int(label[1:].rstrip(":")))
        blocks.append(before)
    blocks.append(text)
    if blocks[0].content.strip():
        raise InputError("M0 must follow SSD", blocks[0].place(0))
    if sorted(labels) not in (list(range(machines)), list(range(1, machines + 1))):
        raise InputError(f"the setups must be labelled M0 to M{machines - 1}, each once", blocks[0].end())
    ordered = sorted(zip(labels, blocks[1:], strict=True), key=lambda pair: pair[0])
    return np.stack([block.table(0, f"the setups of M{k}", jobs, jobs) for k, block in ordered])


def diagonals(setup: Numbers) -> Numbers:
    return setup.diagonal(axis1=1, axis2=2)


def matrix_lines(instance: Instance, k: int, *, initial_on_diagonal: bool) -> Iterator[str]:
    jobs = len(instance.jobs)
    matrix = np.zeros((jobs, jobs), np.int32) if instance.setup is None else instance.setup[k].copy()
    if initial_on_diagonal:
        np.fill_diagonal(matrix, instance.initial_setup[k])
    return lines(listed(matrix, instance.scale))


def block_lines(instance: Instance, *, initial_on_diagonal: bool) -> Iterator[str]:
    yield "SSD"
    for k in range(len(instance.machines)):
        yield f"M{k}"
        yield from matrix_lines(instance, k, initial_on_diagonal=initial_on_diagonal)
