"""Groups a recording's markers into trials."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from stimulus.markers import (
    Cue,
    Marker,
    Selection,
    Spoiled,
    StepStart,
    Stimulus,
    TrialEnd,
    TrialStart,
)

# Exports round marker times to a sample.
_SAME_ONSET_SECONDS = 0.02


@dataclass
class RecordedStep:
    opening: StepStart | None
    stimuli: list[Stimulus] = field(default_factory=list)


@dataclass
class Trial:
    start: TrialStart
    cue: str | None = None
    steps: list[RecordedStep] = field(default_factory=list)
    spoiled: set[float] = field(default_factory=set)  # Onsets that give no evidence.
    ending: Selection | TrialEnd | None = None

    @property
    def stimuli(self) -> list[Stimulus]:
        return [stimulus for step in self.steps for stimulus in step.stimuli]

    @property
    def abandoned(self) -> bool:
        return isinstance(self.ending, TrialEnd) and self.ending.reason == "abandoned"

    @property
    def repetitions(self) -> list[int]:
        """For each stimulus, how often its code has come before in its step."""
        numbers = []
        for step in self.steps:
            seen: Counter[int] = Counter()
            for stimulus in step.stimuli:
                numbers.append(seen[stimulus.code])
                seen[stimulus.code] += 1
        return numbers

    @property
    def targets(self) -> list[bool] | None:
        """Whether each stimulus was attended, or None if the trial is unlabelled."""
        if self.cue is not None:
            return [self.cue in stimulus.symbols for stimulus in self.stimuli]
        marked = [stimulus.target for stimulus in self.stimuli]
        return None if None in marked else [bool(target) for target in marked]


def split_trials(markers: Iterable[Marker]) -> list[Trial]:
    """The trials that hold stimuli and were seen through. Each opens with a `TrialStart`."""
    trials: list[Trial] = []
    for marker in markers:
        if isinstance(marker, TrialStart):
            trials.append(Trial(marker))
        elif trials:
            _extend(trials[-1], marker)
    return [trial for trial in trials if trial.stimuli and not trial.abandoned]


def _extend(trial: Trial, marker: Marker) -> None:
    match marker:
        case Cue():
            trial.cue = marker.symbol
        case StepStart():
            trial.steps.append(RecordedStep(marker))
        case Stimulus():
            if not trial.steps:
                trial.steps.append(RecordedStep(None))
            trial.steps[-1].stimuli.append(marker)
        case Spoiled():
            onset = marker.time - marker.ago
            trial.spoiled.update(
                stimulus.time
                for stimulus in trial.stimuli
                if abs(stimulus.time - onset) < _SAME_ONSET_SECONDS
            )
        case Selection() | TrialEnd():
            trial.ending = marker
