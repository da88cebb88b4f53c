"""Many linear support vector machines at once, by the alternating direction method (ADMM).

Each machine minimises |w|² / 2 + Σ cost_i max(0, 1 - y_i (w x_i + b)). ADMM alternates a ridge
regression with a step on each epoch's loss. The regression does not involve the labels, so it is
factorised once, and the factor for the first channels is the corner of the factor for all: every
nested subset of channels shares one.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from decoders.arrays import FloatArray, IntArray

_RELAXATION = 1.8
_MOST_STEPS = 2000
_STEPS_BETWEEN_CHECKS = 5


def machine_for_each_channel(
    epochs: FloatArray, signs: FloatArray, costs: FloatArray, tolerance: float
) -> tuple[FloatArray, FloatArray]:
    """Weights (n_channels, n_times) and biases (n_channels,) of one machine a channel."""
    stiffness = _stiffness(costs)
    features = np.ascontiguousarray(epochs.transpose(1, 2, 0))
    means = features.mean(axis=2)
    features = features - means[..., None]
    scatter = features @ features.transpose(0, 2, 1)
    whiteners = np.linalg.inv(np.linalg.cholesky(scatter + np.eye(scatter.shape[1]) / stiffness))
    basis = whiteners.astype(np.float32) @ features

    def project(goals: FloatArray) -> FloatArray:
        projected: FloatArray = (basis @ goals[..., None])[..., 0]
        return projected

    coordinates, offsets = _alternate(
        project, lambda found: (found[:, None] @ basis)[:, 0], len(basis), signs, costs, tolerance
    )
    weights = (coordinates[:, None] @ whiteners)[:, 0]
    return weights, offsets - (weights * means).sum(axis=1)


def machines_for_nested_features(
    features: FloatArray, sizes: IntArray, signs: FloatArray, costs: FloatArray, tolerance: float
) -> tuple[FloatArray, FloatArray]:
    """Weights (n_sizes, n_features) and biases of machines on the first `sizes[i]` features."""
    means = features.mean(axis=0)
    centred = features - means
    scatter = (centred.T @ centred).astype(float)
    # The relative part keeps duplicated channels positive definite in single precision.
    scatter[np.diag_indices_from(scatter)] += 1 / _stiffness(costs) + 1e-5 * scatter.diagonal()
    factor = cholesky(scatter, lower=True, check_finite=False).astype(np.float32)
    basis = solve_triangular(factor, centred.T, lower=True, check_finite=False)
    within = np.arange(features.shape[1]) < sizes[:, None]
    coordinates, offsets = _alternate(
        lambda goals: (goals @ basis.T) * within,
        lambda found: found @ basis,
        len(sizes),
        signs,
        costs,
        tolerance,
    )
    weights = solve_triangular(factor, coordinates.T, lower=True, trans="T", check_finite=False).T
    return weights, offsets - weights @ means


def _stiffness(costs: FloatArray) -> float:
    # Any positive value converges. With this one a typical epoch moves by about one margin.
    return float(costs.mean())


def _alternate(
    project: Callable[[FloatArray], FloatArray],
    expand: Callable[[FloatArray], FloatArray],
    n_machines: int,
    signs: FloatArray,
    costs: FloatArray,
    tolerance: float,
) -> tuple[FloatArray, FloatArray]:
    """Each machine's coordinates in its centred, whitened basis, and its offset."""
    signs = signs.astype(np.float32)
    reach = (costs / _stiffness(costs)).astype(np.float32)
    margins: FloatArray = np.ones((n_machines, len(signs)), dtype=np.float32)
    pushes: FloatArray = np.zeros_like(margins)  # The Lagrange multipliers, over the stiffness.
    for step in range(1, _MOST_STEPS + 1):
        goals = (margins + pushes) * signs
        coordinates, offsets = project(goals), goals.mean(axis=1)
        shortfall = (expand(coordinates) + offsets[:, None]) * signs - margins
        free = margins + _RELAXATION * shortfall - pushes
        pushes = np.clip(1 - free, 0, reach)
        before, margins = margins, free + pushes
        if step % _STEPS_BETWEEN_CHECKS == 0:
            residuals = np.mean(shortfall**2 + (margins - before) ** 2, axis=1)
            if residuals.max() < tolerance**2:
                break
    return coordinates, offsets
