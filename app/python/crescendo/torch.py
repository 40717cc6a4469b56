"""A batch schedule for your own training loop. It needs no PyTorch itself."""
from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np


class GrowingBatchSampler:
    """The `batch_sampler` of a DataLoader over n rows, whose batch size follows `points` of (passes, size).

    Between two points the size changes by a constant factor, and beyond them it is constant. Each epoch has every row
    once in a new order, so its last batch may be short; with `drop_last` that is left out. `epoch` counts the epochs
    that have begun, and can be set to resume.
    """

    def __init__(self, n: int, points: Sequence[tuple[float, float]], seed: int = 0, drop_last: bool = False) -> None:
        if n < 1:
            raise ValueError(f"n is the number of rows, not {n}")
        table = np.array(points, float)
        if table.ndim != 2 or table.shape[1] != 2 or not (np.diff(table[:, 0]) > 0).all() or not table[:, 1].min() >= 1:
            raise ValueError(f"points are pairs of rising passes and sizes of at least 1, not {points!r}")
        self.n, self.seed, self.drop_last, self.epoch = n, seed, drop_last, 0
        self._passes, self._log_sizes = table[:, 0], np.log(table[:, 1])

    def size_at(self, passes: float) -> int:
        return min(int(np.exp(np.interp(passes, self._passes, self._log_sizes)) + 0.5), self.n)

    def _spans(self, epoch: int) -> Iterator[slice]:
        start = 0
        while start < self.n:
            end = start + self.size_at(epoch + start / self.n)
            if end <= self.n or not self.drop_last:
                yield slice(start, end)
            start = end

    def __iter__(self) -> Iterator[list[int]]:
        # A DataLoader with workers makes an iterator that it never uses, which must not count as an epoch.
        epoch, self.epoch = self.epoch, self.epoch + 1
        order = np.random.default_rng([self.seed, epoch]).permutation(self.n)
        for span in self._spans(epoch):
            yield order[span].tolist()

    def __len__(self) -> int:
        """The batches of the epoch that begins next."""
        return sum(1 for _ in self._spans(self.epoch))
