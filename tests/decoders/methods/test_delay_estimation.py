import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score

from decoders.methods.delay_estimation import (
    DelayEstimation,
    aligned_components,
    alternate,
    principal_axes,
)

MARGIN = 6


def delayed_bumps(delays, width=2.5):
    return np.exp(-0.5 * ((np.arange(52) - 26 - np.asarray(delays)[..., None]) / width) ** 2)


def noisy_signals(noise, seed=0, count=200):
    rng = np.random.default_rng(seed)
    delays = rng.permutation(np.resize(np.arange(-3, 4), count))
    return delayed_bumps(delays) + noise * rng.standard_normal((count, 52)), delays


def test_planted_delays_and_the_unsmeared_response_are_recovered():
    signals, delays = noisy_signals(0.05)
    *_, found = alternate(signals, MARGIN, mu=0.001)
    assert np.array_equal(found.delays, delays)
    assert found.response == pytest.approx(delayed_bumps(0)[MARGIN:-MARGIN], abs=0.02)


@given(seed=st.integers(0, 1000), mu=st.sampled_from([0, 0.01, 0.3, 5]), noise=st.floats(0, 2))
def test_objective_never_rises(seed, mu, noise):
    signals, _ = noisy_signals(noise, seed, 30)
    objectives = [
        sum(
            np.sum((signal[MARGIN + delay :][:40] - found.response) ** 2) + mu * delay**2
            for signal, delay in zip(signals, found.delays, strict=True)
        )
        for found in alternate(signals, MARGIN, mu)
    ]
    assert np.all(np.diff(objectives) <= 1e-9)


@pytest.mark.parametrize("mu", [np.inf, 1e9])
def test_infinite_penalty_gives_the_plain_average(mu):
    signals, _ = noisy_signals(0.3)
    *_, found = alternate(signals, MARGIN, mu)
    assert not found.delays.any()
    assert found.response == pytest.approx(signals[:, MARGIN:-MARGIN].mean(axis=0))


def test_each_channel_of_a_new_epoch_has_its_own_delay_undone():
    response = delayed_bumps(0)[MARGIN:-MARGIN]
    axes = principal_axes(response[None])[:, :1]
    features = aligned_components(delayed_bumps([[-5, 0, 4]]), response, axes, 0.0)
    assert np.abs(features[0]) == pytest.approx([np.linalg.norm(response)] * 3)


def jittered_epochs(jitter, height, seed):
    rng = np.random.default_rng(seed)
    labels = (np.arange(600) % 3 == 0).astype(int)
    bumps = delayed_bumps(rng.integers(-jitter, jitter + 1, (600, 2)), width=0.8)
    return height * labels[:, None, None] * bumps + rng.standard_normal((600, 2, 52)), labels


def test_cross_validation_takes_delays_only_where_they_help():
    settings = {"penalties": (None, 0.0), "ranks": (1, 8), "longest_delay": MARGIN * 0.8 / 52}
    epochs, labels = jittered_epochs(jitter=5, height=3.5, seed=1)
    tests, answers = jittered_epochs(jitter=5, height=3.5, seed=2)
    chosen = DelayEstimation(**settings).fit(epochs, labels)
    plain = DelayEstimation(**settings | {"penalties": (None,)}).fit(epochs, labels)
    assert chosen.mu_ == 0
    assert roc_auc_score(answers, chosen.decision_function(tests)) > roc_auc_score(
        answers, plain.decision_function(tests)
    )
    steady = DelayEstimation(**settings).fit(*jittered_epochs(jitter=0, height=1.3, seed=3))
    assert steady.mu_ is None
