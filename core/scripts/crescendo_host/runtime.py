"""Chooses the C++ runtime. A process can have only one, and a conda environment brings its own."""
from __future__ import annotations

import ctypes
import os
import re
import sys


def _version_of(path: str) -> list[int]:
    """From a name such as libstdc++.so.6.0.30."""
    return [int(part) for part in re.findall(r"\d+", os.path.basename(os.path.realpath(path)))]


def load_newer_runtime() -> None:
    """Before NumPy can load the environment's. The newer of the two serves both libcrescendo and the packages."""
    of_program = os.environ.get("CRESCENDO_CXX_RUNTIME")
    of_python = os.path.join(sys.base_prefix, "lib", "libstdc++.so.6")
    if of_program and os.path.exists(of_python) and _version_of(of_python) < _version_of(of_program):
        ctypes.CDLL(of_program, ctypes.RTLD_GLOBAL)
