"""Graphs too large to diagonalise, under a memoryless model: the bounds alone, or an estimate of J."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from noisy_consensus.engine import memoryless
from noisy_consensus.engine.fields import DENSE_BOUNDS_NODES, Fields
from noisy_consensus.engine.options import DEFAULT_ACCURACY, Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.estimation.intervals import Estimate
from noisy_consensus.exact import bounds
from noisy_consensus.exact.solver import DOUBLE_ROUNDING, Equation
from noisy_consensus.models.base import MemorylessModel
from noisy_consensus.models.exchangeable import Gossip
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.support import progress
from noisy_consensus.support.errors import InputError, notify

if TYPE_CHECKING:
    from noisy_consensus.estimation.large.bounds import SparseBounds

SOLVED_NODES = 500
"""Up to this size the exact solver is quicker than any sampling, and so it gives the estimate."""
TRACE_SHARE = 0.8
"""How much of J's interval may go to J_LB, where that is probed."""
Values = dict[str, Estimate]


def index(problem: Problem, request: Request) -> Fields:
    """The bounds and R_ave, and J with a 99% interval if it is asked for and the method applies."""
    if request.per_node:
        raise InputError(
            "without memory, --estimate gives J but not each node's error: leave out --per-node and --plot"
            + ", or leave out --estimate" * _exact_fits(problem, per_node=True)
        )
    obstacle = _obstacle(problem) if request.estimate else None
    if obstacle:
        advice = ": leave it out for the exact J" * _exact_fits(problem)
        notify(f"the bounds stand in for J, as --estimate does not apply to {obstacle}{advice}")
    work, estimating = _Work(problem, request), request.estimate and not obstacle
    fields: Fields = {}
    with work.threads():
        if estimating:
            found, fields["settled"] = work.index()
            widest = found.share
            found *= float(np.max(problem.noise_variance))
            fields |= {"estimate": found.value, "estimate_interval": found.interval}
        values = work.bounds()
    if not estimating:
        widest = max(value.share for value in values.values())
    least, most = problem.noise_range()
    units = {"lower": least, "upper": most, "average_resistance": 1 / problem.weight_unit}
    for name, value in values.items():
        fields |= {name: units[name] * value.value, f"{name}_interval": (value * units[name]).interval}
    if estimating:
        _reconcile(fields)
    reached = widest <= request.half_width and fields.get("settled", True)
    if not reached:
        notify(_shortfall(problem, request, widest, fields.get("settled", True)))
    return fields | {"bounds_estimated": work.probed, "accuracy_reached": reached}


class _Work:
    """Finds the values for unit noise, each by the cheapest route that serves."""

    def __init__(self, problem: Problem, request: Request) -> None:
        self.problem, self.probed = problem, False
        self.accuracy = request.aim
        self.names = ["lower", *["upper"] * (not problem.options.one_way), "average_resistance"]
        self.known = _spectral_values(problem)

    @cached_property
    def sparse(self) -> SparseBounds:
        from noisy_consensus.estimation.large.bounds import SparseBounds

        problem = self.problem
        found = SparseBounds(
            problem.moments, problem.step, self.accuracy, np.random.default_rng(problem.seed)
        )
        if not self.known:
            found.work_ahead(upper="upper" in self.names)
        return found

    def threads(self) -> AbstractContextManager[object]:
        """One BLAS thread: the sparse work has its own threads, and SuperLU's calls are short."""
        if self.known and self.problem.graph.nodes <= SOLVED_NODES:
            return nullcontext()
        import scipy.sparse.linalg  # noqa: F401  (only a BLAS that is loaded can be limited)

        return threadpool_limits(1)

    def bounds(self) -> Values:
        """J_LB, J_UB where it holds, and R_ave."""
        if self.known:
            return self.known
        values = {name: getattr(self.sparse, name) for name in self.names}
        self.probed = self.sparse.probed
        return values

    def index(self) -> tuple[Estimate, bool]:
        """J, and whether its interval is settled."""
        problem = self.problem
        if problem.graph.nodes <= SOLVED_NODES:
            equation = Equation(problem.moments, problem.step, problem.step_limit)
            return Estimate.between(*equation.index().interval), True
        from noisy_consensus.estimation.large.index import estimate_index

        sparse = self.sparse
        upper: Estimate | None
        if self.known:
            lower, upper = self.known["lower"], self.known["upper"]
        else:
            sparse.accuracy = TRACE_SHARE * self.accuracy
            lower = sparse.lower
            # J_UB can spare the sampling, and is cheap where it shares J_LB's probes.
            upper = sparse.upper if sparse.probed and problem.moments.square_polynomial else None
            sparse.accuracy = max(self.accuracy, DEFAULT_ACCURACY)
        assert isinstance(problem.model, MemorylessModel)
        found = estimate_index(problem.model, sparse, lower, upper, self.accuracy)
        return found.index, found.settled


