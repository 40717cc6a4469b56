"""Trains and measures a script's PyTorch model, for torch_problem.cpp and torch_engine.cpp."""
from __future__ import annotations

import time
from typing import Any

import numpy as np
import torch

from .library import Array, Library
from .script import Fields, Misuse, Reply, Script, seed_globally
from .torch_data import DatasetRows, MatrixRows, datasets_of
from .torch_losses import Loss
from .torch_state import State, flattened
from .torch_training import Training

ROWS_MEASURED_AT_ONCE = 256


def _seed_all(seed: int) -> None:
    seed_globally(seed)
    torch.manual_seed(seed)


def _seed_in(request: Fields) -> int:
    """Small enough to be an entry of the weights."""
    return int(request["seed"]) % 2**31


def _tensor_of_rows(payload: bytes, offset: int) -> Any:
    return torch.from_numpy(np.frombuffer(payload, np.uint32, offset=offset).astype(np.int64))


def _is_compiled(layer: Any) -> bool:
    """By TorchScript, which allows no hooks."""
    return type(layer).__module__.startswith("torch.jit")


class TorchHost:
    def __init__(self, script: Script, library: Library | None, facts: Fields) -> None:
        torch.manual_seed(0)
        self._script, self._facts = script.load("model", 0), facts
        self._loss = Loss(facts, getattr(self._script, "loss", None))
        self._training: Training | None = None
        try:
            self._device = torch.zeros(1, device=facts["device"]).device
        except (RuntimeError, AssertionError, ImportError) as error:
            raise Misuse(f"the device {facts['device']} cannot be used: {str(error).splitlines()[0]}") from None
        self._sources: list[MatrixRows | DatasetRows] = []
        datasets = datasets_of(self._script) if library is None else []
        like = next(self._new_module(0).parameters())
        for test in (False, True):
            self._sources.append(MatrixRows(library.rows(test)[0], like) if library is not None
                                 else DatasetRows(datasets, facts["items"][test], like))
        kind = torch.long if facts["outputs"] > 1 else like.dtype
        self._targets = [torch.tensor(part, dtype=torch.float64).to(kind).to(like.device) for part in facts["targets"]]
        self._make(0)

    def describe(self, request: Fields, payload: bytes) -> Reply:
        self._make(0)
        with torch.no_grad():
            self._loss.check(*self._scores_and_labels(torch.zeros(2, dtype=torch.long)))
        last = len(self._targets[0]) - 1
        curvatures = [self._curvature(torch.tensor([row])) for row in (0, last // 2, last)]
        return {"penalised": sum(tensor.numel() for tensor in self._state.penalised), "L": max(curvatures),
                "multiplications": self._multiplications(),
                "unused_data": "items" not in self._facts and callable(getattr(self._script, "data", None))
                }, self._state.vector().tobytes()

    def curvature(self, request: Fields, payload: bytes) -> Reply:
        self._make(0)
        return {"L": self._curvature(torch.randperm(len(self._targets[0]))[:ROWS_MEASURED_AT_ONCE])}, b""

    def start(self, request: Fields, payload: bytes) -> Reply:
        self._make(_seed_in(request))
        return {}, self._state.vector().tobytes()

    def begin(self, request: Fields, payload: bytes) -> Reply:
        self._make(_seed_in(request))
        self._training = Training(self._state, self._mean_loss, request, self._script)
        return {}, b""

    def train(self, request: Fields, payload: bytes) -> Reply:
        """From each step's number of rows and its size, and then the rows."""
        assert self._training is not None, "begin comes first"
        clock = time.process_time if self._device.type == "cpu" else time.perf_counter
        began = clock()
        plan = np.frombuffer(payload, count=2 * int(request["steps"]))
        batches = _tensor_of_rows(payload, plan.nbytes).split(plan[::2].astype(int).tolist())
        for rows, size in zip(batches, plan[1::2].tolist()):
            self._training.step(rows, size)
        self._state.trained[0].detach().reshape(-1)[0].item()  # Waits for the device.
        return {"seconds": clock() - began}, b""

    def weights(self, request: Fields, payload: bytes) -> Reply:
        assert self._training is not None, "begin comes first"
        return {}, self._training.weights(request["reported"]).tobytes()

    def score(self, request: Fields, payload: bytes) -> Reply:
        """The loss of each row, and then the number of errors."""
        self._restore(np.frombuffer(payload))
        targets, losses, errors = self._targets[request["test"]], [], 0
        with torch.no_grad():
            for rows in torch.split(torch.arange(len(targets)), ROWS_MEASURED_AT_ONCE):
                scores, labels = self._scores_and_labels(rows, request["test"])
                losses.append(self._loss.of_rows(scores, labels))
                errors += self._loss.errors(scores, targets[rows])
        return {}, np.append(flattened(losses), errors).tobytes()

    def add(self, request: Fields, payload: bytes) -> Reply:
        """As LossHost.add."""
        began = time.process_time()
        w = np.frombuffer(payload, count=int(request["weights"]))
        self._restore(w)
        sums = np.zeros(w.size + 2)
        for rows in _tensor_of_rows(payload, w.nbytes).split(1 if request["norms"] else ROWS_MEASURED_AT_ONCE):
            loss = self._mean_loss(rows) * len(rows)
            gradient = flattened(self._gradient_of(loss))
            sums[:gradient.size] += gradient
            sums[-2:] += loss.item(), gradient @ gradient
        return {"seconds": time.process_time() - began}, sums.tobytes()

    def _new_module(self, seed: int) -> Any:
        _seed_all(seed)
        module = self._script.model(int(self._facts["features"]), int(self._facts["outputs"]))
        if not isinstance(module, torch.nn.Module) or not any(tensor.requires_grad for tensor in module.parameters()):
            raise Misuse("model must return a torch.nn.Module that has parameters to train")
        return module.to(self._device).eval()

    def _make(self, seed: int) -> None:
        self._training = None
        module = self._new_module(seed)
        with torch.no_grad():
            module(self._sources[0].take(torch.zeros(1, dtype=torch.long))[0])  # Lazy layers now get their sizes.
        self._state = State(module, seed)

    def _restore(self, w: Array) -> None:
        """The seed matters for whatever a module draws and keeps outside its state."""
        if self._training is not None or w[-1] != self._state.seed:
            self._make(int(w[-1]))
        self._state.set(w)
        _seed_all(0)

    def _scores_and_labels(self, rows: Any, test: bool = False) -> tuple[Any, Any]:
        inputs, own_labels = self._sources[test].take(rows)
        return self._state.module(inputs), self._loss.labels_for(self._targets[test][rows], own_labels)

    def _mean_loss(self, rows: Any) -> Any:
        return self._loss.mean(*self._scores_and_labels(rows))

    def _gradient_of(self, value: Any, **options: Any) -> list[Any]:
        parts = torch.autograd.grad(value, self._state.trained, allow_unused=True, **options)
        return [torch.zeros_like(weight) if part is None else part for weight, part in zip(self._state.trained, parts)]

    def _curvature(self, rows: Any) -> float:
        """The largest of the mean loss, by power iteration; 1 if the module has no second derivatives."""
        try:
            gradient = self._gradient_of(self._mean_loss(rows), create_graph=True)
            product, length = [torch.randn_like(part) for part in gradient], 1.0
            for _ in range(12):
                slope = sum((part * along).sum() for part, along in zip(gradient, product)) / length
                product = self._gradient_of(slope, retain_graph=True)
                length = float(np.linalg.norm(flattened(product)))
        except RuntimeError:
            return 1.0
        return length if 0 < length < np.inf else 1.0

    def _multiplications(self) -> int:
        """For one row. A layer uses a row of its weights for each of its outputs."""
        counts = []

        def count(layer: Any, inputs: Any, output: Any) -> None:
            weight = getattr(layer, "weight", None)
            if isinstance(weight, torch.Tensor) and weight.dim() > 1 and isinstance(output, torch.Tensor):
                counts.append(output.numel() * weight[0].numel())
        layers = [layer for layer in self._state.module.modules() if not _is_compiled(layer)]
        hooks = [layer.register_forward_hook(count) for layer in layers]
        self._scores_and_labels(torch.zeros(1, dtype=torch.long))
        for hook in hooks:
            hook.remove()
        return int(max(sum(counts), sum(tensor.numel() for tensor in self._state.trained)))
