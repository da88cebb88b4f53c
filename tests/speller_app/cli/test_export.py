from dataclasses import replace

import numpy as np
import pytest

from calibration_sessions.export import export_recording
from calibration_sessions.reading import read_recording
from decoders.training import train
from speller_app.runs import to_run
from tests.support.simulation import TEXTBOOK, calibrated_profile


def scores(trained_on, scored):
    trials = train([to_run(trained_on)]).score(to_run(scored))
    return np.array([score.llr for trial in trials for score in trial])


@pytest.fixture(scope="module", params=["visual", "auditory"])
def calibration(request, tmp_path_factory):
    settings = replace(TEXTBOOK, mode=request.param)
    profile = calibrated_profile(tmp_path_factory.mktemp("data"), settings=settings, text="BRAIN")
    recording = read_recording(*profile.recordings())
    return recording, scores(recording, recording)


@pytest.mark.xdist_group("exported_calibration")
@pytest.mark.parametrize("name", ["a.fif", "a.edf", "a.vhdr"])
def test_an_export_of_our_own_recording_trains_the_same_decoder(calibration, tmp_path, name):
    recording, expected = calibration
    export_recording(recording, tmp_path / name, anonymous=name == "a.vhdr")
    np.testing.assert_allclose(
        scores(read_recording(tmp_path / name), recording), expected, atol=0.02
    )


def test_a_bids_export_calibrates_another_user_and_is_not_overwritten(speller, ada, tmp_path):
    (recording,) = ada.recordings()
    assert speller.json("export", recording, tmp_path / "study")["format"] == "bids"
    assert "--overwrite" in speller.refusal("export", recording, tmp_path / "study")
    assert speller.json("calibrate", "--user", "Bo", "--from", tmp_path / "study")["usable"]
