"""From arrays and keyword arguments to the program's command line."""
from __future__ import annotations

import os
import shutil
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Union

from ._data import write_data
from ._functions import name_of, script_of
from ._program import Error, PathLike, advice_for_python, call, toml
from ._result import Result

Code = Union[PathLike, Callable[..., Any]]
Method = Union[Code, Mapping[str, Any]]


def _script_file(folder: Path, code: Code, name: str) -> Path:
    if not callable(code):
        return Path(code).absolute()
    path = Path(tempfile.mkdtemp(prefix="script-", dir=folder)) / f"{name_of(code)}.py"
    path.write_text(script_of({name: code}), encoding="utf-8")
    return path


def _is_code(value: Any) -> bool:
    return callable(value) or (isinstance(value, (str, os.PathLike)) and os.fspath(value).endswith(".py"))


def _method_option(folder: Path, method: Method) -> str:
    if isinstance(method, str) and not _is_code(method):
        return method
    run = dict(method) if isinstance(method, Mapping) else {"method": method}
    if _is_code(run.get("method")):
        run = {"step": "tune", **run, "method": "python", "script": _script_file(folder, run["method"], "method")}
    return toml(run)


def _result_of(arguments: Callable[[Path], list[PathLike]], settings: Mapping[str, Any],
               out: PathLike | None) -> Result:
    folder = Path(tempfile.mkdtemp(prefix="crescendo-") if out is None else out).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    summary = folder / "summary.json"
    earlier = summary.stat().st_mtime_ns if summary.exists() else None
    try:
        options = [f"--set={key}={toml(value)}" for key, value in settings.items() if value is not None]
        log = call(*arguments(folder), *options, "--out", folder, sends_functions=any(folder.glob("script-*")))
    except BaseException as error:
        if isinstance(error, Error) and summary.exists() and summary.stat().st_mtime_ns != earlier:
            error.result = Result(folder, temporary=out is None)
        elif out is None:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    for line in log.splitlines():
        if line.startswith("warning: "):
            warnings.warn(advice_for_python(line.removeprefix("warning: ")), stacklevel=3)
    return Result(folder, log, temporary=out is None)


def _set_up(folder: Path, X: Any, y: Any, test: Any, methods: Sequence[Method], loss: Code | None,
            given: dict[str, Any]) -> list[PathLike]:
    """The arguments that `crescendo compare` and `crescendo advise` have in common."""
    data = write_data(folder, X, y, test)
    given = {**{f"data.{key}": value for key, value in data.keys.items()}, **given}
    given.setdefault("problem.loss", loss)
    if loss is not None and _is_code(loss):
        given.update({"problem.loss": "python", "problem.script": _script_file(folder, loss, "loss")})
    return [data.path, "--allow-scripts",
            *(f"--method={_method_option(folder, method)}" for method in methods),
            *(f"--set={key}={toml(value)}" for key, value in given.items() if value is not None)]


def compare(X: Any, y: Any = None, methods: Sequence[Method] = (), *, test: Any = None, loss: Code | None = None,
            l2: float | str | None = None, passes: float | None = None, repeats: int | None = None,
            goal: str | None = None, settings: Mapping[str, Any] | None = None, out: PathLike | None = None) -> Result:
    """Sets up and runs the standard comparison, as `crescendo compare` does.

    X is an array or a sparse matrix with the labels in y, or else the path of a data file. A method is a name, a
    function or script, or a dict with the keys of [[run]], whose "method" may be a function or script too. Unless a
    built-in method is named, the standard ones take part. The goal is "good-enough" or "minimum".
    `settings` has any other keys, such as "data.scale".
    The results go to the folder `out`, or to a temporary one that lasts as long as the result.
    """
    if isinstance(methods, str):
        raise TypeError(f"methods is a list, such as [{methods!r}]")
    given = {"problem.l2": l2, "budget.passes": passes, "repeats": repeats, "compare.goal": goal, **(settings or {})}
    return _result_of(lambda folder: ["compare", *_set_up(folder, X, y, test, methods, loss, given)], {}, out)


def advise(X: Any, y: Any = None, *, test: Any = None, update: str | None = None, sgd: Mapping[str, Any] | None = None,
           loss: Code | None = None, l2: float | str | None = None, passes: float | None = None,
           repeats: int | None = None, goal: str | None = None, settings: Mapping[str, Any] | None = None,
           out: PathLike | None = None) -> Result:
    """Finds how large the batch should be and whether it should grow, as `crescendo advise` does.

    `update` is the update rule, and `sgd` has other keys of SGD. The rest is as for compare(). The result's `answer`
    is the advice in words, and its `advice` has the figures.
    """
    keys = {**(sgd or {}), **({"update": update} if update else {})}
    given = {"problem.l2": l2, "budget.passes": passes, "repeats": repeats, "compare.goal": goal, **(settings or {})}
    methods = [keys] if keys else []
    return _result_of(lambda folder: ["advise", *_set_up(folder, X, y, test, methods, loss, given)], {}, out)


def run(experiment: PathLike, *, allow_scripts: bool = False, settings: Mapping[str, Any] | None = None,
        out: PathLike | None = None) -> Result:
    """Runs an experiment file or "study:NAME", as `crescendo run` does."""
    consent = ["--allow-scripts"] if allow_scripts else []
    return _result_of(lambda _: ["run", experiment, *consent], settings or {}, out)
