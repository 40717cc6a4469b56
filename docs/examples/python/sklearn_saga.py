"""scikit-learn's SAGA as a rival, on two classes with the logistic loss."""
import itertools
import warnings
from typing import Any, Iterator

import numpy as np
from sklearn.linear_model import LogisticRegression


def method(problem: Any, step: float, rng: Any) -> Iterator[Any]:
    if problem.loss != "logistic" or problem.l1 > 0:
        raise ValueError("this rival needs the logistic loss, without l1")
    warnings.simplefilter("ignore")  # It warns at each stop short of convergence.
    model = LogisticRegression(solver="saga", C=1 / (problem.n * problem.l2), fit_intercept=problem.intercept,
                               tol=0, random_state=rng.integers(2**31))
    for passes in itertools.count(1):
        # A warm start would lose the table of gradients, so each point is a fit of its own.
        problem.start_over()
        model.set_params(max_iter=passes).fit(problem.X, problem.y)
        problem.count(passes * problem.n)
        yield np.append(model.coef_, model.intercept_)[:problem.d]
