"""Imports a script's local modules as they were when its runs were planned, whatever has been saved since."""
from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, source: bytes) -> None:
        super().__init__(name, path)
        self._source = source

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self._source, self.path)


class _Finder:
    def __init__(self, sources: dict[str, bytes]) -> None:
        self._sources = sources

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec is None or spec.origin is None or os.path.normpath(spec.origin) not in self._sources:
            return None
        spec.loader = _Loader(name, spec.origin, self._sources[os.path.normpath(spec.origin)])
        return spec


def install(modules: list[tuple[str, float]], payload: bytes) -> bytes:
    """From their paths and sizes. Gives the rest of the payload."""
    sources, start = {}, 0
    for path, size in modules:
        sources[os.path.normpath(path)] = payload[start:start + int(size)]
        start += int(size)
    if sources:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder(sources))
    return payload[start:]
