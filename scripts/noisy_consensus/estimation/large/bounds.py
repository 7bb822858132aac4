"""Theorem 2's bounds and R_ave, each from the traces of one or two sparse pseudoinverses.

Where E[L²] = aM + bM², a bound is a sum over the eigenvalues λ of M, and partial fractions split it in two:

    1/(2ελ − ε²(aλ + bλ²)) = (1/λ + γ/(1 − γλ))/α,      α = ε(2 − εa),      γ = ε²b/α.

The first term sums to tr M⁺, which is the costly part, and which both bounds share. The second sums to the
trace of (I − γM)⁻¹, which is well conditioned. See "The bounds" in docs/mathematics/large-graphs.md.
"""

from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property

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
MEAN_SQUARED = (0.0, 1.0)
"""The (a, b) of J_LB, which has M² where J_UB has E[L²]."""


class SparseBounds:
    """J_LB and J_UB for unit noise variance, and R_ave, with no dense matrix. Each is found when asked for.

    A trace is exact to rounding where its matrix factorises cheaply. Elsewhere it is probed, until its 99%
    interval is within ``accuracy`` or the limits on work are met. A failed solve raises ConvergenceError.

    Examples
    --------
    On a path R_ave = (N² − 1)/6N.

    >>> import numpy as np
    >>> from noisy_consensus.graphs.families import path
    >>> from noisy_consensus.models.ridl import Ridl
    >>> moments = Ridl(0.9).moments(path(1000).network())
    >>> bounds = SparseBounds(moments, step=0.4, accuracy=0.01, rng=np.random.default_rng(0))
    >>> round(bounds.average_resistance.value, 4), bounds.probed
    (166.6665, False)
    """

    def __init__(self, moments: Moments, step: float, accuracy: float, rng: Generator) -> None:
        self.moments, self.step, self.accuracy, self.rng = moments, step, accuracy, rng
        self.operators = Operators(moments.network)
        self.probed = False
        """Whether any value so far is a random estimate."""
        self._slow_modes: Floats | None = None
        self._started: dict[float, Future[Estimate]] = {}
        """For each γ, the trace that a second thread is working on."""

    def work_ahead(self, *, upper: bool) -> None:
        """Start to factorise I − γM in a second thread, if RAM allows: for J_LB, and for J_UB if asked."""
        plan = self.operators.plan
        if not (plan and plan.peak_bytes > THREADED_BYTES and fill.fits(2 * plan.peak_bytes)):
            return
        polynomials = [MEAN_SQUARED]
        if upper and self.moments.square_polynomial:
            polynomials.append(self.moments.square_polynomial)
        pool = ThreadPoolExecutor(1)
        for a, b in polynomials:
            _, gamma = self._partial_fractions(a, b)
            if gamma != 0 and gamma not in self._started:
                self._started[gamma] = pool.submit(self.operators.complement_trace, gamma * self.moments.mean)
        pool.shutdown(wait=False)

    @cached_property
    def mean(self) -> Operator:
        """M."""
        return self.operators.laplacian(self.moments.mean)

    @cached_property
    def lower(self) -> Estimate:
        """J_LB = tr (2εM − ε²M²)⁺ / N."""
        return self._spectral_bound("Lower bound", *MEAN_SQUARED)

    @cached_property
    def upper(self) -> Estimate:
        """J_UB = tr (2εM − ε²E[L²])⁺ / N."""
        lower = self.lower
        if self.moments.square_polynomial:
            upper = self._spectral_bound("Upper bound", *self.moments.square_polynomial)
        else:
            contraction = self.operators.contraction(self.mean, self.moments, self.step)
            upper = self._trace_per_node("Upper bound", contraction)
        if upper.value < lower.value:  # only by chance; the new interval reaches as far as either did
            return Estimate(lower.value, max(lower.error, upper.error))
        return upper

    @cached_property
    def average_resistance(self) -> Estimate:
        """R_ave = tr L⁺ / N, where L is the Laplacian with the network's own weights."""
        weight = self.moments.network.weight
        factor = proportion(self.moments.mean, weight)
        if factor is not None:
            return self._trace_of_mean * factor
        return self._trace_per_node("R_ave", self.operators.laplacian(weight))

    @cached_property
    def _trace_of_mean(self) -> Estimate:
        """tr M⁺ / N."""
        return self._trace_per_node("Slow modes", self.mean)

    def _partial_fractions(self, a: float, b: float) -> tuple[float, float]:
        """Return α and γ."""
        alpha = self.step * (2 - self.step * a)
        return alpha, self.step**2 * b / alpha

    def _spectral_bound(self, title: str, a: float, b: float) -> Estimate:
        """Return tr (2εM − ε²(aM + bM²))⁺ / N. The ``title`` is shown with the progress."""
        alpha, gamma = self._partial_fractions(a, b)
        total = self._trace_of_mean
        if gamma != 0:
            total += self._trace_of_complement(title, gamma) * gamma
        return total * (1 / alpha)

    def _trace_of_complement(self, title: str, gamma: float) -> Estimate:
        """Return tr (I − γM)⁻¹ / N, without the consensus mode."""
        weight = gamma * self.moments.mean
        if not self.operators.plan:
            trace, _ = self._probe(title, self.operators.complement(weight), modes=None)
            return trace
        self.operators.announce(f"Factorising for the {title.lower()}")
        started = self._started.get(gamma)
        trace = started.result() if started else self.operators.complement_trace(weight)
        return trace * (1 / self.moments.network.nodes)

    def _trace_per_node(self, title: str, operator: Operator) -> Estimate:
        """Return tr A⁺ / N, for an operator whose slow modes are like M's. They are kept for the next."""
        if operator.inverse:
            return operator.inverse.trace() * (1 / operator.nodes)
        trace, self._slow_modes = self._probe(title, operator, self._slow_modes)
        return trace

    def _probe(self, title: str, operator: Operator, modes: Floats | None) -> tuple[Estimate, Floats]:
        self.probed = True
        trace, modes = estimate_trace(title, operator, modes, self.accuracy, self.rng)
        return trace * (1 / operator.nodes), modes
