"""Follows how large each channel's filtered EEG is, from the past alone."""

import numpy as np

from decoders.arrays import FloatArray
from decoders.filtering import Filtered

_BLOCK_SECONDS = 0.5
_USUAL_BLOCKS = 120
_RECENT_BLOCKS = 7


def median_of_known(values: FloatArray, axis: int) -> FloatArray:
    """Like `np.nanmedian`, but many times faster on small arrays and silent where all is NaN."""
    ordered = np.sort(values, axis=axis)
    known = np.sum(~np.isnan(ordered), axis=axis, keepdims=True)
    below = np.take_along_axis(ordered, np.maximum(known - 1, 0) // 2, axis)
    above = np.take_along_axis(ordered, known // 2, axis)
    middle: FloatArray = np.squeeze(below + above, axis) / 2
    return middle


class LevelMeter:
    """A level is the root mean square of the slope, which drifts and blinks hardly move.

    It is measured in consecutive blocks. One that is lost or flat counts as NaN.
    """

    def __init__(self, rate: float, n_channels: int, kept_seconds: float) -> None:
        self._block = max(2, round(_BLOCK_SECONDS * rate))
        self._rate = rate
        self._last: FloatArray = np.zeros((1, n_channels))
        self._kept_seconds = kept_seconds
        self._unfinished = np.empty((0, n_channels))
        self._levels = np.empty((0, n_channels))
        self._ends = np.empty(0)

    def add(self, filtered: Filtered) -> None:
        # The sign notes whether the raw value moved, since a filter rings on after its input stops.
        slopes = np.diff(filtered.samples, axis=0, prepend=self._last) * self._rate
        self._last = filtered.samples[-1:]
        power = np.where(filtered.moving, 1.0, -1.0) * slopes**2
        power[filtered.lost] = np.nan
        waiting = len(self._unfinished)
        power = np.concatenate([self._unfinished, power])
        whole = len(power) - len(power) % self._block
        self._unfinished = power[whole:]
        if not whole:
            return
        blocks = power[:whole].reshape(-1, self._block, power.shape[1])
        levels = np.where((blocks > 0).any(axis=1), np.sqrt(np.abs(blocks).mean(axis=1)), np.nan)
        ends = filtered.times[self._block - 1 - waiting :: self._block]
        oldest = np.searchsorted(self._ends, ends[0] - self._kept_seconds) - _USUAL_BLOCKS
        self._levels = np.concatenate([self._levels[max(oldest, 0) :], levels])
        self._ends = np.concatenate([self._ends[max(oldest, 0) :], ends])

    def at(self, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each channel's level over the minute, and over the few seconds, before each time.

        Both are (len(times), n_channels). The recent level is 0 for a channel that was mostly
        lost or flat, and either is NaN where nothing is known.
        """
        counts, positions = np.unique(
            np.searchsorted(self._ends, times, side="right"), return_inverse=True
        )
        usual = np.full((len(counts), self._levels.shape[1]), np.nan)
        recent = usual.copy()
        for row, count in enumerate(counts):
            if count:
                history = self._levels[max(count - _USUAL_BLOCKS, 0) : count]
                usual[row] = median_of_known(history, axis=0)
                latest = np.sort(np.fmax(history[-_RECENT_BLOCKS:], 0.0), axis=0)
                recent[row] = latest[len(latest) // 2]
        return usual[positions], recent[positions]
