"""What a method's script has done so far."""
from __future__ import annotations

import time

import numpy as np


class Iteration:
    """The rows that one iteration has used, and what the script has said about it."""

    def __init__(self) -> None:
        self.calls: dict[bytes, None] = {}  # The rows of each, as int64. Unlike a set, a dict keeps their order.
        self.takes_all_rows = False
        self.counted = 0
        self.reported: dict[str, float] = {}

    def batch(self, n: int) -> int:
        """A call adds its rows unless larger or earlier ones had them all, as in a line search."""
        if self.takes_all_rows:
            return n + self.counted
        size = self.counted
        seen: set[int] = set()
        for call in sorted(self.calls, key=len, reverse=True):
            rows = np.frombuffer(call, np.int64).tolist()
            if not seen.issuperset(rows):
                size += len(rows)
                seen.update(rows)
        return size


class Meter:
    """A run's work and processor time."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.gradients, self.seconds, self.since = 0, 0.0, time.process_time()
        self.iteration = Iteration()

    def end_iteration(self) -> Iteration:
        ended, self.iteration = self.iteration, Iteration()
        return ended
