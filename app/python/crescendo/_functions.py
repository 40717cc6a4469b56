"""Turning functions into a script, since scripts run in a process of their own."""
from __future__ import annotations

import functools
import os
import re
import site
import sys
import sysconfig
from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any


def _cloudpickle() -> Any:
    try:
        import cloudpickle
    except ImportError:
        try:
            from joblib.externals import cloudpickle as of_joblib
        except ImportError:
            raise TypeError("a function needs the package cloudpickle; install it, or pass a script's path") from None
        return of_joblib
    return cloudpickle


def _unwrapped(function: Callable[..., Any]) -> Callable[..., Any]:
    return _unwrapped(function.func) if isinstance(function, functools.partial) else function


def name_of(function: Callable[..., Any]) -> str:
    """Fit to be that of a file."""
    inner = _unwrapped(function)
    return re.sub(r"\W", "", getattr(inner, "__name__", type(inner).__name__)) or "function"


def _own_modules() -> dict[str, ModuleType]:
    """Those that have been imported and are no part of an installation, by their files."""
    folders = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages(),
               os.path.dirname(__file__))
    installed = tuple(os.path.join(folder, "") for folder in folders)
    files = ((vars(module).get("__file__"), module) for module in list(sys.modules.values())
             if issubclass(type(module), ModuleType))
    return {file: module for file, module in files
            if isinstance(file, str) and not file.startswith(installed) and os.path.isfile(file)}


def _pickled(function: Callable[..., Any], own_modules: list[ModuleType]) -> bytes:
    """What the function's own module defines goes along as it is now, so that module need not run again."""
    cloudpickle = _cloudpickle()
    home = sys.modules.get(getattr(_unwrapped(function), "__module__", ""))
    registered = cloudpickle.list_registry_pickle_by_value()
    by_value = home is not None and home in own_modules and home.__name__ not in registered
    if by_value:
        cloudpickle.register_pickle_by_value(home)
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise TypeError(f"{name_of(function)} uses something that cannot go to another process: {error}") from error
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(home)


def script_of(functions: Mapping[str, Callable[..., Any]]) -> str:
    """A script for this interpreter that defines the functions under those names, with all that they use."""
    own = _own_modules()
    # Stored results are keyed by the script's text, which must therefore change with any module that it may import.
    versions = sorted((file, os.stat(file).st_mtime_ns) for file in own if own[file].__name__ != "__main__")
    lines = ["import pickle as _pickle, sys as _sys",
             f"_sys.path[:0] = [folder for folder in {[os.path.abspath(folder) for folder in sys.path]!r} "
             "if folder not in _sys.path]",
             f"_versions = {versions!r}"]
    lines += [f"{name} = _pickle.loads({_pickled(code, list(own.values()))!r})" for name, code in functions.items()]
    return "\n".join(lines) + "\n"
