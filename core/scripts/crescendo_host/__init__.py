"""Runs a user's script in a process of its own, and answers the program's requests about it."""
from .runtime import load_newer_runtime

load_newer_runtime()
