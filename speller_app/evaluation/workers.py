"""Runs tasks through joblib so that no failure costs another task its result."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config

from speller_app.errors import SettingsError, exit_status, explain

Value = TypeVar("Value")

_CONNECTION_SECONDS = 10


@dataclass(frozen=True)
class Failure:
    message: str
    exit_status: int
    traceback: str = ""


def run_all(
    tasks: Sequence[Callable[[], Value]], jobs: int | None = None
) -> Iterator[tuple[int, Value | Failure]]:
    """Each task's number and outcome, as it finishes. `jobs` of None takes every core."""
    jobs = jobs or min(len(tasks), cpu_count())
    waiting = set(range(len(tasks)))
    try:
        for number, outcome in _in_parallel(tasks, sorted(waiting), jobs):
            waiting.remove(number)
            yield number, outcome
    except BrokenExecutor:
        # A killed worker takes the whole pool with it. Run alone, the culprit spares the others.
        for number in sorted(waiting):
            try:
                yield from _in_parallel(tasks, [number], 2)
            except BrokenExecutor:
                message = "Its process was killed, probably for lack of memory. Use fewer files."
                yield number, Failure(message, 1)
    except Exception as error:
        # Tasks catch their own exceptions, so this is the back end's: a lost scheduler, say.
        message = f"Its worker was lost ({type(error).__name__}). Try again, or on fewer cores."
        lost = Failure(message, 1, traceback.format_exc())
        yield from ((number, lost) for number in sorted(waiting))


@contextmanager
def on_dask(address: str) -> Iterator[int]:
    """Send joblib's work to the Dask scheduler at `address`. Gives the `jobs` that fill it."""
    try:
        distributed = import_module("distributed")
    except ImportError as error:
        raise SettingsError(
            'Dask is not installed. Run: pip install "dask[distributed]"'
        ) from error
    try:
        client = distributed.Client(address, timeout=_CONNECTION_SECONDS)
    except (OSError, ValueError) as error:
        raise SettingsError(
            f'No Dask scheduler answers at "{address}". Start one, or check the address.'
        ) from error
    with client, parallel_config(backend="dask"):
        yield -1


def _in_parallel(
    tasks: Sequence[Callable[[], Value]], numbers: list[int], jobs: int
) -> Iterator[tuple[int, Value | Failure]]:
    parallel = Parallel(n_jobs=jobs, batch_size=1, return_as="generator_unordered")
    yield from parallel(delayed(_guarded)(number, tasks[number]) for number in numbers)


def _guarded(number: int, task: Callable[[], Value]) -> tuple[int, Value | Failure]:
    try:
        return number, task()
    except Exception as error:
        return number, Failure(explain(error), exit_status(error), traceback.format_exc())
