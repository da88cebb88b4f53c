import os
import sys
import threading
from functools import partial

import pytest

from speller_app.errors import SettingsError
from speller_app.evaluation.workers import on_dask, run_all


def test_an_exception_and_a_dead_worker_cost_only_their_own_results():
    tasks = [partial(os._exit, 1), partial(pow, 2, 3), partial(divmod, 1, 0), partial(pow, 3, 2)]
    outcomes = dict(run_all(tasks, jobs=2))
    assert (outcomes[1], outcomes[3]) == (8, 9)
    assert "killed" in outcomes[0].message
    assert "ZeroDivisionError" in outcomes[2].message


def test_a_failure_of_the_back_end_is_given_to_each_unfinished_task():
    unsendable = partial(print, threading.Lock())
    outcomes = dict(run_all([unsendable], jobs=2))
    assert "worker was lost" in outcomes[0].message


def test_missing_dask_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SettingsError, match="pip install"), on_dask("tcp://127.0.0.1:8786"):
        pass
