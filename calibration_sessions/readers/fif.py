"""Neuromag's and MNE's FIF."""

import html
import re
import struct
from dataclasses import replace
from pathlib import Path

from calibration_sessions.errors import damaged
from calibration_sessions.limits import MAX_CHANNELS, check_count, check_size
from calibration_sessions.readers.mne_raw import from_raw, quiet_mne
from calibration_sessions.readers.request import Request
from calibration_sessions.readers.staging import named_with
from calibration_sessions.recording import Recording

_TAG = struct.Struct(">iiii")  # Kind, type, size, and where the next tag is.
_FILE_ID = struct.pack(">iii", 100, 31, 20)
_BLOCK_START, _BLOCK_END, _N_CHANNELS, _CHANNEL_INFO = 104, 105, 200, 203
_SEQUENTIAL, _LAST = 0, -1


def is_fif(head: bytes) -> bool:
    return head.startswith(_FILE_ID)


def read(request: Request) -> list[Recording]:
    sound_bytes = _cut_at(request.path)
    with quiet_mne() as mne, named_with(".fif", request.path, sound_bytes) as path:
        raw = mne.io.read_raw_fif(path, allow_maxshield="yes", on_split_missing="ignore")
        recording = from_raw(raw, request, "FIF", cut_short=sound_bytes is not None)
    notes = tuple(replace(note, text=_unescaped(note.text)) for note in recording.annotations)
    return [replace(recording, annotations=notes)]


def _unescaped(text: str) -> str:
    """FIF's text is Latin-1, and MNE writes other characters as XML references."""
    return re.sub(r"&#\d{3,6};", lambda reference: html.unescape(reference[0]), text)


def _cut_at(path: Path) -> int | None:
    """Walk the tags, which MNE would follow in a circle. If the file is cut, where they stop."""
    size = path.stat().st_size
    position = depth = n_described = 0
    with path.open("rb") as file:
        while position + _TAG.size <= size:
            file.seek(position)
            kind, _, length, following = _TAG.unpack(file.read(_TAG.size))
            end = position + _TAG.size + length
            if length < 0 or (following not in (_SEQUENTIAL, _LAST) and following < end):
                raise damaged("its tags do not follow one another")
            if end > size:
                return position
            if kind == _N_CHANNELS:
                check_size(int.from_bytes(file.read(4)))
            n_described += kind == _CHANNEL_INFO
            check_count(n_described, 4 * MAX_CHANNELS, "channel descriptions")
            depth += (kind == _BLOCK_START) - (kind == _BLOCK_END)
            if following == _LAST:
                return None
            position = following or end
    return min(position, size) if depth or position != size else None
