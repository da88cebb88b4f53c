"""BIDS: a folder of recordings in other formats, each with its markers in a table beside it."""

import re
from dataclasses import replace
from pathlib import Path

from calibration_sessions.recording import Annotation, Recording
from calibration_sessions.text_files import read_text, split_cells

_SUFFIXES = (".vhdr", ".edf", ".bdf", ".set")


def bids_recordings(folder: Path) -> list[Path]:
    """Nothing, unless `folder` is the root of a data set."""
    if not (folder / "dataset_description.json").is_file():
        return []
    found = [*folder.glob("sub-*/eeg/*_eeg.*"), *folder.glob("sub-*/ses-*/eeg/*_eeg.*")]
    return sorted(path for path in found if path.suffix in _SUFFIXES)


def with_bids_events(recording: Recording, path: Path) -> Recording:
    """Use the events table if the recording itself has no markers."""
    table = path.with_name(re.sub(r"_eeg\.\w+$", "_events.tsv", path.name))
    if recording.annotations or recording.markers or table == path or not table.is_file():
        return recording
    header, *rows = split_cells(read_text(table).split("\n"), "\t")
    annotations = []
    for row in rows:
        cells = {name: cell for name, cell in zip(header, row, strict=False) if cell != "n/a"}
        text = cells.get("trial_type") or cells.get("value")
        if text and "onset" in cells:
            annotations.append(Annotation(float(cells["onset"]), text))
    return replace(recording, annotations=tuple(annotations))
