"""Climbs a concave function with kinks, by Shor's r-algorithm.

It follows subgradients, and shrinks the space along the difference of each two, which is across a ridge.
"""

import math

import numpy as np

from uprms.kernels import kernel
from uprms.kernels.arrays import Floats1D, Floats2D
from uprms.model.numbers import Floats

_SHRINK = 4.0
_LONGEST_STRIDE = 1e30  # only a function without a top gets there


class Ascent:
    """Evaluate the function at `point`, call `move`, and repeat."""

    def __init__(self, point: Floats, metric: Floats) -> None:
        """`metric` is like the covariance of a guess of where the top is."""
        self.best_point, self._metric, self._stride = point, metric, 1 / 3
        self._across = np.zeros(len(point))
        self.restart()

    def restart(self) -> None:
        """From the best point, for a function much like the last. The shape of the space is kept."""
        self.point = self.best_point
        self._slope, self._direction = np.zeros((2, len(self.point)))
        self._stride *= 3
        self._strides = 0  # in this direction
        self._records: list[float] = []  # the best value after each move
        self._is_at_the_top = False

    @property
    def moves(self) -> int:
        return len(self._records)

    def move(self, value: float, slope: Floats) -> None:
        if not self._records or value > self._records[-1]:
            self.best_point = self.point
        self._records.append(max([value, *self._records[-1:]]))
        if slope @ self._direction <= 0:
            self._is_at_the_top = not _turn(self._metric, self._slope, slope, self._direction, self._across)
            self._slope, self._strides = slope, 0
        self._strides += 1
        self._stride *= 1.0 if self._strides < 3 else 1.5
        self.point = self.point + self._stride * self._direction

    def is_gaining(self, moves: int, share: float) -> bool:
        """The best value has risen by this share in the last moves, or there have not been so many."""
        if self._is_at_the_top or self._stride > _LONGEST_STRIDE:
            return False
        # Until the space has been shaped in each direction, a lull says little.
        if self.moves <= max(moves, len(self.point)):
            return True
        return self._records[-1] - self._records[-moves - 1] > share * max(1, abs(self._records[-1]))


def back_to_zero(prices: Floats, slope: Floats, supply: Floats) -> Floats:
    """The slope for prices of a supply, where one below 0 counts as 0 and is drawn back."""
    return np.where(prices < 0, np.maximum(slope, 0) + 0.2 * supply, slope)


@kernel
def _turn(metric: Floats2D, before: Floats1D, slope: Floats1D, direction: Floats1D, across: Floats1D) -> bool:
    """Shrinks the metric, and sets the steepest direction in it. False if there is none."""
    size = len(slope)
    for i in range(size):
        across[i] = direction[i] = 0.0
    for i in range(size):
        change, own = slope[i] - before[i], slope[i]
        for j in range(size):
            across[j] += metric[i, j] * change
            direction[j] += metric[i, j] * own
    width = along = 0.0
    for i in range(size):
        width += across[i] * (slope[i] - before[i])
        along += across[i] * slope[i]
    share = (1 - 1 / _SHRINK**2) / width if width > 0 else 0.0
    steepness = 0.0
    for i in range(size):
        part = share * across[i]
        for j in range(size):
            metric[i, j] -= part * across[j]
        direction[i] -= part * along
        steepness += direction[i] * slope[i]
    for i in range(size):
        direction[i] = direction[i] / math.sqrt(steepness) if steepness > 1e-200 else 0.0
    return steepness > 1e-200
