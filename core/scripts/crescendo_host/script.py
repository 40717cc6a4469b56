"""Loading a user's script, and saying where in it something went wrong."""
from __future__ import annotations

import contextlib
import gc
import hashlib
import io
import linecache
import os
import random
import sys
import traceback
import types
from importlib.machinery import SourceFileLoader
from typing import Any

import numpy as np

Fields = dict[str, Any]
Reply = tuple[Fields, bytes]
MODULE = f"{__package__}.user_script"


class Misuse(Exception):
    """The script breaks a rule of the interface, at that line if it is known."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def with_integers(value: Any) -> Any:
    """An experiment has one kind of number, but a batch size of 10.0 would be refused by NumPy."""
    if isinstance(value, dict):
        return {key: with_integers(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def _flush_open_files() -> None:
    """The collector may close a file before the buffer above it, which would lose what that holds."""
    for one in gc.get_objects():
        if type(one) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            with contextlib.suppress(OSError, ValueError):
                one.flush()


def seed_globally(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)


class Script:
    """The text that the program has read and its user has allowed; the file itself may since have changed."""

    def __init__(self, path: str, source: bytes) -> None:
        self.path, self._source = path, source
        linecache.cache[path] = (len(source), None, source.decode(errors="replace").splitlines(True), path)
        sys.path.insert(0, os.path.dirname(path))
        os.environ.update(CRESCENDO_SCRIPT=path, CRESCENDO_SCRIPT_SHA256=hashlib.sha256(source).hexdigest())
        gc.freeze()  # What is here by now stays, and collections between runs need not look at it.

    def load(self, needed: str, seed: int) -> Any:
        """A fresh module, so that no run depends on those that this process made before."""
        self.unload()
        seed_globally(seed)
        module = sys.modules[MODULE] = types.ModuleType(MODULE)
        module.__file__ = self.path
        exec(compile(self._source, self.path, "exec", dont_inherit=True), module.__dict__)
        if not callable(getattr(module, needed, None)):
            raise Misuse(f"defines no function named {needed}")
        return module

    def unload(self) -> None:
        """Forgets the script and the modules from its folder, with their state, their arrays and their open files."""
        names = [name for name, module in list(sys.modules.items()) if self._is_own(name, module)]
        for name in names:
            del sys.modules[name]
        if names:
            _flush_open_files()
            gc.collect()  # A module and its functions refer to each other.

    def _is_own(self, name: str, module: Any) -> bool:
        if name == MODULE:
            return True
        # A compiled module cannot be loaded twice, so it stays.
        top = name.partition(".")[0]
        loader = getattr(getattr(module, "__spec__", None), "loader", None)
        stem = os.path.join(os.path.dirname(self.path), top)
        return (isinstance(loader, SourceFileLoader) and top != __package__
                and (loader.path == stem + ".py" or loader.path.startswith(stem + os.sep)))

    def describe(self, error: BaseException) -> str:
        """The file, the line and the cause, and then the traceback without this package's frames."""
        here = os.path.dirname(__file__)
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(here)]
        lines = [frame.lineno for frame in frames if frame.filename == self.path]
        cause = traceback.format_exception_only(type(error), error)[-1].strip()
        if isinstance(error, SyntaxError) and error.filename == self.path:
            lines.append(error.lineno)
        if isinstance(error, Misuse):
            cause, lines = str(error), lines or [error.line]
        place = os.path.basename(self.path) + (f", line {lines[-1]}" if lines and lines[-1] else "")
        trace = "".join(traceback.format_list(frames[-8:])).rstrip()
        return f"in {place}: {cause}" + (f"\nTraceback, most recent call last:\n{trace}" if trace else "")
