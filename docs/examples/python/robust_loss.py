"""The pseudo-Huber loss, sqrt(1 + r²) − 1: squared for small residuals, and linear for outliers."""
from typing import Any

import numpy as np

convex = True  # Lets Crescendo certify F*.


def loss(w: Any, X: Any, y: Any) -> tuple[float, Any]:
    residuals = X @ w - y
    roots = np.hypot(1, residuals)
    return (roots - 1).sum(), X.T @ (residuals / roots)
