"""A recording played as a device."""

import numpy as np

from acquisition.clocks import Clock
from acquisition.source import Chunk, SourceInfo
from calibration_sessions.recording import Recording


class ReplaySource:
    """Gives each sample, with its recorded time plus `shift`, as the clock passes that time."""

    def __init__(self, recording: Recording, clock: Clock, *, shift: float = 0.0) -> None:
        self.info = SourceInfo(recording.name, recording.rate, recording.channels)
        self._samples = recording.samples
        self._times = recording.times + shift
        self._clock = clock
        self._position = 0

    @property
    def finished(self) -> bool:
        return self._position == len(self._times)

    def read(self) -> Chunk | None:
        start, end = self._position, int(self._times.searchsorted(self._clock.now(), "right"))
        if end <= start:
            return None
        self._position = end
        return Chunk(self._samples[start:end].astype(np.float32), self._times[start:end])

    def reconnect(self) -> None:
        """A silence in a recording ends by itself."""

    def close(self) -> None:
        pass
