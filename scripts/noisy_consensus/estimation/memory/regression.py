"""The mean of a quantity, corrected by controls: other quantities, whose mean is known to be zero."""

from typing import NamedTuple

import numpy as np

from noisy_consensus.graphs.network import Floats

CONSTANT_SPREAD = 1e-9
"""A control whose spread is below this share of its size is a constant and some rounding, and is left out."""
DEPENDENT = 1e-7
"""Controls that are linearly dependent to within this, which is single precision, count as one."""
LEAST_FREEDOM = 1e-6
"""Stands for 1 − leverage where a replica alone decides a slope, and that would be zero."""


class Fit(NamedTuple):
    """A regression for each of several quantities, which are the rows."""

    mean: Floats
    """The intercept, which is the value that the quantity takes where every control is zero."""
    standard_error: Floats
    slopes: Floats
    """With a column for each control."""


def corrected_mean(values: Floats, controls: Floats) -> Fit:
    """Regress each row of ``values`` on the rows of ``controls``. Both have a column for each replica.

    A few long outages give their replicas much leverage, which biases the intercept and flatters the usual
    standard error. The jackknife takes care of both. With n replicas, let δ_r be how far the intercept falls
    when replica r is left out. The mean is then the intercept plus (n − 1)·mean(δ), and its standard error is
    √(n − 1)·std(δ). No second fit is needed, since δ_r is proportional to the residual over 1 − leverage.

    Examples
    --------
    These values are 5 plus twice the control, though their plain mean is 7.

    >>> control = np.array([[-1.0, 0.0, 2.0, 3.0]])
    >>> corrected_mean(5 + 2 * control, control).mean
    array([5.])
    """
    replicas = values.shape[1]
    spread = controls.std(axis=1)
    varies = spread > CONSTANT_SPREAD * np.abs(controls).max(axis=1)
    scale = np.divide(1, spread, out=np.zeros_like(spread), where=varies)

    design = np.column_stack([np.ones(replicas), controls.T * scale])
    pseudoinverse = np.linalg.pinv(design, rcond=DEPENDENT)
    coefficients = values @ pseudoinverse.T
    residuals = values - coefficients @ design.T
    leverage = np.einsum("rk,kr->r", design, pseudoinverse)
    delta = residuals * (pseudoinverse[0] / np.maximum(1 - leverage, LEAST_FREEDOM))
    return Fit(
        mean=coefficients[:, 0] + (replicas - 1) * delta.mean(axis=1),
        standard_error=np.sqrt(replicas - 1) * delta.std(axis=1),
        slopes=coefficients[:, 1:] * scale,
    )
