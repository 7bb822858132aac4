"""Which advice is sound for which model, and why the rest is not."""

from noisy_consensus.engine.problem import Problem
from noisy_consensus.models.base import name_of
from noisy_consensus.models.declaration import Capability

FIELDS = {
    "weights": ("best_step_exact", "metropolis_exact", "best_weights_exact", "best_weights_gap"),
    "links": ("links",),
    "nodes": ("reliability",),
}
_FROM_SLOPES = ("best_weights_exact", "best_weights_gap", "links", "reliability")


def left_out(problem: Problem, parts: tuple[str, ...]) -> dict[str, str]:
    """The fields of these parts that cannot be given for the problem, each with its reason."""
    reasons = _reasons(problem)
    return {
        name: reasons[name] for part in FIELDS if part in parts for name in FIELDS[part] if name in reasons
    }


def given(problem: Problem, parts: tuple[str, ...]) -> set[str]:
    """The fields of these parts that can be given."""
    return {name for part in parts for name in FIELDS[part]} - _reasons(problem).keys()


def _reasons(problem: Problem) -> dict[str, str]:
    model = problem.model
    if not model.gives(Capability.INDEPENDENT_STEPS):
        return dict.fromkeys(("best_step_exact", *_FROM_SLOPES), "the search needs a model without memory")
    if not model.gives(Capability.SYMMETRIC_UPDATES):
        return dict.fromkeys(_FROM_SLOPES, "the search needs links that fail in both directions at once")
    if not model.gives(Capability.DERIVATIVES):
        reason = f"it is not known how {name_of(model)} responds to a change of the network"
        return dict.fromkeys(("metropolis_exact", *_FROM_SLOPES), reason)
    reasons = {}
    if not problem.has_equal_noise:
        reasons["best_weights_gap"] = "with unequal noise J is not known to be convex in the weights"
    if model.independent_chances() is None:
        reasons["reliability"] = "in this model a node has no probability of its own"
    if not model.gives(Capability.DEGREE_LIMIT):
        reason = f"the search limits the sum of a node's weights, and {name_of(model)} has no such limit"
        reasons |= dict.fromkeys(FIELDS["weights"][1:], reason)
    return reasons
