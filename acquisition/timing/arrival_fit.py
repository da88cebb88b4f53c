"""A running fit of sample count to arrival time."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

SPAN_SECONDS = 0.25  # Only the promptest delivery of each span says anything new.
_FEWEST_POINTS, _MOST_POINTS = 24, 480
_SCATTER_FOR_EACH_POINT = 0.0001  # A steady link is fitted over seconds, a poor one over minutes.
_USUAL_RATE_ERROR, _LARGEST_RATE_ERROR = 0.01, 0.1
_LEAST_TOLERANCE = 0.008
_POINTS_THAT_SHOW_A_STEP = 20
_RECENT_DELIVERIES = 100


class ArrivalFit:
    """Transport only ever delays a sample, so the promptest arrivals trace the amplifier's clock.

    The line is the highest that no recent arrival falls below.
    """

    def __init__(self, rate: float) -> None:
        self.period = self._stated_period = 1 / rate
        self.tolerance = 0.5  # How far from the line an ordinary arrival may be, in seconds.
        self._span = max(1, round(SPAN_SECONDS * rate))
        self._points: deque[tuple[int, float]] = deque(maxlen=_MOST_POINTS)
        self._recent: deque[tuple[int, float]] = deque(maxlen=_RECENT_DELIVERIES)
        self._origin = 0.0
        self._scatter = 0.0

    def times(self, first: int, count: int) -> NDArray[np.float64]:
        return self._origin + self.period * np.arange(first, first + count, dtype=np.float64)

    def lateness(self, index: int, arrival: float) -> float:
        return arrival - self._origin - self.period * index if self._points else 0.0

    def add(self, index: int, arrival: float) -> None:
        self._recent.append((index, arrival))
        lateness = self.lateness(index, arrival)
        if lateness < -self.tolerance:
            # Nothing arrives before it is taken, so the count was wrong: a step, not a slope.
            self._shift(lateness)
        if self._points and self._points[-1][0] // self._span == index // self._span:
            if lateness < self.lateness(*self._points[-1]):
                self._points[-1] = index, arrival
            if lateness >= 0:
                return
        else:
            self._points.append((index, arrival))
        self._refit()

    def _shift(self, seconds: float, keep_last: int = 0) -> None:
        for place in range(len(self._points) - keep_last):
            index, arrival = self._points[place]
            self._points[place] = index, arrival + seconds
        self._origin += seconds

    def _refit(self) -> None:
        wanted = max(_FEWEST_POINTS, round(self._scatter / _SCATTER_FOR_EACH_POINT))
        points = list(self._points)[-wanted:]
        indices, arrivals = np.array(points).T
        self.period = self._period(points)
        origins = arrivals - self.period * indices
        self._origin = float(origins.min())
        lateness = origins - self._origin
        # Unnoticed losses spread the points too, but leave most neighbouring deliveries in step.
        ranked, jitter = np.sort(lateness), self._jitter()
        self._scatter = min(float(ranked[len(ranked) // 2]), 2 * jitter)
        spread = min(1.5 * float(ranked[len(ranked) * 9 // 10]), 5 * jitter)
        self.tolerance = _LEAST_TOLERANCE + spread + 0.03 / len(points)
        # A loss too small to stand out at once still lifts every later arrival off the line.
        lift = float(lateness[-_POINTS_THAT_SHOW_A_STEP:].min())
        if lift > max(self._scatter, _LEAST_TOLERANCE):
            self._shift(lift, keep_last=_POINTS_THAT_SHOW_A_STEP)

    def _jitter(self) -> float:
        """The usual change in delay from one delivery to the next."""
        counts, seconds = np.diff(np.array(self._recent), axis=0).T
        return float(np.median(np.abs(seconds - self.period * counts))) if len(counts) else 0.0

    def _period(self, points: list[tuple[int, float]]) -> float:
        if len(points) < 3:
            return self._stated_period
        error = _slope_of_floor(points) / self._stated_period - 1
        # The first few points pin the slope down less well than the stated rate does.
        seconds = (points[-1][0] - points[0][0]) * self._stated_period
        doubt = 4 * (2 * self._scatter + 0.01) / (len(points) * seconds)
        error /= 1 + (doubt / _USUAL_RATE_ERROR) ** 2
        return self._stated_period * (
            1 + max(-_LARGEST_RATE_ERROR, min(_LARGEST_RATE_ERROR, error))
        )


def _slope_of_floor(points: list[tuple[int, float]]) -> float:
    """The slope of the points' lower convex hull, half way along it."""
    hull: list[tuple[int, float]] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    middle = (points[0][0] + points[-1][0]) / 2
    right = next(place for place, (x, _) in enumerate(hull) if x > middle)
    (x0, y0), (x1, y1) = hull[right - 1 : right + 1]
    return (y1 - y0) / (x1 - x0)
