"""Runs a check on each source of a build folder, and skips those that have passed it before with the same inputs."""

import hashlib
import json
import os
import re
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Outside the checkout, so that a fresh clone gains from it too.
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "crescendo-development/passed"
CORES = len(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Source:
    path: Path
    command: str


def sources_in(folder: Path) -> list[Source]:
    entries = json.loads((folder / "compile_commands.json").read_text())
    return [Source(Path(entry["file"]), entry["command"]) for entry in entries]


@cache
def _named_by(path: Path) -> list[Path]:
    """What moc writes is left out: it follows from the file that includes it."""
    names = re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)
    return [ROOT / name for name in names if not name.endswith(".moc")]


def includes_of(path: Path) -> set[Path]:
    """The project's files that it includes, directly or not."""
    found: set[Path] = set()
    waiting = list(_named_by(path))
    while waiting:
        if (included := waiting.pop()) not in found:
            found.add(included)
            waiting += _named_by(included)
    return found


@cache
def _system() -> str:
    """The versions of the compilers, the linters and all headers that are not the project's."""
    query = ["dpkg-query", "-W", "g++*", "clang-tidy*", "lib*-dev", "qt6-*-dev", "nlohmann-json3-dev"]
    try:
        return subprocess.run(query, capture_output=True, text=True).stdout
    except FileNotFoundError:
        return os.urandom(16).hex()  # They are unknown, so nothing is skipped.


def _stamp_of(source: Source, rules: Sequence[Path]) -> Path:
    files = [*rules, Path(__file__).resolve(), source.path, *sorted(includes_of(source.path))]
    inputs = [_system(), source.command, *(f"{path}\n{path.read_text()}" for path in files)]
    return PASSED / hashlib.sha256("\0".join(inputs).replace(str(ROOT), "").encode()).hexdigest()


def unchecked(sources: Sequence[Source], rules: Sequence[Path]) -> dict[Source, Path]:
    """Those that have not passed as they are, each with the file that will record a pass. `rules` are the files that
    define the check."""
    stamps = {source: _stamp_of(source, rules) for source in sources}
    return {source: stamp for source, stamp in stamps.items() if not stamp.exists()}


def failures_among(stamps: dict[Source, Path], passes: Callable[[Source], bool]) -> int:
    def fails(source: Source) -> bool:
        if not passes(source):
            return True
        stamps[source].touch()
        return False

    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(CORES) as pool:
        return sum(pool.map(fails, stamps))
