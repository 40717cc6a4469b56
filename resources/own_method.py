"""Your own method. Save this file, and Crescendo runs it again."""
from typing import Any, Iterator


def method(problem: Any, step: float, rng: Any, batch: int = 10, beta: float = 0.9) -> Iterator[Any]:
    """SGD with momentum, as something to start from.

    step         is tuned for you, unless you set it in the window.
    rng          is a NumPy generator, seeded for each repeat.
    batch, beta  are yours to rename; set them under Parameters, where beta = [0.5, 0.9] makes a sweep.

    problem.gradient(w, rows)  the mean of those rows' gradients plus l2 * w; it is what counts as work
    problem.value(w, rows)     their mean loss plus the penalty, at the same price
    problem.n, problem.d       the numbers of rows and of weights
    problem.L, .mu, .l2        the smoothness of a row's loss, the convexity and the penalty
    """
    w = problem.start.copy()
    velocity = 0.0
    while True:  # Crescendo stops it when the budget is spent.
        rows = rng.integers(problem.n, size=batch)
        velocity = beta * velocity + problem.gradient(w, rows)
        w -= step * velocity
        yield w  # Each yield ends an iteration.
