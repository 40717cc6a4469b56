"""The model that `--save-model` writes, ready to predict."""
from __future__ import annotations

import runpy
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._features import scaled_features
from ._program import Error

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Origin(NamedTuple):
    """What the caller of compare() knows about a model, and its file does not."""

    make_module: Callable[..., Any] | Path | None = None
    """The function or the script of a PyTorch model."""
    labels: Mapping[str, Any] = {}
    """The classes as they were given, by their texts."""


class Model:
    def __init__(self, saved: dict[str, Any], origin: Origin) -> None:
        self._saved, self._make_module = saved, origin.make_module
        self._w = np.array(saved["weights"], float)
        self._features, self._outputs = len(saved["scaled_means"]), saved["outputs"]
        self._classes = np.array([origin.labels.get(name, name) if saved["text_labels"] else float(name)
                                  for name in saved["classes"]])
        if self._classes.dtype == float and (self._classes % 1 == 0).all():
            self._classes = self._classes.astype(int)

    def weights(self) -> dict[str, Any]:
        kind = self._saved["model"]
        if kind == "torch":
            return dict(self._module.state_dict())
        if kind == "network":
            return dict(zip(("hidden.weight", "output.weight", "hidden.bias", "output.bias"), self._layers()))
        return self._linear_weights() if kind == "linear" else {"w": self._w}

    def predict(self, rows: Any) -> NDArray[Any]:
        scores = self._scores(rows)
        if self._classes.size == 0:
            return scores[:, 0] if scores.shape[1] == 1 else scores
        return np.asarray(self._classes[scores.argmax(axis=1) if scores.shape[1] > 1 else 1 * (scores[:, 0] > 0)])

    def _scores(self, rows: Any) -> NDArray[Any]:
        kind = self._saved["model"]
        X = rows if self._saved["source"] == "script" else scaled_features(rows, self._saved)
        if kind == "linear":
            weights, intercept = self._weights_and_intercept()
            return np.asarray(X @ weights + intercept)
        if kind == "network":
            hidden, output, hidden_bias, output_bias = self._layers()
            return np.asarray(np.tanh(X @ hidden + hidden_bias) @ output + output_bias)
        if kind == "torch":
            return self._scores_of_module(X)
        raise Error("a loss in Python does not say how its weights predict; they are in the result's model")

    def _weights_and_intercept(self) -> tuple[NDArray[Any], NDArray[Any]]:
        table = self._w.reshape(-1, self._outputs)
        return table[:self._features], table[self._features:].sum(axis=0)

    def _linear_weights(self) -> dict[str, Any]:
        """In the units of the data: one number for each feature, or one for each class."""
        saved = self._saved
        weights, intercept = self._weights_and_intercept()
        weights = weights / np.reshape(saved["divisors"] or 1, (-1, 1))
        offset = intercept - (np.reshape(saved["centres"] or 0, (-1, 1)) * weights).sum(axis=0)
        names = saved["feature_names"] or [str(j + saved["first_feature"]) for j in range(self._features)]
        return {name: row if self._outputs > 1 else float(row[0])
                for name, row in zip([*names, "(offset)"], [*weights, offset])}

    def _layers(self) -> list[NDArray[Any]]:
        features, outputs = self._features, self._outputs
        hidden = (self._w.size - outputs) // (features + outputs + 1)
        first, second, *biases = np.split(self._w, np.cumsum([features * hidden, hidden * outputs, hidden]))
        return [first.reshape(features, hidden), second.reshape(hidden, outputs), *biases]

    @cached_property
    def _module(self) -> Any:
        import torch
        if self._make_module is None:
            raise Error("a PyTorch model can be made again only by the result that compare() or advise() returns")
        make = self._make_module if callable(self._make_module) else runpy.run_path(str(self._make_module))["model"]
        with torch.random.fork_rng([]):
            torch.manual_seed(int(self._w[-1]))
            module = make(self._features, self._outputs).eval()
        if any(map(torch.nn.parameter.is_lazy, module.parameters())):
            module(torch.zeros(1, self._features))

        def place(named: tuple[str, Any]) -> tuple[bool, bool]:  # As in crescendo_host/torch_state.py.
            return not named[1].requires_grad, "bias" in named[0].rpartition(".")[2].split("_")
        tensors = [tensor for _, tensor in sorted(module.named_parameters(), key=place)] + list(module.buffers())
        for tensor, part in zip(tensors, torch.split(torch.tensor(self._w[:-1]), [one.numel() for one in tensors])):
            tensor.detach().copy_(part.view(tensor.shape))
        return module

    def _scores_of_module(self, X: Any) -> NDArray[Any]:
        import torch
        like, parts = next(self._module.parameters()), []
        for start in range(0, np.shape(X)[0], 1024):
            part = X[start:start + 1024]
            inputs = torch.as_tensor(part.toarray() if hasattr(part, "tocsr") else part)
            with torch.no_grad():
                scores = self._module(inputs.to(like.device, like.dtype if inputs.is_floating_point() else None))
            parts.append(scores.reshape(len(inputs), -1).cpu().double().numpy())
        return np.concatenate(parts)
