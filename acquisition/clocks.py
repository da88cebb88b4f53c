"""The one clock of a run: real, sped up for a replay, or stepped as fast as the work allows."""

import threading
import time
from collections.abc import Callable
from typing import Protocol


class Clock(Protocol):
    @property
    def can_stand_still(self) -> bool:
        """Whether time stops when nobody sleeps on it, so that a pause need not end the trial."""

    def now(self) -> float: ...

    def real_seconds(self, seconds: float) -> float:
        """How long a span of this clock lasts for someone watching."""

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        """Return at `moment`, or as soon as `wake` is set."""

    def keep_in_step(self, catch_up: Callable[[], None]) -> None:
        """Name a call that returns once all work up to the present is done."""


class RealClock:
    """The monotonic clock of the machine."""

    can_stand_still = False

    def now(self) -> float:
        return time.perf_counter()

    def real_seconds(self, seconds: float) -> float:
        return seconds

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        wake.wait(max(0.0, self.real_seconds(moment - self.now())))

    def keep_in_step(self, catch_up: Callable[[], None]) -> None:
        """Real time waits for nobody."""


class SteppedClock:
    """Moves only when the engine sleeps, and never ahead of the work, so runs are repeatable.

    With a `speed` it is also held back to that multiple of real time.
    """

    can_stand_still = True

    def __init__(self, start: float = 0.0, speed: float = float("inf")) -> None:
        self._now = start
        self._speed = speed
        self._real_time_of_step: float | None = None
        self._catch_up: Callable[[], None] = lambda: None

    def now(self) -> float:
        return self._now

    def real_seconds(self, seconds: float) -> float:
        return seconds / self._speed

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        if moment > self._now:
            self._hold_back(self.real_seconds(moment - self._now))
            self._now = moment
        self._catch_up()

    def keep_in_step(self, catch_up: Callable[[], None]) -> None:
        self._catch_up = catch_up

    def _hold_back(self, seconds: float) -> None:
        real_now = time.perf_counter()
        # Small delays are made up for; a long one, such as a pause, is not rushed through.
        since = max(self._real_time_of_step or real_now, real_now - 0.1)
        self._real_time_of_step = since + seconds
        if self._real_time_of_step > real_now:
            time.sleep(self._real_time_of_step - real_now)
