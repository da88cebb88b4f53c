"""The order in which the four words are spoken, and the loudspeaker of each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

# Markers carry these names in every language. A word's own loudspeaker has the same index.
WORDS = ("up", "down", "left", "right")
SPEAKERS = ("front", "back", "left", "right")


@dataclass(frozen=True)
class AuditoryProtocol:
    """How the words are presented, and the settings that go with that unless the user says."""

    roaming: bool  # Whether a word's loudspeaker is drawn afresh each time.
    soa: float
    word_seconds: float | None = None  # None: as long as the word takes to say.
    repetitions: int | None = None  # None: stop when sure.
    band_stop: tuple[float, float] | None = None


PROTOCOLS = {
    "fixed": AuditoryProtocol(roaming=False, soa=0.4),
    # Togashi and Washizawa give no interval between words, so theirs follow one another directly.
    "paper": AuditoryProtocol(
        roaming=True, soa=0.5, word_seconds=0.5, repetitions=5, band_stop=(8.0, 12.0)
    ),
}


class WordSchedule:
    """Each word and each loudspeaker once a repetition, and neither twice running."""

    def __init__(self, protocol: AuditoryProtocol, rng: np.random.Generator) -> None:
        self._roaming = protocol.roaming
        self._rng = rng
        self._last_word = self._last_speaker = -1

    def step(self) -> Iterator[tuple[int, int]]:
        """Endless (word, loudspeaker) indices for one step, from the start of a repetition."""
        while True:
            words = self._shuffled(not_first=self._last_word)
            speakers = self._shuffled(not_first=self._last_speaker) if self._roaming else words
            for word, speaker in zip(words, speakers, strict=True):
                self._last_word, self._last_speaker = word, speaker
                yield word, speaker

    def _shuffled(self, not_first: int) -> list[int]:
        while True:
            order: list[int] = self._rng.permutation(len(WORDS)).tolist()
            if order[0] != not_first:
                return order
