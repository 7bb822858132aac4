"""J with less and less of a log's dependence, at the same step. The differences explain the error.

``shuffled``     The ticks are drawn from the log at random. Only the dependence in time is gone.
``independent``  Each node, or link, is on by itself, with its own share of the time.
``paper``        The same with one p, the mean share: the paper's model. Only for a log of nodes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array

from noisy_consensus.exact import fluctuation
from noisy_consensus.exact.any_law import LawEquation, UnprovenStabilityError
from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.graphs.timeline import Timeline
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.law import Law
from noisy_consensus.support import ram
from noisy_consensus.support.errors import ConvergenceError, InputError

BYTES_PER_LINK_ON = 40
"""What the law of a log's patterns takes for each link that is on in a pattern, while it is solved."""
UNSTABLE = "at this step a node could have more links on than it ever has in the log, and J may be infinite"


@dataclass(frozen=True)
class Comparisons:
    """The J of each simpler model by its key, and for each that cannot be given, the reason."""

    values: dict[str, float] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)


def keys(timeline: Timeline) -> list[str]:
    """The comparisons that a log has."""
    return ["shuffled", "independent", "paper"] if timeline.of_nodes else ["shuffled", "independent"]


def compare(timeline: Timeline, step: float, noise: Floats) -> Comparisons:
    """Solve each simpler model exactly. One that fails is left out, as the log's own J does not need it."""
    network = replace(timeline.network, weight=step * timeline.network.weight)  # so that the step is 1
    shares, ones = timeline.shares, np.ones(network.nodes)
    apart = IndependentFailures(shares) if timeline.of_nodes else IndependentFailures(ones, shares)
    solvers: dict[str, Callable[[], float]] = {
        "shuffled": lambda: LawEquation(law_of_ticks(timeline, network)).index(noise).value,
        "independent": lambda: _memoryless_index(apart, network, noise),
        "paper": lambda: _memoryless_index(IndependentFailures(shares.mean() * ones), network, noise),
    }
    found = Comparisons()
    for key in keys(timeline):
        try:
            found.values[key] = solvers[key]()
        except UnprovenStabilityError:
            found.left_out[key] = UNSTABLE if key != "shuffled" else "the step is too near its limit"
        except InputError as error:
            found.left_out[key] = error.cause
        except ConvergenceError as error:
            found.left_out[key] = str(error)
    return found


def law_of_ticks(timeline: Timeline, network: Network) -> Law:
    """The update of a tick that is drawn from the log at random, with the weights of ``network``."""
    patterns, counts, entries = [], [], 0
    next_check = ram.ALWAYS_FITS
    for links, count in timeline.distinct_links():
        patterns.append(links.astype(np.int32))
        counts.append(count)
        entries += len(links)
        if BYTES_PER_LINK_ON * entries > next_check:
            ram.require(BYTES_PER_LINK_ON * entries, "the first part of the log's patterns alone")
            next_check *= 1.2
    columns, starts = np.concatenate(patterns), np.cumsum([0, *map(len, patterns)])
    weights = csr_array((network.weight[columns], columns, starts), shape=(len(counts), network.edges))
    return Law.of(network, weights, counts)


def _memoryless_index(model: IndependentFailures, network: Network, noise: Floats) -> float:
    """J at the step 1.

    The log's step limit comes from the links that were ever on together. The model may turn on all of a
    node's links at once, so its own limit can be far lower. Beyond it, the solver for any law applies.
    """
    moments, limit = model.moments(network), 1 / network.max_degree
    if limit > 1:
        return Equation(moments, 1.0, limit).index(noise).value
    mean, variation = network.laplacian(moments.mean), fluctuation.form_for(moments)
    mean_law = Law.of(network, moments.mean[None, :])
    return LawEquation(mean_law, lambda x: np.asarray(mean @ x @ mean + variation(x))).index(noise).value
