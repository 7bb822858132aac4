"""Choose the method for a problem, and gather its numbers into a result."""

from __future__ import annotations

from noisy_consensus.engine import large, memoryless, with_memory
from noisy_consensus.engine.fields import identity
from noisy_consensus.engine.options import Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.results import NoiseIndex, Tuning
from noisy_consensus.engine.simulating import simulate
from noisy_consensus.engine.tuning import GAIN_CAP, GainCurve
from noisy_consensus.models.persistent import Persistent


def evaluate(problem: Problem, request: Request) -> NoiseIndex:
    """Compute what was asked for."""
    if isinstance(problem.model, Persistent):
        fields = with_memory.index(problem, problem.model, request)
    elif request.bounds_only or request.estimate:
        fields = large.index(problem, request)
    else:
        fields = memoryless.index(problem, request)
    if request.simulate:
        fields |= vars(simulate(problem, request))
    return NoiseIndex(**identity(problem) | fields, reading=problem.reading)


def tune(problem: Problem) -> tuple[Tuning, GainCurve]:
    """The best step beside the model's default, and J as a function of the gain."""
    memoryless.require_memory(problem, per_node=False)
    curve = GainCurve(problem.moments, problem.step_limit, problem.noise_variance)
    gain, default = curve.best_gain(), problem.model.default_gain
    gain = default if curve(default) < curve(gain) else gain
    limit = problem.step_limit / problem.weight_unit
    found = Tuning(
        nodes=problem.graph.nodes,
        edges=problem.graph.edges,
        step=gain * limit,
        gain=gain,
        exact=curve(gain),
        at_cap=gain == GAIN_CAP,
        default_step=default * limit,
        default_gain=default,
        default_exact=curve(default),
        reading=problem.reading,
        improvement=1 - curve(gain) / curve(default) if curve(default) else 0.0,
    )
    return found, curve
