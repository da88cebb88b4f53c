import threading

import numpy as np
import pytest

from acquisition.clocks import SteppedClock
from acquisition.replay import ReplaySource
from acquisition.thread import Acquisition
from calibration_sessions.recording import Recording

TIMES = np.concatenate([np.arange(100), np.arange(500, 600)]) / 100
RECORDING = Recording("Test", "test", 100.0, ("Cz",), np.arange(200.0)[:, None], TIMES)


@pytest.fixture
def clock():
    return SteppedClock()


@pytest.fixture
def acquisition(clock):
    acquisition = Acquisition(ReplaySource(RECORDING, clock), clock)
    acquisition.start()
    clock.keep_in_step(acquisition.catch_up)
    yield acquisition
    acquisition.stop()


def go_to(clock, moment):
    clock.sleep_until(moment, threading.Event())


def test_a_recording_reaches_the_buffer_as_the_clock_passes_it(clock, acquisition):
    for number in range(1, 100):
        go_to(clock, TIMES[number])
        assert acquisition.buffer.written == number + 1
    assert not acquisition.finished
    go_to(clock, 10)
    assert acquisition.finished
    assert acquisition.buffer.read(0).times.tolist() == TIMES.tolist()


def test_silence_is_measured_on_the_clock_of_the_run(clock, acquisition):
    go_to(clock, 1)
    go_to(clock, 4)
    assert acquisition.silent_seconds == 3
    go_to(clock, 5.5)
    assert acquisition.silent_seconds == 0


def test_a_listener_hears_only_while_it_is_added(clock, acquisition):
    heard = []
    go_to(clock, 0.095)
    acquisition.add_listener(heard.append)
    go_to(clock, 0.195)
    acquisition.remove_listener(heard.append)
    go_to(clock, 1)
    assert np.concatenate([chunk.samples[:, 0] for chunk in heard]).tolist() == list(range(10, 20))


def test_an_error_ends_the_thread_and_keeps_nobody_waiting(clock, acquisition):
    acquisition.add_listener(lambda chunk: 1 / 0)
    go_to(clock, 0.5)
    go_to(clock, 0.6)
    assert isinstance(acquisition.error, ZeroDivisionError)