def _spectral_values(problem: Problem) -> Values | None:
    """The bounds and R_ave with their rounding, if the graph is small or its spectrum known."""
    known, model, condition = problem.has_closed_form, problem.model, 1.0
    if known and isinstance(model, Ridl):  # this needs no edges, however many there are
        spectrum = problem.spectrum()
        pair = list(bounds.proposition_1(spectrum, model.activation, problem.step))
    else:
        if problem.graph.edges > 1_000_000:
            progress.announce(f"Computing the model's moments on {problem.graph.edges:,} edges")
        known = known and bool(problem.moments.square_polynomial)
        if not (known or problem.graph.nodes <= DENSE_BOUNDS_NODES):
            return None
        mean_spectrum = problem.mean_spectrum()
        spectrum = problem.spectrum(mean_spectrum)
        if problem.options.one_way:  # the upper bound needs a symmetric P
            pair = [bounds.spectral_bound(mean_spectrum, problem.step)]
        else:
            pair = list(bounds.theorem_2(problem.moments, problem.step, mean_spectrum))
        if not known:
            condition = float(max(values.max() / values.min() for values in (spectrum, mean_spectrum)))
    values = dict(zip(("lower", "upper"), np.maximum.accumulate(pair), strict=False))
    values["average_resistance"] = bounds.average_resistance(spectrum)
    rounded = Estimate(1.0, DOUBLE_ROUNDING * (condition + 1 / (1 - problem.gain)))
    return {name: rounded * value for name, value in values.items()}


def _obstacle(problem: Problem) -> str | None:
    """What keeps the estimate's method from applying, if anything does."""
    if problem.options.one_way:
        return "one-way loss"
    if isinstance(problem.model, Gossip):
        return "gossip"
    if np.ptp(problem.noise_variance) > 0:
        return "unequal noise"
    if problem.step * problem.graph.max_degree >= 1:  # a user's own model may allow that
        return "a step of 1/(the largest degree) or more"
    return None


def _reconcile(fields: Fields) -> None:
    """Where J all but attains a bound, neither chance nor rounding may put it on the wrong side."""
    low, high = fields["estimate_interval"]
    fields["estimate"] = min(max(min(fields["estimate"], fields["upper"]), fields["lower"], low), high)
    fields["lower"] = min(fields["lower"], fields["estimate"])
    fields["upper"] = max(fields["upper"], fields["estimate"])


def _exact_fits(problem: Problem, per_node: bool = False) -> bool:
    try:
        memoryless.require_memory(problem, per_node)
    except InputError:
        return False
    return True


def _shortfall(problem: Problem, request: Request, widest: float, settled: bool) -> str:
    """Why the interval is wider than was asked for."""
    message = request.shortfall(widest)
    if not settled:
        message = (
            "the estimate has not settled: the events that carry J were seen too seldom, so its interval "
            "is only what the bounds prove"
        )
    exact = request.estimate and problem.graph.nodes > SOLVED_NODES and _exact_fits(problem)
    return message + ". Leave out --estimate for the exact J" * exact
