"""Turning a function into a script, since scripts run in a process of their own."""
from __future__ import annotations

import ast
import dis
import inspect
import pickle
import textwrap
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any


def _globals_read_by(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_read_by(inner)


def _bare_source(function: Callable[..., Any]) -> str:
    """Its definition, with the defaults and annotations left for others to fill, as they may name anything."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, SyntaxError):
        definition = ast.Pass()
    if not isinstance(definition, ast.FunctionDef) or definition.decorator_list:
        raise TypeError(f"{function!r} must be a plain def whose source is at hand; or pass the path of a script")
    definition.args.defaults = []
    definition.args.kw_defaults = [None] * len(definition.args.kwonlyargs)
    return ast.unparse(definition)


class _Writer:
    def __init__(self, module: str) -> None:
        self.module = module
        self.lines = ["from __future__ import annotations", "import importlib as _importlib, pickle as _pickle"]
        self.known: dict[str, Any] = {}

    def define(self, name: str, value: Any) -> None:
        if name in self.known:
            if self.known[name] is not value:
                raise TypeError(f"{name} means two things in the functions used; rename one, or pass a script")
            return
        self.known[name] = value
        if inspect.ismodule(value):
            self.lines.append(f"{name} = _importlib.import_module({value.__name__!r})")
        elif inspect.isfunction(value) and value.__module__ == self.module:
            self._define_function(name, value)
        else:
            self.lines.append(f"{name} = _pickle.loads({pickle.dumps(value)!r})")

    def _define_function(self, name: str, function: Any) -> None:
        if name != function.__name__:
            self.define(function.__name__, function)
            self.lines.append(f"{name} = {function.__name__}")
            return
        self.lines.append(_bare_source(function))
        defaults = pickle.dumps((function.__defaults__, function.__kwdefaults__))
        self.lines.append(f"{name}.__defaults__, {name}.__kwdefaults__ = _pickle.loads({defaults!r})")
        for used in _globals_read_by(function.__code__):
            if used in function.__globals__:
                self.define(used, function.__globals__[used])
        for used, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
            self.define(used, cell.cell_contents)


def script_of(function: Callable[..., Any], name: str) -> str:
    """A script that defines the function under that name, with the modules, helpers and values that it uses."""
    writer = _Writer(function.__module__)
    writer.define(name, function)
    return "\n\n".join(writer.lines) + "\n"
