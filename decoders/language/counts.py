"""Counts of what followed what, blended into another model by Witten and Bell's rule."""

from collections import Counter, defaultdict
from collections.abc import Sequence

History = tuple[str, ...]


class Counts:
    """`caution[k]` is for histories of k items: the larger, the more it takes to be believed."""

    def __init__(self, caution: Sequence[float]) -> None:
        self._caution = caution
        self._after: defaultdict[History, Counter[str]] = defaultdict(Counter)

    def add(self, history: History, outcome: str, times: int = 1) -> None:
        for ending in self._endings(history):
            seen = self._after[ending]
            seen[outcome] += times
            if seen[outcome] <= 0:
                del seen[outcome]

    def has_seen(self, outcome: str) -> bool:
        return outcome in self._after.get((), ())

    def levels(self, history: History) -> tuple[float, list[tuple[float, Counter[str]]]]:
        """The share left to the other model, and each level's counts with the worth of one."""
        left = 1.0
        levels = []
        for ending in self._endings(history):
            if seen := self._after.get(ending):
                # A history that has had many different outcomes is likely to have yet another.
                unseen = self._caution[len(ending)] * len(seen)
                worth = left / (seen.total() + unseen)
                levels.append((worth, seen))
                left = worth * unseen
        return left, levels

    def over(self, other: dict[str, float], history: History) -> dict[str, float]:
        """`other` with these counts blended in."""
        left, levels = self.levels(history)
        shares = {outcome: left * share for outcome, share in other.items()}
        for worth, seen in levels:
            for outcome, count in seen.items():
                shares[outcome] = shares.get(outcome, 0.0) + worth * count
        return shares

    def _endings(self, history: History) -> list[History]:
        longest = min(len(history), len(self._caution) - 1)
        return [history[len(history) - length :] for length in range(longest, -1, -1)]
