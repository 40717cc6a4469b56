"""A module's state as one vector, in the order that core/problems/models/torch_problem.h describes."""
from __future__ import annotations

from typing import Any

import numpy as np
import torch

from .library import Array


def _is_bias(name: str) -> bool:
    return "bias" in name.rpartition(".")[2].split("_")


def flattened(tensors: list[Any]) -> Array:
    return np.asarray(torch.cat([tensor.detach().reshape(-1).cpu().double() for tensor in tensors]).numpy())


class State:
    def __init__(self, module: Any, seed: int) -> None:
        self.module, self.seed = module, seed
        trained = {name: tensor for name, tensor in module.named_parameters() if tensor.requires_grad}
        self.penalised = [tensor for name, tensor in trained.items() if not _is_bias(name)]
        self.biases = [tensor for name, tensor in trained.items() if _is_bias(name)]
        self.trained = self.penalised + self.biases

    def named(self) -> dict[str, Any]:
        """Buffers are looked up each time, since a module may replace one."""
        parameters = list(self.module.named_parameters())
        parameters.sort(key=lambda named: (not named[1].requires_grad, _is_bias(named[0])))
        return dict([*parameters, *self.module.named_buffers()])

    def vector(self) -> Array:
        return np.append(flattened(list(self.named().values())), self.seed)

    def set(self, w: Array) -> None:
        tensors = list(self.named().values())
        with torch.no_grad():
            for tensor, part in zip(tensors, torch.split(torch.tensor(w[:-1]), [one.numel() for one in tensors])):
                tensor.copy_(part.view(tensor.shape))
