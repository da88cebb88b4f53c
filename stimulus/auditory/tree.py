"""From four words to 36 symbols: a row of nine, then a group of three, then a symbol."""

from collections.abc import Callable, Sequence

import numpy as np

from stimulus.auditory.pages import auditory_pages
from stimulus.auditory.schedules import PROTOCOLS, SPEAKERS, WORDS, WordSchedule
from stimulus.layouts import LayoutError
from stimulus.markers import Rows, StepStart, Stimulus
from stimulus.steps import Belief, Paradigm, Step

__all__ = ["auditory_pages", "auditory_paradigm", "branches"]

GROUP_CELLS = len(WORDS) - 1
ROW_CELLS = GROUP_CELLS**2


def auditory_paradigm(protocol: str, rng: np.random.Generator) -> Paradigm:
    """The tree, under the "fixed" or the "paper" protocol."""
    if protocol not in PROTOCOLS:
        raise LayoutError(
            f'There is no auditory protocol "{protocol}". Choose {" or ".join(PROTOCOLS)}.'
        )
    schedule = WordSchedule(PROTOCOLS[protocol], rng)
    return lambda layout: TreeStep(branches(layout.rows), (), schedule)


def branches(rows: Rows) -> Rows:
    """Four rows of nine cells that hold each symbol once. Cells keep their place where they fit."""
    seen = {""}
    distinct = []
    for row in rows:
        cells = []
        for symbol in row:
            cells.append("" if symbol in seen else symbol)
            seen.add(symbol)
        distinct.append(tuple(cells))
    if len(rows) > len(WORDS) or any(len(row) > ROW_CELLS for row in rows):
        distinct = _split([symbol for row in distinct for symbol in row if symbol], ROW_CELLS)
    if len(distinct) > len(WORDS):
        raise LayoutError(
            f"This layout has {len(seen) - 1} symbols, and the auditory tree reaches "
            f"{len(WORDS) * ROW_CELLS}. Move some to a second page."
        )
    distinct += [()] * (len(WORDS) - len(distinct))
    return tuple(row + ("",) * (ROW_CELLS - len(row)) for row in distinct)


class TreeStep:
    """The choice that follows `path`, the options taken so far.

    A word with nothing behind it is still spoken, so that the attended word stays one in four.
    """

    repetition_length = len(WORDS)

    def __init__(self, rows: Rows, path: tuple[int, ...], schedule: WordSchedule) -> None:
        self._rows = rows
        self._path = path
        self._schedule = schedule
        self._turns = schedule.step()
        groups = list(rows)
        for option in path:
            groups = _split(groups[option], len(groups[option]) // GROUP_CELLS)
        self.options: Rows = tuple(tuple(filter(None, group)) for group in groups)
        self._back = GROUP_CELLS if path else None
        if path:
            inside = {"", *(symbol for group in groups for symbol in group)}
            self.options += (tuple(cell for row in rows for cell in row if cell not in inside),)

    def opening(self, time: float) -> StepStart:
        return StepStart(time, WORDS, self.options, len(self._path), self._back)

    def next_stimulus(self, due: float, belief: Callable[[], Belief]) -> Stimulus:
        word, speaker = next(self._turns)
        return Stimulus(due, word + 1, self.options[word], WORDS[word], SPEAKERS[speaker])

    def after(self, option: int) -> Step | str:
        if option == self._back:
            return TreeStep(self._rows, self._path[:-1], self._schedule)
        match self.options[option]:
            case ():
                return TreeStep(self._rows, self._path, self._schedule)
            case (symbol,):
                return symbol
            case _:
                return TreeStep(self._rows, (*self._path, option), self._schedule)


def _split(cells: Sequence[str], size: int) -> list[tuple[str, ...]]:
    return [tuple(cells[start : start + size]) for start in range(0, len(cells), size)]
