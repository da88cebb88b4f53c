import numpy as np
import pytest

from acquisition.source import SourceInfo
from acquisition.units import Microvolts

INFO = SourceInfo("Test", 250.0, ("Cz", "Pz", "Oz"))
EEG = np.random.default_rng(0).normal(0, 20, (12, 250, 3))  # Twelve seconds.


def converted(seconds, stated=1.0):
    microvolts = Microvolts(INFO, np.full(3, stated))
    return np.array([microvolts.convert(second.astype(np.float32)) for second in seconds])


@pytest.mark.parametrize("true_unit", [1e-3, 1.0, 1e3, 1e6])
@pytest.mark.parametrize("stated", [1.0, 1e3, 1e6])
def test_any_unit_gives_microvolts_whatever_is_stated(true_unit, stated):
    offset = EEG + np.array([50_000, -30_000, 0])
    assert np.allclose(converted(offset / true_unit, stated), offset, atol=0.02)


def test_counts_come_out_at_a_steady_and_ordinary_size():
    gains = converted(np.rint(EEG * 44.7 + 2e6)).std(axis=(1, 2)) / EEG.std(axis=(1, 2))
    assert 0.5 < gains[0] < 2
    assert np.allclose(gains, gains[0], rtol=0.01)


@pytest.mark.parametrize(("true_unit", "at_first"), [(1.0, 400), (1e6, 400), (1e6, 0)])
def test_a_guess_made_before_the_cap_was_on_is_revised(true_unit, at_first):
    seconds = EEG * np.where(np.arange(12) < 2, at_first, 1)[:, None, None]
    assert np.allclose(converted(seconds / true_unit)[8:], EEG[8:], atol=0.01)


def test_units_that_made_sense_are_kept_when_the_cap_comes_off():
    seconds = EEG * np.where(np.arange(12) < 2, 1, 1000)[:, None, None]
    assert np.allclose(converted(seconds), seconds)


def test_the_gap_of_a_reconnection_does_not_change_the_guess():
    microvolts = Microvolts(INFO, np.ones(3))
    volts = (EEG * 1e-6).astype(np.float32)
    microvolts.convert(volts[0])
    microvolts.restate(np.ones(3))
    after_gap = np.concatenate([np.full((2500, 3), np.nan, np.float32), volts[1]])
    assert np.allclose(microvolts.convert(after_gap)[2500:], EEG[1], atol=0.01)


def test_infinite_values_become_lost_ones():
    seconds = EEG.copy()
    seconds[0, 5, 1] = np.inf
    assert np.argwhere(np.isnan(converted(seconds * 1e-6))).tolist() == [[0, 5, 1]]
