"""A causal filter that keeps its state across chunks and recovers from lost samples."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from decoders.arrays import BoolArray, FloatArray
from decoders.errors import DecodingError
from decoders.preprocessing import Preprocessing

_RIPPLE_DECIBELS = 0.5
_HIGHEST_EDGE = 0.45  # Of the sampling rate.
# Beyond any converter's range in any unit: a corrupt packet, which would ring for a minute.
_LARGEST_VALUE = 1e12
_STAMP_JITTER_SECONDS = 0.001


@dataclass(frozen=True, eq=False)
class Filtered:
    """The arrays are (n_samples, n_channels), and `times` is (n_samples,)."""

    samples: FloatArray
    times: FloatArray
    lost: BoolArray  # Not a number, or the first sample after a gap.
    moving: BoolArray  # The raw value differs from the one before.


def design_filter(preprocessing: Preprocessing, rate: float) -> FloatArray:
    """Second-order sections for a device that samples at `rate`."""
    low, high = preprocessing.band
    highest = _HIGHEST_EDGE * rate
    stages: list[tuple[str, int, float | tuple[float, float]]] = [
        ("highpass", preprocessing.high_pass_order, low),
        ("lowpass", preprocessing.order, min(high, highest)),
    ]
    bands = [(low, min(high, highest))]
    if preprocessing.band_stop:
        stages.append(("bandstop", preprocessing.order, preprocessing.band_stop))
        bands.append(preprocessing.band_stop)
    for start, stop in bands:
        if not 0 < start < stop <= highest:
            raise DecodingError(
                f"A band from {start:g} to {stop:g} Hz cannot be filtered in EEG sampled at "
                f"{rate:g} Hz. Check the sampling rate and the filter settings."
            )
    family = preprocessing.family
    return np.vstack(
        [
            signal.iirfilter(
                order, edges, rp=_RIPPLE_DECIBELS, btype=kind, ftype=family, fs=rate, output="sos"
            )
            for kind, order, edges in stages
        ]
    )


class CausalFilter:
    def __init__(self, preprocessing: Preprocessing, rate: float, n_channels: int) -> None:
        self._sections = design_filter(preprocessing, rate)
        self._state = np.zeros((len(self._sections), 2, n_channels))
        self._longest_step = 1.5 / rate + _STAMP_JITTER_SECONDS
        self._last_sample = np.full((1, n_channels), np.nan)
        self._last_time = np.nan
        self._level = np.zeros(n_channels)

    def apply(self, samples: FloatArray, times: FloatArray) -> Filtered:
        raw = np.concatenate([self._last_sample, samples])
        raw[~(np.abs(raw) < _LARGEST_VALUE)] = np.nan
        lost = np.isnan(raw[1:])
        lost[np.diff(times, prepend=self._last_time) > self._longest_step] = True
        # Summing only the sound steps splices the signal, so that neither the offset at the start
        # nor a jump across a gap makes the high-pass filter ring.
        steps = np.diff(raw, axis=0)
        steps[lost | np.isnan(steps)] = 0.0
        moving = steps != 0
        steps[0] += self._level
        spliced = np.cumsum(steps, axis=0)
        self._last_sample, self._last_time, self._level = raw[-1:], times[-1], spliced[-1]
        filtered, self._state = signal.sosfilt(self._sections, spliced, axis=0, zi=self._state)
        return Filtered(filtered, times, lost, moving)
