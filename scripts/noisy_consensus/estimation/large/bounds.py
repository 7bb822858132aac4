"""Theorem 2's bounds and R_ave, each from the traces of one or two sparse pseudoinverses."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial

from numpy.random import Generator

from noisy_consensus.estimation.intervals import Estimate
from noisy_consensus.estimation.large import fill
from noisy_consensus.estimation.large.operators import Operators
from noisy_consensus.estimation.large.solving import Operator
from noisy_consensus.estimation.large.trace import estimate_trace
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.moments import Moments, proportion

THREADED_BYTES = 1e8
"""From this size on, factorisations take long enough to be worth a second thread."""


class SparseBounds:
    """J_LB and J_UB for unit noise variance, and R_ave, with no dense matrix. Each is found when asked for.

    A trace is exact to rounding where its matrix factorises cheaply. Elsewhere it is probed, until its 99%
    interval is within ``accuracy`` or the limits on work are met. A failed solve raises ConvergenceError.
    """

    def __init__(self, moments: Moments, step: float, accuracy: float, rng: Generator) -> None:
        self.moments, self.step, self.accuracy, self.rng = moments, step, accuracy, rng
        self.operators = Operators(moments.network)
        self.probed = False
        """Whether any value so far is a random estimate."""
        self._modes: Floats | None = None
        self._started: dict[float, Callable[[], Estimate]] = {}

    def work_ahead(self, *, upper: bool) -> None:
        """Start the factorisations that need nothing from M's in a second thread, if memory allows."""
        plan = self.operators.plan
        if not (plan and plan.peak_bytes > THREADED_BYTES and fill.fits(2 * plan.peak_bytes)):
            return
        pool = ThreadPoolExecutor(1)
        for polynomial in filter(None, [(0.0, 1.0), self.moments.square_polynomial if upper else None]):
            if (gamma := self._partial_fractions(*polynomial)[1]) and gamma not in self._started:
                weight = gamma * self.moments.mean
                self._started[gamma] = pool.submit(self.operators.complement_trace, weight).result
        pool.shutdown(wait=False)

    @cached_property
    def mean(self) -> Operator:
        """M."""
        return self.operators.laplacian(self.moments.mean)

    @cached_property
    def lower(self) -> Estimate:
        """J_LB = tr (2εM − ε²M²)⁺ / N."""
        return self._spectral_bound("Lower bound", 0, 1)

    @cached_property
    def upper(self) -> Estimate:
        """J_UB = tr (2εM − ε²E[L²])⁺ / N."""
        lower = self.lower
        if self.moments.square_polynomial:
            upper = self._spectral_bound("Upper bound", *self.moments.square_polynomial)
        else:
            upper = self._trace("Upper bound", self.operators.contraction(self.mean, self.moments, self.step))
        if upper.value < lower.value:  # only by chance; the new interval reaches as far as either did
            return Estimate(lower.value, max(lower.error, upper.error))
        return upper

    @cached_property
    def average_resistance(self) -> Estimate:
        """R_ave = tr L⁺ / N."""
        weight = self.moments.network.weight
        if factor := proportion(self.moments.mean, weight):
            return self._mean_trace * factor
        return self._trace("R_ave", self.operators.laplacian(weight))

    @cached_property
    def _mean_trace(self) -> Estimate:
        return self._trace("Slow modes", self.mean)

    def _partial_fractions(self, a: float, b: float) -> tuple[float, float]:
        """α and γ in 1/(2ελ − ε²(aλ + bλ²)) = (1/λ + γ/(1 − γλ))/α."""
        alpha = self.step * (2 - self.step * a)
        return alpha, self.step**2 * b / alpha

    def _spectral_bound(self, name: str, a: float, b: float) -> Estimate:
        """tr (2εM − ε²(aM + bM²))⁺ / N."""
        (alpha, gamma), slow = self._partial_fractions(a, b), self._mean_trace
        if gamma == 0:
            return slow * (1 / alpha)
        weight = gamma * self.moments.mean
        if self.operators.plan:
            self.operators.announce(f"Factorising for the {name.lower()}")
            exact = self._started.get(gamma, partial(self.operators.complement_trace, weight))
            fast = exact() * (1 / self.moments.network.nodes)
        else:
            fast = self._probe(name, self.operators.complement(weight), None)[0]
        return (slow + fast * gamma) * (1 / alpha)

    def _trace(self, name: str, operator: Operator) -> Estimate:
        """tr A⁺ / N, for an operator whose slow modes are like M's."""
        if operator.inverse:
            return operator.inverse.trace() * (1 / operator.nodes)
        trace, self._modes = self._probe(name, operator, self._modes)
        return trace

    def _probe(self, name: str, operator: Operator, modes: Floats | None) -> tuple[Estimate, Floats]:
        self.probed = True
        trace, modes = estimate_trace(name, operator, modes, self.accuracy, self.rng)
        return trace * (1 / operator.nodes), modes
