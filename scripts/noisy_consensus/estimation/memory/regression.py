"""The mean of a quantity, corrected by controls whose mean is known to be zero."""

import numpy as np

from noisy_consensus.graphs.network import Floats


def corrected_mean(values: Floats, controls: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row of ``values``: the intercept of its regression, its standard error, and the slopes.

    Both arguments have a column for each replica. A few long outages give their replicas much leverage, which
    biases the intercept and flatters the usual standard error. The jackknife takes care of both.
    """
    count, spread = values.shape[1], controls.std(axis=1)
    scale = np.divide(
        1, spread, out=np.zeros_like(spread), where=spread > 1e-9 * np.abs(controls).max(axis=1)
    )
    design = np.column_stack([np.ones(count), controls.T * scale])
    inverse = np.linalg.pinv(design, rcond=1e-7)
    fit = values @ inverse.T
    leverage = np.einsum("rk,kr->r", design, inverse)
    # How far the intercept falls when each replica is left out.
    shifts = (values - fit @ design.T) * (inverse[0] / np.maximum(1 - leverage, 1e-6))
    return (
        fit[:, 0] + (count - 1) * shifts.mean(axis=1),
        np.sqrt(count - 1) * shifts.std(axis=1),
        fit[:, 1:] * scale,
    )
