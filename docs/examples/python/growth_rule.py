"""A new growth rule: double the batch whenever its two halves disagree about the way down."""
from typing import Any, Iterator


def method(problem: Any, step: float, rng: Any, half: int = 4) -> Iterator[Any]:
    w = problem.start.copy()
    while True:
        first, second = (problem.gradient(w, rng.integers(problem.n, size=half)) for _ in range(2))
        if first @ second < 0:
            half = min(2 * half, problem.n // 2)
        w -= step * (first + second) / 2
        yield w
