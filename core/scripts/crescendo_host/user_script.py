"""Becomes the user's script in a worker of joblib or multiprocessing, which imports a function's module by its name.

The host itself never imports this file; it puts the script under this name.
"""
import hashlib as _hashlib
import os as _os

__file__ = _os.environ["CRESCENDO_SCRIPT"]
with open(__file__, "rb") as _file:
    _source = _file.read()
if _hashlib.sha256(_source).hexdigest() != _os.environ["CRESCENDO_SCRIPT_SHA256"]:
    raise ImportError(f"{__file__} has changed since its run began")
exec(compile(_source, __file__, "exec", dont_inherit=True))
