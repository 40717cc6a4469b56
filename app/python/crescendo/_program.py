"""Calling the crescendo program."""
from __future__ import annotations

import json
import numbers
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np

PathLike = Union[str, "os.PathLike[str]"]


class Error(Exception):
    """What the program refused or failed to do, in its own words."""

    result: Any = None
    """If only some runs failed, the Result with all the others."""


def command(*arguments: PathLike) -> list[str]:
    in_wheel = os.path.join(os.path.dirname(__file__), "native", "bin", "crescendo")
    program = shutil.which(os.environ.get("CRESCENDO_PROGRAM", in_wheel if os.path.exists(in_wheel) else "crescendo"))
    if program is None:
        raise Error("the crescendo program is not on the path; install it, or name it in CRESCENDO_PROGRAM")
    return [program, *(os.fspath(argument) for argument in arguments)]


def environment(sends_functions: bool = False) -> dict[str, str]:
    """Scripts run in this interpreter, which has their author's packages. Functions can run in no other."""
    own = {"CRESCENDO_PYTHON": sys.executable}
    return {**os.environ, **own} if sends_functions else {**own, **os.environ}


def call(*arguments: PathLike, sends_functions: bool = False) -> str:
    """Gives what the program said on standard error: its choices and warnings, and what scripts printed."""
    done = subprocess.run(command(*arguments), env=environment(sends_functions), stdin=subprocess.DEVNULL,
                          capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode != 0:
        message = done.stderr[max(done.stderr.find("crescendo: "), 0):].removeprefix("crescendo: ").strip()
        raise Error(message or f"the program ended with status {done.returncode}")
    return done.stderr


def advice_for_python(warning: str) -> str:
    """With a final "--set repeats=20" put as "settings={'repeats': 20}"."""
    options = re.search(r"(?<= with)( --set ([\w=.-]|'[^']*'|\\')+)+$", warning)
    if options is None:
        return warning
    settings = {}
    for setting in shlex.split(options[0])[1::2]:
        key, _, text = setting.partition("=")
        try:
            settings[key] = json.loads(text)
        except ValueError:
            settings[key] = text
    return f"{warning[:options.start()]} settings={settings!r}"


def toml(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml(key)} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, (Sequence, np.ndarray)):
        return "[" + ", ".join(map(toml, value)) + "]"
    raise TypeError(f"a setting cannot be {value!r}")
