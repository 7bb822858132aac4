"""Which advice is sound for which model, and why the rest is not."""

import numpy as np

from noisy_consensus.engine.problem import Problem
from noisy_consensus.models.exchangeable import FixedActive, Gossip
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl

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
    kind = type(problem.model)  # not isinstance: a user's subclass may have other moments
    if isinstance(problem.model, Persistent):
        return dict.fromkeys(("best_step_exact", *_FROM_SLOPES), "the search needs a model without memory")
    if problem.options.one_way:
        return dict.fromkeys(_FROM_SLOPES, "the search needs links that fail in both directions at once")
    if kind not in (Ridl, IndependentFailures, FixedActive, Gossip):
        reason = "it is not known how a model of your own responds to a change of the network"
        return dict.fromkeys(("metropolis_exact", *_FROM_SLOPES), reason)
    reasons = {}
    if np.ptp(problem.noise_variance) > 0:
        reasons["best_weights_gap"] = "with unequal noise J is not known to be convex in the weights"
    if kind in (FixedActive, Gossip):
        reasons["reliability"] = "in this model a node has no probability of its own"
    if kind is Gossip:
        reason = "the search limits the sum of a node's weights, and gossip has no such limit"
        reasons |= dict.fromkeys(FIELDS["weights"][1:], reason)
    return reasons
