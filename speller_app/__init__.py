"""The engine, the workflows built on it, the windows and the command line.

The names in `__all__` are the public Python API, described in docs/python.md. They load on first
use, so that the command line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from speller_app.api import cut_epochs, fit, read_recording, score

__all__ = ["cut_epochs", "fit", "read_recording", "score"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("speller_app.api"), name)
