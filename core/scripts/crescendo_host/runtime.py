"""Chooses the C++ runtime. A process can have only one, but a conda environment and the wheel each bring their own."""
from __future__ import annotations

import ctypes
import mmap
import os
import re
import sys
import sysconfig


def _version_of(path: str) -> int:
    """The newest symbol version that it defines, such as 30 for GLIBCXX_3.4.30. Its name need not tell."""
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as contents:
        return max(map(int, re.findall(rb"GLIBCXX_3\.4\.(\d+)", contents)), default=0)


def _runtime_of_python() -> str | None:
    folders = (f"{sys.base_prefix}/lib", f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}", "/usr/lib64")
    paths = (f"{folder}/libstdc++.so.6" for folder in folders)
    return next((path for path in paths if os.path.exists(path)), None)


def load_newer_runtime() -> None:
    """Before NumPy or libcrescendo can load their own. The newer of the two serves both."""
    runtimes = [path for path in (_runtime_of_python(), os.environ.get("CRESCENDO_CXX_RUNTIME")) if path]
    if len({os.path.realpath(path) for path in runtimes}) > 1:
        ctypes.CDLL(max(runtimes, key=_version_of), ctypes.RTLD_GLOBAL)
