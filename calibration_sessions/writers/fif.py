"""FIF in double precision, which keeps every value as it is."""

from pathlib import Path

import numpy as np

from calibration_sessions.readers.mne_raw import quiet_mne
from calibration_sessions.recording import Recording
from calibration_sessions.timeline import exported_annotations


def write(recording: Recording, path: Path) -> list[str]:
    notes = exported_annotations(recording, whole_samples=False)
    with quiet_mne() as mne:
        info = mne.create_info(list(recording.channels), recording.rate, "eeg")
        raw = mne.io.RawArray(np.multiply(recording.samples.T, 1e-6, dtype=np.float64), info)
        raw.set_annotations(
            mne.Annotations(
                [note.time for note in notes],
                [note.duration for note in notes],
                [note.text for note in notes],
            )
        )
        raw.save(path, fmt="double")
    return []
