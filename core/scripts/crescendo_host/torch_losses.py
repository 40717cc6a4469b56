"""The losses of core/problems/losses in PyTorch, or the script's own."""
from __future__ import annotations

from collections.abc import Callable
from typing import Any

import torch
from torch.nn import functional

from .script import Fields, Misuse


class Loss:
    def __init__(self, facts: Fields, own: Any) -> None:
        self._own, self._outputs, self.classifies = own, int(facts["outputs"]), facts["classifies"]
        self.has_signs = self.classifies and self._outputs == 1
        losses: dict[str, Callable[[Any, Any], Any]] = {
            "logistic": lambda z, b: functional.softplus(-b * z),
            "multinomial": lambda z, b: functional.cross_entropy(z, b, reduction="none"),
            "squared": lambda z, b: (z - b) ** 2 / 2,
            "huber": lambda z, b: functional.huber_loss(z, b, reduction="none", delta=facts["delta"]),
            "squared-hinge": lambda z, b: functional.relu(1 - b * z) ** 2 / 2}
        self._of_rows = losses[facts["loss"]]

    def labels_for(self, targets: Any, of_dataset: Any) -> Any:
        """The script's own loss gets its Dataset's labels, or else classes from 0."""
        if self._own is None:
            return targets
        if of_dataset is not None:
            return of_dataset
        return (targets > 0).long() if self.has_signs else targets

    def mean(self, scores: Any, labels: Any) -> Any:
        return (self.of_rows(scores, labels) if self._own is None else self._own(scores, labels)).mean()

    def of_rows(self, scores: Any, labels: Any) -> Any:
        if self._own is not None:
            return torch.stack([self.mean(scores[i:i + 1], labels[i:i + 1]) for i in range(len(scores))])
        return self._of_rows(scores.reshape(-1) if self._outputs == 1 else scores, labels)

    def errors(self, scores: Any, targets: Any) -> int:
        if not self.classifies:
            return 0
        if scores.numel() == len(targets):
            return int((~(targets * scores.reshape(-1) > 0)).sum())
        return int((scores.argmax(1) != (targets > 0 if self.has_signs else targets)).sum())

    def check(self, scores: Any, labels: Any) -> None:
        """On the same row twice."""
        if not isinstance(scores, torch.Tensor):
            raise Misuse(f"the module must return a tensor of scores, not a {type(scores).__name__}")
        fits = scores.shape == (2, self._outputs) or (scores.shape == (2,) and self._outputs == 1)
        if self._own is None and not fits:
            raise Misuse(f"the module gives scores of shape {tuple(scores.shape)} for 2 rows, and the loss takes "
                         f"{self._outputs} for each, which model() gets as outputs")
        once, twice = float(self.mean(scores[:1], labels[:1])), float(self.mean(scores, labels))
        if abs(twice - once) > 0.25 * abs(once):
            raise Misuse("loss must return the mean over the rows, or one number for each, and not their sum")
