"""Writes the fixtures of the stored formats: python -m scripts.make_fixtures FOLDER

Run it once for each new format version, into a new folder under tests/fixtures. The old folders
stay as they are, so that the tests go on proving that people's old files open.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from calibration_sessions.backups import back_up
from calibration_sessions.profiles import Profile
from tests.support.foreign_files import small_recording, write_xdf


def main(folder: Path) -> None:
    ramp = np.arange(300 * 3, dtype=np.float32).reshape(300, 3)
    recording = small_recording(300, rate=50.0, samples=ramp)
    write_xdf(folder / "recording.xdf", recording)
    with TemporaryDirectory() as data_dir:
        profile = Profile.create(Path(data_dir), "Zoë")
        profile.save_model("visual", {"method": "example"}, {"weights": np.array([1.0, -2.0])})
        profile.write_json("text", {"text": "HELLO"})
        profile.append_history({"event": "spelling", "selections": 5})
        back_up(profile, folder / "backup.zip")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
