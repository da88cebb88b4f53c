"""Fisher's linear discriminant, with a covariance that stays solvable on any data."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from decoders.arrays import FloatArray, IntArray

# Even "no shrinkage" has this much: it keeps duplicated channels solvable.
LEAST_SHRINKAGE = 1e-5
_LEAST_FOR_SINGLE_PRECISION = 1e-3


@dataclass(frozen=True, eq=False)
class Classes:
    """Two classes of features. The vectors are (n_features,)."""

    difference: FloatArray  # The attended mean less the ignored mean.
    midpoint: FloatArray
    covariance: FloatArray  # Within the classes, shrunk towards its diagonal.


def spread(values: FloatArray, axis: int | tuple[int, ...]) -> FloatArray:
    """The standard deviation, or 1 where nothing varies: always safe to divide by."""
    deviation = values.std(axis=axis)
    return np.where(deviation > 0, deviation, 1)


def describe_classes(features: FloatArray, labels: IntArray, shrinkage: float | None) -> Classes:
    """`features` is (n_epochs, n_features). A shrinkage of None means Ledoit and Wolf's."""
    means = np.stack([features[labels == label].mean(axis=0) for label in (0, 1)])
    residuals = features - means[labels]
    scales = spread(residuals, axis=0)
    residuals /= scales
    if shrinkage is not None and shrinkage < _LEAST_FOR_SINGLE_PRECISION:
        residuals = residuals.astype(float)
    correlation = (residuals.T @ residuals).astype(float) / len(residuals)
    if shrinkage is None:
        shrinkage = _ledoit_wolf(residuals, correlation)
    shrinkage = max(shrinkage, LEAST_SHRINKAGE)
    correlation *= 1 - shrinkage
    np.fill_diagonal(correlation, 1)
    correlation *= scales
    correlation *= scales[:, None]
    return Classes(means[1] - means[0], means.mean(axis=0), correlation)


def _ledoit_wolf(residuals: FloatArray, correlation: FloatArray) -> float:
    # scikit-learn's function would form the matrix twice more, which is most of the cost of a fit.
    squared_norm = np.vdot(correlation, correlation)
    lengths = np.einsum("ij,ij->i", residuals, residuals).astype(float)
    error = (np.mean(lengths**2) - squared_norm) / len(residuals)
    distance = squared_norm - np.trace(correlation) ** 2 / len(correlation)
    return float(np.clip(error / distance, _LEAST_FOR_SINGLE_PRECISION, 1)) if distance > 0 else 1.0


def nested_discriminants(classes: Classes, sizes: list[int]) -> FloatArray:
    """(n_sizes, n_features): the discriminant of the first `sizes[i]` features, from one factor."""
    factor = cholesky(classes.covariance.T, lower=True, check_finite=False)
    whitened = solve_triangular(factor, classes.difference, lower=True, check_finite=False)
    truncated = whitened[:, None] * (np.arange(len(whitened))[:, None] < sizes)
    weights: FloatArray = solve_triangular(factor, truncated, lower=True, trans="T").T
    return weights


def discriminant(
    features: FloatArray, labels: IntArray, shrinkage: float | None
) -> tuple[FloatArray, float]:
    """The weights, and the bias that puts zero midway between the classes."""
    classes = describe_classes(features, labels, shrinkage)
    weights = nested_discriminants(classes, [features.shape[1]])[0]
    return weights, -float(weights @ classes.midpoint)
