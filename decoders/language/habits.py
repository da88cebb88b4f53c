"""What a set of sentences teaches: which word follows which, and with what punctuation."""

from collections import Counter
from collections.abc import Sequence

from decoders.language.counts import Counts
from decoders.language.tokens import END, JOINERS, START, words_and_endings

_SEPARATOR_CAUTION = (10.0, 3.0, 3.0)
_MARK_CAUTION = (10.0, 1.0, 1.0)


class Habits:
    def __init__(self, caution: Sequence[float]) -> None:
        self.sentences: Counter[str] = Counter()
        self.words = Counts(caution)
        self.separators = Counts(_SEPARATOR_CAUTION)  # After a word: a space, a comma, END...
        self.marks = Counts(_MARK_CAUTION)  # Which mark ends a sentence, by how it opens.

    def add(self, sentence: str, times: int = 1) -> None:
        times = max(times, -self.sentences[sentence])
        self.sentences[sentence] += times
        if not self.sentences[sentence]:
            del self.sentences[sentence]
        history: tuple[str, ...] = (START,)
        for word, after in words_and_endings(sentence):
            self.words.add(history, word, times)
            history = (*history, word)
            if after in (".", "?", "!"):
                self.separators.add(history, END, times)
                self.marks.add(opening(history), after, times)
            elif after and word not in JOINERS:
                self.separators.add(history, after, times)


def opening(history: tuple[str, ...]) -> tuple[str, ...]:
    """A sentence's first two words, as a history in which the very first counts most."""
    return history[2:0:-1]
