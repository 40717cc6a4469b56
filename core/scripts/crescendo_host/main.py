"""The loop of requests and replies. core/scripts/script_host.cpp is its other end."""
from __future__ import annotations

import faulthandler
import json
import os
import signal
import struct
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO

import numpy as np

from . import snapshot
from .library import Library
from .loss import LossHost
from .method import MethodHost
from .script import Fields, Reply, Script

CHANNEL = 3
LENGTHS = struct.Struct("=QQ")


class _Dismissed(Exception):
    """The program has no more requests."""


def _receive(channel: BinaryIO) -> Reply:
    lengths = channel.read(LENGTHS.size)
    if not lengths:
        raise _Dismissed
    text, payload = LENGTHS.unpack(lengths)
    return json.loads(channel.read(text)), channel.read(payload)


def _send(channel: BinaryIO, fields: Fields, payload: bytes = b"") -> None:
    text = json.dumps(fields, ensure_ascii=False).encode(errors="replace")
    channel.write(LENGTHS.pack(len(text), len(payload)) + text + payload)
    channel.flush()


def _maker_of_host(greeting: Fields, script: Script, library: Library | None) -> Callable[[], Any]:
    """PyTorch is imported here, where no timeout applies yet. The script runs only when the host is made."""
    if greeting["role"] == "datasets":
        from .torch_data import DatasetsHost
        return lambda: DatasetsHost(script)
    if greeting["role"] == "torch":
        from .torch_host import TorchHost
        return lambda: TorchHost(script, library, greeting)
    assert library is not None, "the other roles have a recipe"
    if greeting["role"] == "loss":
        return partial(LossHost, script, library, greeting["intercept"])
    return partial(MethodHost, script, library)


def serve() -> None:
    os.set_inheritable(CHANNEL, False)
    os.environ["CRESCENDO_PYTHON"] = sys.executable  # For a loss in Python under a method in Python.
    faulthandler.enable()
    faulthandler.register(signal.SIGUSR1)  # Sent before a script that hangs is ended, to learn where it is.
    np.seterr(all="ignore")
    requests, replies = open(CHANNEL, "rb", closefd=False), open(CHANNEL, "wb", closefd=False)
    greeting, sources = _receive(requests)
    script = Script(greeting["path"], snapshot.install(greeting.get("modules", []), sources))
    host = None
    try:
        library = Library(greeting["library"], greeting["recipe"]) if "recipe" in greeting else None
        make_host = _maker_of_host(greeting, script, library)
    except (OSError, ImportError) as error:
        _send(replies, {"error": f"{sys.executable} could not prepare for the script, which has not run: {error}"})
        return
    try:
        _send(replies, {})
        while True:
            request, payload = _receive(requests)
            if host is None:
                host = make_host()
            _send(replies, *getattr(host, request["do"])(request, payload))
    except _Dismissed:
        pass
    except BaseException as error:
        _send(replies, {"error": script.describe(error)})
        requests.read()
    if isinstance(host, MethodHost):
        host.close()
    script.unload()
