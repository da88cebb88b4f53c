"""A word list that answers by prefix."""

import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Mapping

import numpy as np

from decoders.arrays import FloatArray, IntArray
from decoders.language.tokens import LONGEST_WORD

# An accent may be a page away, so "ETE" also finds "ÉTÉ", though as a long shot.
_WITHOUT_ITS_ACCENTS = 0.1
_PLAIN = {code: unicodedata.normalize("NFD", chr(code))[0] for code in range(0xC0, 0xE0)}
_LAST_CHARACTER = chr(0x10FFFF)


def largest(values: FloatArray, count: int) -> IntArray:
    """The places of the `count` largest values, in falling order, without sorting the rest."""
    if count < len(values):
        places = np.argpartition(-values, count)[:count]
        return places[np.argsort(-values[places])]
    return np.argsort(-values)


class Lexicon:
    """Words in order of their unaccented spelling, so that every prefix is one slice."""

    def __init__(self, shares: Mapping[str, float]) -> None:
        entries = sorted((word.translate(_PLAIN), word) for word in shares)
        self._keys = [key for key, _ in entries]
        self.words = [word for _, word in entries]
        self._index = {word: index for index, word in enumerate(self.words)}
        self.shares = np.array([shares[word] for word in self.words])
        # (n_words, LONGEST_WORD + 1) code points, with zeros after each word's end.
        padded = np.array(self.words, dtype=f"U{LONGEST_WORD + 1}")
        self._letters = padded.view(np.uint32).reshape(len(padded), -1)

    def lists(self, word: str) -> bool:
        return word in self._index

    def places(self, words: Iterable[str]) -> IntArray:
        return np.fromiter(map(self._index.__getitem__, words), int)

    def span(self, prefix: str) -> slice:
        key = prefix.translate(_PLAIN)
        return slice(bisect_left(self._keys, key), bisect_left(self._keys, key + _LAST_CHARACTER))

    def fit(self, prefix: str) -> FloatArray:
        """How well each word in the prefix's span agrees with it."""
        letters = self._letters[self.span(prefix), : len(prefix)]
        typed = [ord(letter) for letter in prefix]
        return np.where((letters == typed).all(axis=1), 1.0, _WITHOUT_ITS_ACCENTS)

    def next_letters(self, prefix: str, weights: FloatArray) -> dict[str, float]:
        """Sum the span's weights by the letter after the prefix, "" where the word ends."""
        if not len(weights):
            return {}
        totals = np.bincount(self._letters[self.span(prefix), len(prefix)], weights)
        return {chr(code) if code else "": float(totals[code]) for code in np.flatnonzero(totals)}

    def including(self, words: set[str]) -> "Lexicon":
        """A lexicon that also lists `words`, with no share of their own."""
        new = {word for word in words if word not in self._index}
        if not new:
            return self
        return Lexicon(dict(zip(self.words, self.shares, strict=True)) | dict.fromkeys(new, 0.0))
