"""FIF in double precision, which keeps every value as it is."""

from pathlib import Path

import numpy as np

from calibration_sessions.channels import ascii_names
from calibration_sessions.readers.mne_raw import quiet_mne
from calibration_sessions.recording import Recording
from calibration_sessions.timeline import exported_annotations

_NAME_LENGTH = 255


def write(recording: Recording, path: Path) -> list[str]:
    notes = exported_annotations(recording, whole_samples=False)
    names = ascii_names(recording.channels, _NAME_LENGTH)
    with quiet_mne() as mne:
        info = mne.create_info(list(names), recording.rate, "eeg")
        raw = mne.io.RawArray(np.multiply(recording.samples.T, 1e-6, dtype=np.float64), info)
        raw.set_annotations(
            mne.Annotations(
                [note.time for note in notes],
                [note.duration for note in notes],
                [note.text for note in notes],
            )
        )
        raw.save(path, fmt="double")
    renamed = names != recording.channels
    return ["FIF's channel names are ASCII, so some were changed."] if renamed else []
