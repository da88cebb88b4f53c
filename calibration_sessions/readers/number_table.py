"""Parses a long text table of numbers, however a spreadsheet or an editor saved it."""

import math
import re
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from calibration_sessions.errors import Unreadable
from calibration_sessions.limits import (
    MAX_CHANNELS,
    MAX_MARKERS,
    MAX_TEXT_BYTES,
    check_count,
    check_size,
)
from calibration_sessions.text_files import detect_delimiter, open_text, split_cells

_OPENING_LINES = 400
_OPENING_CELLS = 20_000
_MAX_LINE_LENGTH = 64 * MAX_CHANNELS
_MISSING = {"", "na", "n/a", "#n/a", "#num!", "null", "none", "-"}
_PLAIN = str.maketrans({"\N{MINUS SIGN}": "-", **dict.fromkeys(" \xa0\u202f'’")})
_NUMBER = r"[-+]?((\d+|[1-9]\d\d?(GROUP\d\d\d)+)(POINT\d*)?|POINT\d+)([eE][-+]?\d+)?"
_WITH_POINT = re.compile(_NUMBER.replace("GROUP", ",").replace("POINT", r"\."), re.ASCII)
_WITH_COMMA = re.compile(_NUMBER.replace("GROUP", r"\.").replace("POINT", ","), re.ASCII)


@dataclass(frozen=True, eq=False)
class NumberTable:
    preamble: str  # Titles and comments above the table.
    header: list[str] | None
    values: NDArray[np.float64]  # (n_rows, n_columns); NaN for a blank or a word
    words: dict[int, list[tuple[int, int, str]]]  # By column: the row, line and text of its words
    cut_short: bool


def read_table(path: Path) -> NumberTable:
    check_count(path.stat().st_size, MAX_TEXT_BYTES, "bytes of text")
    with open_text(path) as file:
        lines = _lines(file)
        opening = list(islice(lines, _OPENING_LINES))
        delimiter = _delimiter(opening)
        rows = list(split_cells(opening, delimiter))
        first = _first_data_row(rows)
        data = [row for row in rows[first:] if _is_data(row)]
        above = [row for row in rows[:first] if row and not row[0].startswith(("%", "#"))]
        least = min(map(len, data[:-1] or data))
        header = above[-1] if above and len(above[-1]) >= least else None
        width = max(len(header or ()), *map(len, data))
        check_size(width)
        remaining = enumerate(chain(rows[first:], split_cells(lines, delimiter)), start=first + 1)
        values, words, last_width = _parse(remaining, width, _number_reader(data))
    cut_short = last_width < least
    return NumberTable(
        "".join(opening[:first]), header, values[: len(values) - cut_short], words, cut_short
    )


def _lines(file: TextIO) -> Iterator[str]:
    while line := file.readline(_MAX_LINE_LENGTH + 1):
        check_count(len(line), _MAX_LINE_LENGTH, "characters in a line")
        # Joined files repeat the byte-order mark, and a crash leaves zeros at the end.
        yield line.strip("\ufeff\0\x1a")


def _is_number(cell: str) -> bool:
    cell = cell.translate(_PLAIN)
    return bool(_WITH_POINT.fullmatch(cell) or _WITH_COMMA.fullmatch(cell)) or cell.lower() == "nan"


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row[:40] if cell]
    return 2 * sum(map(_is_number, filled)) > len(filled) and not row[0].startswith(("%", "#"))


def _delimiter(lines: list[str]) -> str:
    sample = [line for line in lines if line.strip()]
    sample = sample[:1] + sample[1:][-30:]
    for delimiter in (detect_delimiter(sample, _is_data), " ", "|"):
        if any(len(row) > 1 and _is_data(row) for row in split_cells(sample, delimiter)):
            return delimiter
    raise Unreadable(
        "is text, but not a table of EEG samples. Choose a recording, such as an OpenBCI, "
        "BrainFlow, Muse or Unicorn file."
    )


def _first_data_row(rows: list[list[str]]) -> int:
    """A date or a number alone in a title is not yet the table."""
    widths = [len(row) if _is_data(row) else 0 for row in rows]
    usual = np.median([width for width in widths if width])
    return next(position for position, width in enumerate(widths) if 2 * width > usual)


def _number_reader(rows: list[list[str]]) -> Callable[[str], float]:
    """Decide between decimal points and commas, from the cells that allow only one of them."""
    cells = [cell.translate(_PLAIN) for cell in islice(chain(*rows), _OPENING_CELLS)]
    points = [c for c in cells if _WITH_POINT.fullmatch(c) and not _WITH_COMMA.fullmatch(c)]
    commas = [c for c in cells if _WITH_COMMA.fullmatch(c) and not _WITH_POINT.fullmatch(c)]
    if points and commas:
        raise Unreadable(
            f'mixes decimal points, as in "{points[0]}", with decimal commas, as in '
            f'"{commas[0]}". Save it again with one kind, or use the original file.'
        )
    unsure = next((cell for cell in cells if "," in cell and _is_number(cell)), None)
    if unsure and not points and not commas:
        raise Unreadable(
            f'has numbers such as "{unsure}", where the comma may mark decimals or thousands. '
            "Save it again with decimal points, or use the original file."
        )
    if commas:
        return lambda cell: float(cell.replace(".", "").replace(",", "."))
    return (lambda cell: float(cell.replace(",", ""))) if unsure else float


def _parse(
    rows: Iterator[tuple[int, list[str]]], width: int, number: Callable[[str], float]
) -> tuple[NDArray[np.float64], dict[int, list[tuple[int, int, str]]], int]:
    values = array("d")
    words: dict[int, list[tuple[int, int, str]]] = {}
    last_width = width
    for line, cells in rows:
        try:
            row = [number(cell) for cell in cells[:width]]
        except ValueError:
            read = [_unusual_cell(cell, number) for cell in cells[:width]]
            if cells[0].startswith(("%", "#")) or not any(map(_is_number, cells)):
                continue  # A comment, or the header again.
            for column, value in enumerate(read):
                if value is None and len(found := words.setdefault(column, [])) <= MAX_MARKERS:
                    found.append((len(values) // width, line, cells[column]))
            row = [math.nan if value is None else value for value in read]
        if row:
            last_width = len(row)
            values.extend(row + [math.nan] * (width - last_width))
    return np.frombuffer(values).reshape(-1, width), words, last_width


def _unusual_cell(cell: str, number: Callable[[str], float]) -> float | None:
    """A number, a date as Unix time, NaN for a blank, or None for a word."""
    try:
        return number(cell.translate(_PLAIN))
    except ValueError:
        if cell.lower() in _MISSING or re.fullmatch(r"\d\d?:\d\d(:\d\d)?([.,]\d+)?", cell):
            return math.nan
    try:
        return datetime.fromisoformat(cell).replace(tzinfo=UTC).timestamp()
    except ValueError:
        return None
