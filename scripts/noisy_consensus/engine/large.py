"""Graphs too large to diagonalise, under a memoryless model."""

from __future__ import annotations

from collections.abc import Iterable

from noisy_consensus.engine.fields import DENSE_BOUNDS_NODES, Fields
from noisy_consensus.engine.options import Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.exact import basis, bounds
from noisy_consensus.exact.solver import DOUBLE_ROUNDING
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.support.errors import InputError


def index(problem: Problem, request: Request) -> Fields:
    """The bounds and R_ave alone."""
    if request.estimate:
        raise InputError("--estimate is not available for this model: use --bounds-only")
    least, most = problem.noise_range()
    units = {"lower": least, "upper": most, "average_resistance": 1 / problem.weight_unit}
    if exact := _exact_bounds(problem):
        values, rounding = exact
        intervals = [(value * (1 - rounding), value * (1 + rounding)) for value in values]
        fields: Fields = {"bounds_estimated": False, "accuracy_reached": True}
    else:
        from noisy_consensus.estimation.bounds import estimate_bounds

        found = estimate_bounds(problem.moments, problem.step, accuracy=request.half_width, seed=problem.seed)
        values = [getattr(found, name) for name in units]
        intervals = [getattr(found, f"{name}_interval") for name in units]
        fields = {"bounds_estimated": True, "accuracy_reached": found.accuracy_reached}
    for (name, unit), value, (low, high) in zip(units.items(), values, intervals, strict=True):
        fields |= {name: unit * value, f"{name}_interval": (unit * low, unit * high)}
    return fields


def _exact_bounds(problem: Problem) -> tuple[Iterable[float], float] | None:
    """J_LB, J_UB and R_ave with their relative rounding, if the graph is small or its spectrum known."""
    known, model = problem.has_closed_form, problem.model
    if known and isinstance(model, Ridl):  # this needs no edges, however many there are
        spectrum = problem.spectrum()
        pair, condition = bounds.proposition_1(spectrum, model.activation, problem.step), 1.0
    elif problem.moments.square_polynomial and known:
        spectrum = problem.spectrum()
        pair, condition = (
            bounds.theorem_2(problem.moments, problem.step, problem.moments.mean[0] * spectrum),
            1,
        )
    elif problem.graph.nodes <= DENSE_BOUNDS_NODES:
        mean_spectrum = basis.spectrum(problem.network, problem.moments.mean)
        spectrum = problem.spectrum(mean_spectrum)
        pair = bounds.theorem_2(problem.moments, problem.step, mean_spectrum)
        condition = float(max(values.max() / values.min() for values in (spectrum, mean_spectrum)))
    else:
        return None
    rounding = DOUBLE_ROUNDING * (condition + 1 / (1 - problem.gain))
    return (pair[0], max(pair), bounds.average_resistance(spectrum)), rounding
