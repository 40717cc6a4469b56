"""A small convolutional network for square grey images, which come as rows of pixels."""
import math
from typing import Any

from torch import nn


def model(features: int, outputs: int) -> Any:
    side = math.isqrt(features)
    return nn.Sequential(
        nn.Unflatten(1, (1, side, side)),
        nn.Conv2d(1, 8, 3, stride=2, padding=1), nn.ReLU(),
        nn.Conv2d(8, 16, 3, stride=2, padding=1), nn.ReLU(),
        nn.Flatten(), nn.LazyLinear(outputs))
