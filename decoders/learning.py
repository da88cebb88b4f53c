"""Keeps a model up to date from free spelling, between trials."""

from collections.abc import Sequence
from dataclasses import dataclass

from decoders.arrays import BoolArray
from decoders.estimator import Adaptable
from decoders.evidence import Score
from decoders.model import Model

_LEAST_PROBABILITY = 0.9
_LEAST_ATTENTION = 3.0  # Log odds. A prior can make a selection probable with no EEG behind it.
_TRIALS_ON_PROBATION = 4  # So many later trials may still delete a selection.


def can_learn(model: Model) -> bool:
    return isinstance(model.estimator, Adaptable)


@dataclass(frozen=True, eq=False)
class _Lesson:
    covers: BoolArray
    scores: Sequence[Score]
    attended: int | None  # None: background only.


class Learner:
    """`current` is what an earlier sitting made of `calibrated`."""

    def __init__(self, calibrated: Model, current: Model | None = None) -> None:
        self._calibrated = calibrated
        self._settled = current or calibrated
        self._recent: list[_Lesson] = []

    def observe(
        self, covers: BoolArray, scores: Sequence[Score], selected: int | None, probability: float
    ) -> None:
        pass

    def retract(self) -> None:
        pass

    def update(self) -> Model:
        return self._settled
