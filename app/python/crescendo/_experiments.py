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
from ._model import Origin
from ._program import Error, PathLike, advice_for_python, call, toml
from ._result import MODEL_FILE, Result

Code = Union[PathLike, Callable[..., Any]]
Method = Union[Code, Mapping[str, Any]]
Command = tuple[list[PathLike], Origin]


def _script_file(folder: Path, code: Code, name: str, **others: Callable[..., Any]) -> Path:
    if not callable(code):
        return Path(code).absolute()
    path = Path(tempfile.mkdtemp(prefix="script-", dir=folder)) / f"{name_of(code)}.py"
    path.write_text(script_of({name: code, **others}), encoding="utf-8")
    return path


def _is_code(value: Any) -> bool:
    return callable(value) or (isinstance(value, (str, os.PathLike)) and os.fspath(value).endswith(".py"))


def _method_option(folder: Path, method: Method) -> str:
    if isinstance(method, str) and not _is_code(method):
        return method
    run = dict(method) if isinstance(method, Mapping) else {"method": method}
    if _is_code(run.get("method")):
        run = {"step": "tune", **run, "method": "python", "script": _script_file(folder, run["method"], "method")}
    if isinstance(run.get("optimizer"), type):
        run["optimizer"] = f"{run['optimizer'].__module__}.{run['optimizer'].__name__}"
    return toml(run)


def _problem_keys(folder: Path, model: Code | None, loss: Code | None) -> dict[str, Any]:
    if model is None or not _is_code(model):
        if loss is not None and _is_code(loss):
            return {"model": model, "loss": "python", "script": _script_file(folder, loss, "loss")}
        return {"model": model, "loss": loss}
    if hasattr(model, "named_parameters"):
        raise TypeError("model is a function, model(features, outputs), since each repeat needs a new module")
    if callable(model) and callable(loss):
        return {"model": "torch", "script": _script_file(folder, model, "model", loss=loss)}
    if _is_code(loss):
        raise TypeError("a PyTorch model and its loss are both functions, or both in the model's script")
    return {"model": "torch", "script": _script_file(folder, model, "model"), "loss": loss}


def _set_options(settings: Mapping[str, Any]) -> list[str]:
    return [f"--set={key}={toml(value)}" for key, value in settings.items() if value is not None]


def _result_of(command: Callable[[Path], Command], jobs: int | None, out: PathLike | None) -> Result:
    folder = Path(tempfile.mkdtemp(prefix="crescendo-") if out is None else out).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    summary, origin = folder / "summary.json", Origin()
    earlier = summary.stat().st_mtime_ns if summary.exists() else None
    try:
        arguments, origin = command(folder)
        arguments += [] if jobs is None else [f"--jobs={jobs}"]
        (folder / MODEL_FILE).unlink(missing_ok=True)  # That of earlier results would pass for the new one.
        log = call(*arguments, "--out", folder, sends_functions=any(folder.glob("script-*")))
    except BaseException as error:
        if isinstance(error, Error) and summary.exists() and summary.stat().st_mtime_ns != earlier:
            error.result = Result(folder, temporary=out is None, origin=origin)
        elif out is None:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    for line in log.splitlines():
        if line.startswith("warning: "):
            warnings.warn(advice_for_python(line.removeprefix("warning: ")), stacklevel=3)
    return Result(folder, log, temporary=out is None, origin=origin)


def _set_up(name: str, rows: tuple[Any, Any, Any], methods: Sequence[Method], model: Code | None, loss: Code | None,
            settings: Mapping[str, Any]) -> Callable[[Path], Command]:
    """For the commands compare and advise, which take the same options."""
    def command(folder: Path) -> Command:
        data, problem = write_data(folder, *rows), _problem_keys(folder, model, loss)
        given = {**{f"data.{key}": value for key, value in data.keys.items()},
                 **{f"problem.{key}": value for key, value in problem.items()}, **settings}
        arguments: list[PathLike] = [
            name, data.path, "--allow-scripts", "--save-model", folder / MODEL_FILE, *_set_options(given),
            *(f"--method={_method_option(folder, method)}" for method in methods)]
        script = Path(given.get("problem.script", data.path))
        return arguments, Origin(model if callable(model) else script, data.classes)
    return command


