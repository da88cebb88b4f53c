import numpy as np
import pytest
from sklearn.covariance import ledoit_wolf_shrinkage as reference_shrinkage

from decoders.methods.toeplitz_lda import block_toeplitz, lagged_covariances, ledoit_wolf_shrinkage


def test_covariance_is_the_sample_covariance_averaged_along_block_diagonals_and_tapered():
    epochs = np.random.default_rng(0).normal(size=(50, 3, 6)).cumsum(axis=2).cumsum(axis=1)
    blocks = np.einsum("nas,nbt->stab", epochs, epochs) / 50
    expected = np.block(
        [
            [np.diagonal(blocks, t - s).mean(axis=-1) * (1 - abs(t - s) / 6) for t in range(6)]
            for s in range(6)
        ]
    )
    np.testing.assert_allclose(block_toeplitz(lagged_covariances(epochs)), expected)


@pytest.mark.parametrize("shape", [(200, 20), (20, 200)])
def test_shrinkage_agrees_with_scikit_learn(shape):
    features = np.random.default_rng(0).normal(size=shape).cumsum(axis=1)
    expected = reference_shrinkage(features, assume_centered=True)
    assert ledoit_wolf_shrinkage(features) == pytest.approx(expected)
