"""Turns a recording into the arrays that decoders work on."""

from collections.abc import Sequence

import numpy as np

from calibration_sessions.recording import Recording
from calibration_sessions.trials import Trial, split_trials
from decoders.arrays import BoolArray
from decoders.runs import Run, TrialStimuli
from stimulus.markers import symbols_of


def membership(groups: Sequence[Sequence[str]], symbols: Sequence[str]) -> BoolArray:
    """(n_groups, n_symbols): which symbols each group holds."""
    column = {symbol: index for index, symbol in enumerate(symbols)}
    held = np.zeros((len(groups), len(symbols)), dtype=bool)
    for row, group in zip(held, groups, strict=True):
        row[[column[symbol] for symbol in group if symbol in column]] = True
    return held


def to_run(recording: Recording) -> Run:
    """The run's trials are those of `split_trials`, and its symbols those of `symbols_of`."""
    return Run(
        samples=recording.samples,
        times=recording.times,
        rate=recording.rate,
        channels=recording.channels,
        trials=tuple(_trial_stimuli(trial) for trial in split_trials(recording.markers)),
    )


def _trial_stimuli(trial: Trial) -> TrialStimuli:
    stimuli, targets = trial.stimuli, trial.targets
    symbols = symbols_of(trial.start.rows)
    whole = np.array([stimulus.time not in trial.spoiled for stimulus in stimuli])
    covers = membership([stimulus.symbols for stimulus in stimuli], symbols)
    return TrialStimuli(
        onsets=np.array([stimulus.time for stimulus in stimuli])[whole],
        repetitions=np.array(trial.repetitions)[whole],
        covers=covers[whole] if symbols else None,
        targets=None if targets is None else np.array(targets)[whole],
        cue=symbols.index(trial.cue) if trial.cue is not None and trial.cue in symbols else None,
    )
