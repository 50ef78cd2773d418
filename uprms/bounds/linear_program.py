"""A linear program whose columns come and go, solved roughly by primal-dual hybrid gradients.

The bounds need only good prices, since they work out for themselves what these prove. A simplex method's
prices jump from round to round; these move smoothly, and are good long before they are optimal. OR-Tools has
the same method, but holds the GIL and starts afresh with each new column.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uprms.kernels import kernel
from uprms.kernels.arrays import Floats1D, Ints1D, ShortInts1D
from uprms.model.numbers import Floats, Ints


class _Matrix(NamedTuple):
    first: Ints1D  # [column + 1]: where its entries begin
    row: ShortInts1D
    value: Floats1D


class _Side(NamedTuple):
    """The columns' or the rows'."""

    given: Floats1D  # a column's cost, or what a row needs
    point: Floats1D  # a column's amount, or a row's price
    step: Floats1D
    anchor: Floats1D  # the point at the start
    moving: Floats1D  # the point from which the next step is taken


@kernel
def _iterate(matrix: _Matrix, columns: _Side, rows: _Side, supplied: Floats1D, steps: int) -> None:
    """Each step is reflected, and drawn back towards the anchor (Halpern's iteration)."""
    for step in range(steps):
        onward = (step + 1) / (step + 2)
        for c in range(len(columns.given)):
            first, stop = np.uint64(matrix.first[c]), np.uint64(matrix.first[c + 1])
            reduced = columns.given[c]
            for entry in range(first, stop):
                reduced -= matrix.value[entry] * rows.moving[np.uint32(matrix.row[entry])]
            columns.point[c] = max(0.0, columns.moving[c] - columns.step[c] * reduced)
            reflected = 2 * columns.point[c] - columns.moving[c]
            columns.moving[c] = onward * reflected + (1 - onward) * columns.anchor[c]
            if reflected:
                for entry in range(first, stop):
                    supplied[np.uint32(matrix.row[entry])] += matrix.value[entry] * reflected
        for r in range(len(rows.given)):
            rows.point[r] = max(0.0, rows.moving[r] + rows.step[r] * (rows.given[r] - supplied[r]))
            rows.moving[r] = onward * (2 * rows.point[r] - rows.moving[r]) + (1 - onward) * rows.anchor[r]
            supplied[r] = 0


class LinearProgram:
    """Minimises cost . amount, where each row gets at least what it needs and no amount is negative.

    Add all rows first. A column with a label, which is a row of integers, can be dropped again; those without
    stay, and must be added before the others.
    """

    def __init__(self, label_length: int) -> None:
        self.need, self.price, self.cost, self.amount = (np.zeros(0) for _ in range(4))
        self.labels = np.zeros((0, label_length), np.int64)
        self._mixer = np.random.RandomState(0).randint(1, 2**62, label_length, np.int64)
        self._matrix = _Matrix(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0))
        self._balance = 1.0  # the prices' steps against the amounts'

    def add_rows(self, need: ArrayLike, *shape: int) -> Ints:
        """Returns their numbers, in that shape."""
        numbers = len(self.need) + np.arange(math.prod(shape)).reshape(shape)
        self.need = np.append(self.need, np.broadcast_to(need, shape))
        self.price = np.zeros(len(self.need))
        return numbers

    def add(self, *terms: tuple[Ints, ArrayLike], cost: float = 0.0, labels: Ints | None = None) -> slice:
        """Each term is rows and their coefficients, with the columns along the first axis."""
        count = len(terms[0][0])
        if not count:
            return slice(0, 0)
        row = np.hstack([rows.reshape(count, -1) for rows, _ in terms])
        value = np.hstack([np.broadcast_to(values, rows.shape).reshape(count, -1) for rows, values in terms])
        first, present = self._matrix.first, value != 0
        self._matrix = _Matrix(
            np.append(first, first[-1] + present.sum(axis=1).cumsum()),
            np.append(self._matrix.row, row[present].astype(np.int32)),
            np.append(self._matrix.value, value[present]),
        )
        self.cost, self.amount = np.append(self.cost, [cost] * count), np.append(self.amount, np.zeros(count))
        if labels is not None:
            self.labels = np.vstack([self.labels, labels])
        return slice(len(self.cost) - count, len(self.cost))

    def coefficients(self, columns: slice) -> Floats:
        """A view that may be written to."""
        return self._matrix.value[self._matrix.first[columns.start] : self._matrix.first[columns.stop]]

    def unknown(self, labels: Ints) -> Ints:
        """Those of these labels that no column has yet; each once."""
        digests, places = np.unique(labels @ self._mixer, return_index=True)
        new: Ints = labels[
            places[~np.isin(digests, self.labels @ self._mixer, assume_unique=True, kind="sort")]
        ]
        return new

    @property
    def labelled(self) -> slice:
        return slice(len(self.cost) - len(self.labels), None)

    def keep(self, wanted: NDArray[np.bool_]) -> None:
        """Drop the other labelled columns."""
        kept = np.append(np.ones(self.labelled.start, bool), wanted)
        sizes = np.diff(self._matrix.first)
        entries = kept.repeat(sizes)
        first = np.append(0, sizes[kept].cumsum())
        self._matrix = _Matrix(first, self._matrix.row[entries], self._matrix.value[entries])
        self.cost, self.amount, self.labels = self.cost[kept], self.amount[kept], self.labels[wanted]

    def trim(self, most: int) -> None:
        """Of the labelled columns that are not in use, keep those that are closest to it."""
        if len(self.labels) > most:
            first, row, value = self._matrix
            reduced = (self.cost - np.add.reduceat(value * self.price[row], first[:-1]))[self.labelled]
            self.keep((reduced <= np.partition(reduced, most)[most]) | (self.amount[self.labelled] > 0))

    @property
    def value(self) -> float:
        return float(self.cost @ self.amount)

    def improve(self, steps: int) -> None:
        first, row, value = self._matrix
        by_column = np.add.reduceat(np.abs(value), first[:-1])
        by_row = np.bincount(row, np.abs(value), len(self.need)) + 1e-9
        columns = _Side(
            self.cost, self.amount, 1 / (self._balance * by_column), *np.tile(self.amount, (2, 1))
        )
        rows = _Side(self.need, self.price, self._balance / by_row, *np.tile(self.price, (2, 1)))
        _iterate(self._matrix, columns, rows, np.zeros(len(self.need)), steps)
        # The side that had further to go gets the longer steps.
        amounts = float((by_column * (self.amount - columns.anchor) ** 2).sum())
        prices = float((by_row * (self.price - rows.anchor) ** 2).sum())
        if min(amounts, prices) > 1e-18:
            self._balance = self._balance**0.7 * math.sqrt(prices / amounts) ** 0.3
