"""A BIDS data set around a BrainVision recording. See https://bids-specification.readthedocs.io."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from calibration_sessions.channels import distinct_names
from calibration_sessions.errors import FileError
from calibration_sessions.recording import Recording
from calibration_sessions.trials import split_trials
from calibration_sessions.writers import brainvision

# These describe the whole data set. Its owner may have edited them, so they are never replaced.
SHARED_FILES = ("dataset_description.json", "README")

_TASK = "speller"
_UNKNOWN = "n/a"
_FORMULA_OPENERS = "=+-@\"'"
_README = """EEG from a P300 speller.

Each events table lists the stimuli: when each came, the symbols that it covered and, where the
attended symbol is known, whether it was a target. The marker file beside it holds every event of
the run as JSON. The samples are unfiltered.
"""
_EVENT_COLUMNS = {
    "trial_type": {"Description": "target, nontarget, stimulus if unlabelled, or a marker's text"},
    "sample": {"Description": "The nearest sample, counting from 0"},
    "value": {"Description": "The stimulus code"},
    "trial": {"Description": "The trial's number, counting from 1"},
    "symbols": {"Description": "The symbols that the stimulus covered, between brackets"},
}


def write(
    recording: Recording, root: Path, subject: str = "01", run: int | None = None
) -> list[str]:
    if not re.fullmatch(r"[A-Za-z0-9]{1,40}", subject):
        raise FileError(f'"{subject}" cannot label a BIDS subject. Use letters and digits only.')
    folder = root / f"sub-{subject}" / "eeg"
    folder.mkdir(parents=True)
    stem = f"sub-{subject}_task-{_TASK}" + ("" if run is None else f"_run-{run}")
    # The table and the header must agree on names, so both get ones that are safe in a cell.
    names = distinct_names([name.lstrip(_FORMULA_OPENERS + " ") for name in recording.channels])
    brainvision.write(replace(recording, channels=names), folder / f"{stem}_eeg.vhdr")

    description = {"Name": "P300 speller", "BIDSVersion": "1.10.0", "DatasetType": "raw"}
    _write_json(root / "dataset_description.json", description)
    (root / "README").write_text(_README, encoding="utf-8")
    sidecar = {
        "TaskName": _TASK,
        "SamplingFrequency": recording.rate,
        "EEGChannelCount": len(names),
        "RecordingDuration": len(recording.samples) / recording.rate,
        "RecordingType": "continuous",
        **dict.fromkeys(["EEGReference", "PowerLineFrequency", "SoftwareFilters"], _UNKNOWN),
    }
    _write_json(folder / f"{stem}_eeg.json", sidecar)
    unit = "µV" if recording.in_microvolts else _UNKNOWN
    rows = [(name, "EEG", unit) for name in names]
    _write_table(folder / f"{stem}_channels.tsv", ["name", "type", "units"], rows)
    if events := _events(recording):
        _write_table(folder / f"{stem}_events.tsv", ["onset", "duration", *_EVENT_COLUMNS], events)
        _write_json(folder / f"{stem}_events.json", _EVENT_COLUMNS)
    return []


def _events(recording: Recording) -> list[tuple[Any, ...]]:
    events: list[tuple[Any, ...]] = []
    for number, trial in enumerate(split_trials(recording.markers), start=1):
        targets = trial.targets
        for position, each in enumerate(trial.stimuli):
            kind = "stimulus" if targets is None else "target" if targets[position] else "nontarget"
            events.append((each.time, kind, each.code, number, f"[{' '.join(each.symbols)}]"))
    events = events or [(note.time, note.text, *[_UNKNOWN] * 3) for note in recording.annotations]
    indices = np.arange(len(recording.times))
    positions = np.interp([event[0] for event in events], recording.times, indices).tolist()
    return [
        (round(position / recording.rate, 6), 0, kind, round(position), *rest)
        for position, (_, kind, *rest) in zip(positions, events, strict=True)
    ]


def _write_json(path: Path, values: dict[str, Any]) -> None:
    path.write_text(json.dumps(values, indent=2) + "\n", encoding="utf-8")


def _write_table(path: Path, header: list[str], rows: Iterable[Sequence[Any]]) -> None:
    lines = ["\t".join(map(_cell, row)) + "\n" for row in [header, *rows]]
    path.write_text("".join(lines), encoding="utf-8", newline="\n")


def _cell(value: Any) -> str:
    """One line that a spreadsheet will not take for a formula."""
    text = " ".join(str(value).split()) or _UNKNOWN
    return f"'{text}" if text[0] in _FORMULA_OPENERS else text
