"""Compare stochastic optimisers on NumPy or SciPy arrays, with the crescendo program.

    result = crescendo.compare(X, y)
    print(result.answer)
"""
from . import torch as torch  # noqa: F401; it is not in __all__, where it would hide PyTorch.
from ._experiments import advise, compare, logs, run
from ._program import Error
from ._result import Result

__all__ = ["Error", "Result", "advise", "compare", "logs", "run"]
