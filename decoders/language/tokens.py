"""Text in capitals, divided into sentences and words."""

import re
from dataclasses import dataclass

START = "<s>"
END = "."
LONGEST_WORD = 30
# French words that lose their vowel and join the next: they count as words of their own.
ELISIONS = ("C'", "D'", "J'", "L'", "M'", "N'", "QU'", "S'", "T'")
OPENING_MARKS = ("¿", "¡")
JOINERS = ELISIONS + OPENING_MARKS  # No space follows them.

_WORD = re.compile(rf"(?:{'|'.join(JOINERS)})|[^\W_](?:[^\W_]|'){{0,{LONGEST_WORD - 1}}}")
_SENTENCE_END = re.compile(r"[.?!]")
_LONGEST_SENTENCE = 400


@dataclass(frozen=True)
class Place:
    """Where the next character goes."""

    sentence: str  # So far.
    history: tuple[str, ...]  # START, then the sentence's finished words.
    prefix: str  # The word in progress.


def tokens_of(text: str) -> list[str]:
    return _WORD.findall(text)


def words_of(text: str) -> list[str]:
    return [token for token in tokens_of(text) if token not in OPENING_MARKS]


def words_and_endings(sentence: str) -> list[tuple[str, str]]:
    """Each word with the character after it, which is empty at the end of the text."""
    return [(word.group(), sentence[word.end() :][:1]) for word in _WORD.finditer(sentence)]


def place_in(text: str) -> Place:
    sentence = _SENTENCE_END.split(text[-_LONGEST_SENTENCE:])[-1].lstrip()
    found = words_and_endings(sentence)
    words = [word for word, _ in found]
    unfinished = bool(found) and not found[-1][1] and words[-1] not in JOINERS
    prefix = words.pop() if unfinished else ""
    return Place(sentence, (START, *words), prefix)


def without(sentence: str, words: str) -> list[str]:
    """The pieces of a sentence that remain when a word or phrase is cut out, whatever its marks."""
    unwanted = words_of(words)
    if not unwanted:
        return [sentence]
    pattern = r"(?<![^\W_])" + r"[\W_]*".join(map(re.escape, unwanted)) + r"(?![^\W_])(?:'S\b)?"
    pieces = re.split(pattern, sentence)
    if len(pieces) == 1:
        return pieces
    return [piece.strip(" ,;:-'") for piece in pieces if words_of(piece)]
