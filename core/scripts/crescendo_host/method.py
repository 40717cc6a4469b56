"""Runs a script's `method` up to the limits that the program sets."""
from __future__ import annotations

import functools
import inspect
import time
import traceback
from typing import Any

import numpy as np

from .library import Library
from .meter import Iteration, Meter
from .problem import Problem
from .script import Fields, Misuse, Reply, Script, with_integers

SLICE_SECONDS = 0.01
MOST_IDLE_YIELDS = 10_000
LEAST_COMPILING_SECONDS = 0.05


@functools.cache
def _say_once(text: str) -> None:
    print(text)


class Run:
    """One iteration ahead of what it reports, so that the program knows the next one's cost before it takes it."""

    def __init__(self, function: Any, problem: Problem, meter: Meter, request: Fields) -> None:
        arguments = (problem, request["step"], np.random.default_rng(int(request["seed"])))
        parameters = with_integers(request["parameters"])
        try:
            inspect.signature(function).bind(*arguments, **parameters)
        except TypeError as error:
            raise Misuse(f"method(problem, step, rng, ...) does not fit its parameters: {error}") from None
        self._meter, self._timeout = meter, request["timeout"]
        self._taken, self._ahead = problem.start.copy(), problem.start.copy()
        self._rows, self._step, self._latest = problem.n, request["step"], Iteration()
        self._iterations = self._gradients = self._idle_yields = 0
        self._seconds = self._idle_since = 0.0
        self._ending: BaseException | None = None
        self._stop = ""
        meter.reset()
        self._iterates = function(*arguments, **parameters)
        if not hasattr(self._iterates, "__next__"):
            raise Misuse("method must yield its weights after each iteration, and this one returns")
        self._look_ahead()

    def advance(self, limit: Fields) -> None:
        gradients, iterations, strict = limit["gradients"], limit["iterations"], limit["strict"]
        meter, deadline = self._meter, time.perf_counter() + SLICE_SECONDS
        meter.since = time.process_time()
        while self._gradients < gradients and self._iterations < iterations:
            if self._ending is not None:
                self._end(self._ending)
                break
            if strict and meter.gradients > gradients:
                break
            self._taken, self._ahead = self._ahead, self._taken
            self._latest = meter.end_iteration()
            if "step" in self._latest.reported:
                self._step = np.nan  # The given one is then no longer true of iterations without a report.
            self._gradients, self._seconds = meter.gradients, meter.seconds
            self._iterations += 1
            self._look_ahead()
            if self._iterations == 1:
                self._discount_first_call()
            if time.perf_counter() > deadline:
                break

    def state(self) -> Reply:
        upcoming = self._meter.gradients if self._ending is None else self._gradients
        values = {"batch": self._latest.batch(self._rows), "step": self._step} if self._iterations else {}
        values.update(self._latest.reported)
        fields = {"iterations": self._iterations, "gradients": self._gradients, "seconds": self._seconds,
                  "upcoming": upcoming, "stop": self._stop, "names": list(values)}
        return fields, self._taken.tobytes() + np.array(list(values.values()), float).tobytes()

    def close(self) -> None:
        """Runs the generator's finally blocks. The run's results stand, whatever those do."""
        try:
            getattr(self._iterates, "close", lambda: None)()
        except Exception:
            traceback.print_exc()

    def _look_ahead(self) -> None:
        """What goes wrong here counts only if the budget reaches that far."""
        meter = self._meter
        try:
            w = next(self._iterates)
            if getattr(w, "shape", None) != self._ahead.shape and np.shape(w) != self._ahead.shape:
                found = "nothing" if w is None else f"weights of shape {np.shape(w)}"
                raise self._misuse(f"yields {found}, and the problem has {self._ahead.size} weights")
            self._ahead[:] = w
            if meter.gradients > self._gradients:
                self._idle_yields = 0
            else:
                self._note_idle_yield()
        except BaseException as ending:
            self._ending = ending
        now = time.process_time()
        meter.seconds += now - meter.since
        meter.since = now

    def _discount_first_call(self) -> None:
        """A first iteration that is far slower than the second has compiled something, and gets the second's rate."""
        meter = self._meter
        work, seconds = meter.gradients - self._gradients, meter.seconds - self._seconds
        if self._ending is not None or work <= 0 or seconds < 0:
            return
        usual = seconds * max(self._gradients / work, 1)
        excess = self._seconds - usual
        if excess > max(LEAST_COMPILING_SECONDS, 10 * usual):
            self._seconds -= excess
            meter.seconds -= excess
            _say_once("note: a script's first iteration was far slower than its second. The excess is taken for "
                      "compiling, and is left out of its seconds.")

    def _note_idle_yield(self) -> None:
        if self._meter.gradients < self._gradients:
            raise self._misuse("yields after less work than before start_over()")
        if self._idle_yields == 0:
            self._idle_since = time.perf_counter()
        self._idle_yields += 1
        if self._idle_yields > MOST_IDLE_YIELDS or time.perf_counter() - self._idle_since > self._timeout:
            raise self._misuse("keeps yielding without doing work; call problem.gradient, or problem.count")

    def _misuse(self, message: str) -> Misuse:
        return Misuse(message, getattr(getattr(self._iterates, "gi_frame", None), "f_lineno", None))

    def _end(self, ending: BaseException) -> None:
        """Tuning tries steps that are too large on purpose, and what those cause is no fault of the script."""
        if isinstance(ending, StopIteration):
            self._stop = "stalled"
        elif isinstance(ending, OverflowError) or not np.isfinite(self._taken @ self._taken):
            self._stop = "diverged"
        else:
            raise ending


class MethodHost:
    def __init__(self, script: Script, library: Library) -> None:
        self._script, self._library = script, library
        self._run: Run | None = None

    def close(self) -> None:
        if self._run is not None:
            self._run.close()
        self._run = None

    def start(self, request: Fields, payload: bytes) -> Reply:
        self.close()
        function = self._script.load("method", int(request["seed"])).method
        meter = Meter()
        problem = Problem(self._library, request["problem"], np.frombuffer(payload).copy(), meter)
        self._run = Run(function, problem, meter, request)
        return self._run.state()

    def advance(self, request: Fields, payload: bytes) -> Reply:
        assert self._run is not None, "start comes first"
        self._run.advance(request)
        return self._run.state()
