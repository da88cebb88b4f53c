"""Turns a method's scores into log-likelihood ratios, by a fit to held-out scores."""

from dataclasses import dataclass

import numpy as np

from decoders.arrays import FloatArray, IntArray
from decoders.estimator import Design, Estimator, OverlapAware
from decoders.evidence import Score

LARGEST_LLR = 6.0
# However clean the calibration was, attention lapses. This is d' for one stimulus.
_LARGEST_SEPARATION = 3.0
_LONGEST_OVERLAP_SECONDS = 1.0


@dataclass(frozen=True)
class ScoreScale:
    """Scores are normal about `ignored`, and higher by `shift` after an attended stimulus."""

    ignored: float
    shift: float
    spread: float

    @property
    def separation(self) -> float:
        return min(self.shift / self.spread, _LARGEST_SEPARATION)

    def llrs(self, scores: FloatArray, weights: FloatArray) -> FloatArray:
        if self.shift <= 0:
            return np.zeros(len(scores))
        llrs = self.separation**2 * ((scores - self.ignored) / self.shift - 0.5)
        bounded: FloatArray = weights * np.clip(llrs, -LARGEST_LLR, LARGEST_LLR)
        return bounded


def expected_shifts(estimator: Estimator, labels: IntArray, design: Design) -> FloatArray:
    """How far the attended stimuli should move each score, in units of one's own shift."""
    shifts = (labels == 1).astype(float)
    if isinstance(estimator, OverlapAware):
        for trial in np.unique(design.trials):
            inside = design.trials == trial
            onsets = design.onsets[inside]
            lags = np.subtract.outer(onsets, onsets[labels[inside] == 1])
            shifts[inside] = estimator.overlap(np.abs(lags)).sum(axis=1)
    return shifts


def fit_scale(scores: FloatArray, shifts: FloatArray, weights: FloatArray) -> ScoreScale:
    shift, ignored = np.polyfit(shifts, scores, 1, w=np.sqrt(weights))
    spread = np.sqrt(np.mean(weights * (scores - ignored - shift * shifts) ** 2))
    return ScoreScale(float(ignored), max(float(shift), 0.0), max(float(spread), 1e-12))


class ScoreSequence:
    """Makes `Score`s from ratios in order of onset, noting how each overlaps those before it."""

    def __init__(self, estimator: Estimator, scale: ScoreScale) -> None:
        self._earlier: list[Score] = []
        self.use(estimator, scale)

    def use(self, estimator: Estimator, scale: ScoreScale) -> None:
        self._overlap = estimator.overlap if isinstance(estimator, OverlapAware) else None
        self._full_overlap = scale.separation**2

    def extend(self, onsets: FloatArray, llrs: FloatArray, weights: FloatArray) -> list[Score]:
        return list(map(self._next, onsets.tolist(), llrs.tolist(), weights.tolist()))

    def _next(self, onset: float, llr: float, weight: float) -> Score:
        if not weight:
            return Score(onset, 0.0, usable=False, weight=0.0)
        if self._overlap is None:
            return Score(onset, llr, weight=weight)
        near = [s for s in self._earlier if 0 < onset - s.onset < _LONGEST_OVERLAP_SECONDS]
        shares = self._overlap(np.array([onset - score.onset for score in near])).tolist()
        overlaps = tuple(
            (score.onset, self._full_overlap * share * (weight * score.weight) ** 0.5)
            for score, share in zip(near, shares, strict=True)
        )
        self._earlier = [*near, Score(onset, llr, overlaps=overlaps, weight=weight)]
        return self._earlier[-1]
