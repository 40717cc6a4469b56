"""The training loop of one run on a PyTorch model."""
from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable
from typing import Any

import torch

from .library import Array
from .script import Fields, Misuse, with_integers
from .torch_state import State, flattened

MOST_ROWS_AT_ONCE = 4096  # A larger batch goes through the module in parts, so that it fits in memory.


def _class_named(name: str, script: Any) -> Any:
    home, _, own_name = name.rpartition(".")
    try:
        places = [importlib.import_module(home)] if home else [script, torch.optim]
    except ImportError as error:
        raise Misuse(f"the optimizer {name} cannot be imported: {error}") from None
    found = next((getattr(place, own_name) for place in places if hasattr(place, own_name)), None)
    if not isinstance(found, type) or not issubclass(found, torch.optim.Optimizer):
        raise Misuse(f"the optimizer {name} is no subclass of torch.optim.Optimizer")
    return found


def _optimizer_for(state: State, keys: Fields, script: Any) -> Any:
    if "class" in keys:
        arguments = with_integers(keys.get("arguments", {}))
        optimizer = _class_named(keys["class"], script)(state.trained, lr=1e-3, **arguments)
        closure = inspect.signature(optimizer.step).parameters.get("closure")
        if closure is not None and closure.default is closure.empty:
            raise Misuse(f"{keys['class']} evaluates each batch several times, which would not be counted as work")
        return optimizer
    update, momentum = keys["update"], keys.get("momentum", 0)
    if update in ("plain", "momentum", "nesterov"):
        looks_ahead = update == "nesterov" and momentum > 0
        return torch.optim.SGD(state.trained, lr=1e-3, momentum=momentum, nesterov=looks_ahead)
    if update == "adamw":
        groups: list[Fields] = [{"params": state.penalised}, {"params": state.biases, "weight_decay": 0}]
        return torch.optim.AdamW([group for group in groups if group["params"]], weight_decay=keys["weight_decay"])
    return {"adam": torch.optim.Adam, "adagrad": torch.optim.Adagrad}[update](state.trained)


class Training:
    def __init__(self, state: State, mean_loss: Callable[[Any], Any], request: Fields, script: Any) -> None:
        self._state, self._mean_loss, self._l2, self._l1 = state, mean_loss, request["l2"], request["l1"]
        self._optimizer = _optimizer_for(state, request["optimizer"], script)
        self._averages, self._steps = request["average"], 0
        self._means = [torch.zeros_like(tensor) for tensor in state.named().values()] if self._averages else []
        state.module.train()

    def step(self, rows: Any, size: float) -> None:
        self._optimizer.zero_grad(set_to_none=True)
        if len(rows) <= MOST_ROWS_AT_ONCE:
            self._mean_loss(rows).backward()
        else:
            for part in rows.tensor_split(-(-len(rows) // MOST_ROWS_AT_ONCE)):
                (self._mean_loss(part) * (len(part) / len(rows))).backward()
        if self._l2 > 0:
            for weight in self._state.penalised:
                if weight.grad is not None:
                    weight.grad.add_(weight.detach(), alpha=self._l2)
        for group in self._optimizer.param_groups:
            group["lr"] = size
        self._optimizer.step()
        self._steps += 1
        if self._l1 > 0:
            for weight in self._state.penalised:
                weight.detach().copy_(torch.nn.functional.softshrink(weight.detach(), size * self._l1))
        if self._averages:
            self._add_to_means()

    def weights(self, as_reported: bool) -> Array:
        w = self._state.vector()
        if as_reported and self._averages and self._steps > 0:
            w[:-1] = flattened(self._means)
        return w

    def _add_to_means(self) -> None:
        for mean, tensor in zip(self._means, self._state.named().values()):
            if tensor.is_floating_point():
                mean.lerp_(tensor.detach(), 1 / self._steps)
            else:
                mean.copy_(tensor)