def compare(X: Any, y: Any = None, methods: Sequence[Method] = (), *, test: Any = None, model: Code | None = None,
            loss: Code | None = None, l2: float | str | None = None, passes: float | None = None,
            repeats: int | None = None, goal: str | None = None, jobs: int | None = None,
            settings: Mapping[str, Any] | None = None, out: PathLike | None = None) -> Result:
    """Sets up and runs the standard comparison, as `crescendo compare` does.

    X is a DataFrame, an array, a sparse matrix or the path of a data file, and y has the labels or names their column.
    `test` is a pair like them, or a table or file with the same columns; by default some rows are held out.
    A method is a name, a function or script, or a dict with the keys of [[run]], whose "method" may be a function or
    script too. Unless a built-in method is named, the standard ones take part. `model` is "linear", "network", or a
    function or script that makes a PyTorch module. The goal is "good-enough" or "minimum". `jobs` is the number of
    cores to use, and `settings` has any other keys, such as "data.scale".
    The results go to the folder `out`, or to a temporary one that lasts as long as the result.
    """
    if isinstance(methods, str):
        raise TypeError(f"methods is a list, such as [{methods!r}]")
    given = {"problem.l2": l2, "budget.passes": passes, "repeats": repeats, "compare.goal": goal, **(settings or {})}
    return _result_of(_set_up("compare", (X, y, test), methods, model, loss, given), jobs, out)


def advise(X: Any, y: Any = None, *, update: str | None = None, sgd: Mapping[str, Any] | None = None, test: Any = None,
           model: Code | None = None, loss: Code | None = None, l2: float | str | None = None,
           passes: float | None = None, repeats: int | None = None, goal: str | None = None, jobs: int | None = None,
           settings: Mapping[str, Any] | None = None, out: PathLike | None = None) -> Result:
    """Finds how large the batch should be and whether it should grow, as `crescendo advise` does.

    `update` is the update rule, and `sgd` has other keys of SGD. The rest is as for compare(). The result's `answer`
    is the advice in words, and its `advice` has the figures.
    """
    keys = {**(sgd or {}), **({"update": update} if update else {})}
    given = {"problem.l2": l2, "budget.passes": passes, "repeats": repeats, "compare.goal": goal, **(settings or {})}
    return _result_of(_set_up("advise", (X, y, test), [keys] if keys else [], model, loss, given), jobs, out)


def logs(*paths: PathLike, metric: str | None = None, group: str | None = None, against: str | None = None,
         plots: Sequence[str] = (), settings: Mapping[str, Any] | None = None, out: PathLike | None = None) -> Result:
    """Compares the training logs in some folders or files, as `crescendo logs` does.

    `metric` is what to rank by, and `group` a regular expression that finds each run's group in its path. `against` is
    "steps", "epochs", "examples" or "seconds". `plots` lists the metrics for the figure, and `settings` has any other
    keys, such as "logs.better".
    """
    if not paths:
        raise TypeError("logs() needs a folder or a file")
    given = {"logs.metric": metric, "logs.group": group, "logs.against": against, **(settings or {})}
    shown = [f"--plot={name}" for name in ([plots] if isinstance(plots, str) else plots)]
    arguments: list[PathLike] = ["logs", *(Path(path).expanduser().absolute() for path in paths), *shown]
    return _result_of(lambda _: ([*arguments, *_set_options(given)], Origin()), None, out)


def run(experiment: PathLike, *, allow_scripts: bool = False, jobs: int | None = None,
        settings: Mapping[str, Any] | None = None, out: PathLike | None = None) -> Result:
    """Runs an experiment file or "study:NAME", as `crescendo run` does."""
    consent = ["--allow-scripts"] if allow_scripts else []
    return _result_of(lambda _: (["run", experiment, *consent, *_set_options(settings or {})], Origin()), jobs, out)
