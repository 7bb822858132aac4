"""From a log, a graph and the user's options to all that fixes J."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from noisy_consensus.engine.node_values import node_values
from noisy_consensus.engine.options import Defaults
from noisy_consensus.engine.topology import Topology, open_graph
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.base import Model
from noisy_consensus.reading.logs.load import Log, load_log
from noisy_consensus.reading.logs.of_nodes import Wiring
from noisy_consensus.reading.logs.options import LogOptions
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.replaying.options import ReplayOptions
from noisy_consensus.support.errors import InputError, Notice, notify
from noisy_consensus.support.options import declared, flag

TABLE_OPTIONS = ("sheet", "delimiter", "decimal", "header", "comments")
"""They describe the log's file, and the graph's only if that cannot be read without them."""
_OF_LINKS = ("source_column", "target_column", "weights", "weight_column")
_OF_ANY_LOG = (*TABLE_OPTIONS, "encoding", "largest_component")


@dataclass(frozen=True, eq=False)
class RecordedProblem:
    """The dynamics x(t+1) = (I − εL(t))x(t) + n(t), with each L(t) given by a log."""

    log: Log
    step: float
    gain: float
    noise: Floats
    """Each node's variance."""


def pose(
    log: Any, options: ReplayOptions, log_options: LogOptions, reading: ReadOptions, defaults: Defaults
) -> RecordedProblem:
    """Read and check the log, the graph and the noise, and fix the step."""
    if reading.link_probability_column:
        raise InputError("the log says when each link is on", advice="drop --link-probability-column")
    applying = list(_OF_ANY_LOG)
    if options.graph is None:
        applying += _OF_LINKS
        wiring = None
        for name in declared(ReadOptions):
            if name not in applying and getattr(reading, name) not in (None, False):
                notify(f"{flag(name)} describes the file of --graph, and has no effect on a log")
    else:
        wiring = _wiring(options.graph, log, reading, options.seed)
    of_log = ReadOptions(**{name: getattr(reading, name) for name in applying})
    loaded = load_log(log, wiring, log_options, of_log)

    limit, given = 1 / loaded.timeline.max_degree, options.dynamics.given
    gain = given.get("gain", defaults.gain or Model.default_gain)
    step = given.get("step", gain * limit)
    if "step" in given and (gain := step / limit) >= 1:
        raise InputError(
            f"--step {step:g} is at or above this log's limit, {limit:.6g}, which is one over the largest "
            "degree at any tick",
            advice="give a smaller step, or a --gain below 1",
        )
    is_partial = of_log.largest_component or bool(log_options.start or log_options.end)  # nodes may be gone
    topology = Topology(loaded.timeline.network, read_options=replace(of_log, largest_component=is_partial))
    by_node = node_values(options.dynamics, topology)
    if "activation" in by_node:
        if "noise_variance" not in by_node or "noise_variance" in given:
            raise InputError("the node table has only the activation, which the log gives", advice="drop it")
        notify("the node table's activation column is ignored, as the log says when each node is up")
    noise = by_node["noise_variance"].value if by_node else defaults.noise_variance
    return RecordedProblem(loaded, step, gain, np.full(topology.graph.nodes, noise, dtype=float))


def _wiring(graph: Any, log: Any, reading: ReadOptions, seed: int) -> Wiring:
    """Open the graph, with those of the options that it needs.

    The options on tables are tried only if it cannot be read without them. So is --largest-component, since
    a name that the graph lacks is a mistake unless that flag has cut the graph.
    """
    if all(isinstance(given, str | os.PathLike) and os.fspath(given) == "-" for given in (graph, log)):
        raise InputError("the log and the graph cannot both come from standard input", advice="name a file")
    unset: dict[str, Any] = dict.fromkeys(TABLE_OPTIONS)
    plain = replace(reading, **unset)
    attempts = [
        replace(plain, largest_component=False),
        replace(reading, largest_component=False),
        plain,
        reading,
    ]
    if isinstance(graph, str) and graph == "-":  # it can be read only once
        attempts = [plain]
    failures = []
    for attempt in dict.fromkeys(attempts):
        try:
            with warnings.catch_warnings(record=True) as notices:
                warnings.simplefilter("always", Notice)
                topology = open_graph(graph, attempt, seed)
        except InputError as error:
            failures += [error] if attempt == plain else []
            continue
        for notice in notices:
            warnings.warn(notice.message, stacklevel=1)
        network = replace(topology.network, weight=topology.network.weight * topology.weight_unit)
        return Wiring(network, is_trimmed=attempt.largest_component)
    raise failures[0]
