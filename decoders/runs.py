"""A recording as the decoders see it: arrays, with symbols reduced to their positions."""

from dataclasses import dataclass

from decoders.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class TrialStimuli:
    """The stimuli that lead to one selection, in time order."""

    onsets: FloatArray  # (n_stimuli,) seconds
    repetitions: IntArray  # (n_stimuli,) the repetition that each belongs to, from 0
    covers: BoolArray | None  # (n_stimuli, n_symbols); None if the file names no symbols
    targets: BoolArray | None  # (n_stimuli,); None if the trial is unlabelled
    cue: int | None = None  # The attended symbol's column in `covers`


@dataclass(frozen=True, eq=False)
class Run:
    samples: FloatArray  # (n_samples, n_channels) microvolts, unfiltered; NaN where lost
    times: FloatArray  # (n_samples,) seconds, increasing
    rate: float
    channels: tuple[str, ...]
    trials: tuple[TrialStimuli, ...]
