"""99% confidence intervals for the mean of a random quadratic form."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

FEWEST_SAMPLES = 24
"""The half-widths hold from this many samples on."""


@dataclass(frozen=True)
class Estimate:
    """A positive number, with the half-width of its 99% interval."""

    value: float
    error: float
    chance: float = 0.0
    """The part of ``error`` that comes from sampling. The rest is a bound."""

    def __add__(self, other: Estimate) -> Estimate:
        return Estimate(self.value + other.value, self.error + other.error, self.chance + other.chance)

    def __mul__(self, factor: float) -> Estimate:
        return Estimate(float(self.value * factor), float(self.error * factor), float(self.chance * factor))

    @classmethod
    def between(cls, low: float, high: float) -> Estimate:
        """The middle of an interval."""
        return cls(float(low + high) / 2, float(high - low) / 2)

    @property
    def share(self) -> float:
        """The half-width as a share of the value."""
        return self.error / self.value

    @property
    def interval(self) -> tuple[float, float]:
        """The two ends."""
        return max(self.value - self.error, 0.0), self.value + self.error


def half_width(samples: ArrayLike, count: int | None = None) -> float:
    """(2.7 + 90/n)·s/√n, for n samples with the standard deviation s, or a forecast for n = ``count``.

    Student's factor would be too small. A quadratic form in random signs is as skewed as χ²₁ when one mode
    dominates it, and never more, and sampling stops when s happens to be low. The factor is fitted by
    simulation to cover 99% for χ²₁, whatever the width at which sampling stops.
    """
    n = count or np.size(samples)
    return float((2.7 + 90 / n) * np.std(np.asarray(samples), ddof=1) / np.sqrt(n))


def product_half_width(samples: ArrayLike) -> float:
    """(3.2 + 320/n)·s/√n, fitted in the same way to a product of two χ²₁.

    That is the worst case of a quadratic form in one random vector whose matrix is quadratic in another.
    """
    n = np.size(samples)
    return float((3.2 + 320 / n) * np.std(np.asarray(samples), ddof=1) / np.sqrt(n))
