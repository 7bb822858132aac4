"""From the options to a model, and to each node's activation and noise."""

from collections.abc import Callable
from typing import Any

import numpy as np

from noisy_consensus.engine.options import MEMORY, NODE_VALUES, ModelOptions, is_mapping
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.base import MemorylessModel, Model
from noisy_consensus.models.exchangeable import FixedActive, Gossip
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.one_way import OneWayLoss
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import flag

WITHOUT_P = ("active_nodes", "gossip", "model")
"""The options that choose a model in which no node or link has a probability of its own."""


def choose_model(options: ModelOptions, p: float | Floats, links: Floats | None, nodes: int) -> Model:
    """The model for these options, with the activation ``p`` and, if the graph has them, its links' own q."""
    if links is not None:
        for other in filter(options.has, ("link_probability", *WITHOUT_P)):
            raise InputError(
                f"--link-probability-column does not combine with {flag(other)}: give one of them"
            )
    if options.model is not None:
        if not isinstance(options.model, MemorylessModel):
            raise InputError(f"model must be an instance of a MemorylessModel, not {options.model!r}")
        return options.model
    if options.gossip:
        return Gossip()
    if options.active_nodes is not None:
        return FixedActive(checking.integer("--active-nodes", options.active_nodes, 2, nodes))
    links_fail = links is not None or options.has("link_probability")
    q = float(options.link_probability or 1) if links is None else links
    if any(map(options.has, MEMORY)):
        return Persistent(p, float(options.persistence or 0), q, float(options.link_persistence or 0))
    if options.one_way and not links_fail:
        raise InputError(
            "--one-way needs links that fail: give --link-probability or --link-probability-column"
        )
    if isinstance(p, float) and not links_fail:
        return Ridl(p)
    return (OneWayLoss if options.one_way else IndependentFailures)(np.full(nodes, p), q)


def node_values(
    options: ModelOptions, network: Callable[[], Network], reading: ReadOptions
) -> list[float | Floats | None]:
    """The activation and the noise variance: each one number, one for every node, or None if not given."""
    found: dict[str, float | Floats] = {}
    for name in filter(options.has, NODE_VALUES):
        given = getattr(options, name)
        found[name] = _in_order(name, given, network(), reading) if is_mapping(given) else float(given)
    if options.node_table is not None:
        from noisy_consensus.reading.node_table import read_node_table

        table = read_node_table(options.node_table, network(), reading)
        for name, others in zip(NODE_VALUES, (WITHOUT_P, ()), strict=True):
            if getattr(table, name) is not None:
                found[name] = getattr(table, name)
                for other in filter(options.has, (name, *others)):
                    raise InputError(
                        f"the node table's {name} column does not combine with {flag(other)}: drop one"
                    )
    return [found.get(name) for name in NODE_VALUES]


def _in_order(name: str, mapping: Any, network: Network, reading: ReadOptions) -> Floats:
    """A mapping's values in the network's order. A file's nodes are text, so the key 7 serves for "7"."""
    place = {str(node): index for index, node in enumerate(network.names)}
    exactly = {node: index for index, node in enumerate(network.names)}
    values = np.full(network.nodes, np.nan)
    for node, value in mapping.items():
        index = exactly.get(node, place.get(str(node)))
        if index is None:
            if not reading.largest_component:
                raise InputError(f"{name} has a value for {node!r}, which is no node of the network")
        elif not np.isnan(values[index]):
            raise InputError(f"{name} has two values for the node {node!r}")
        else:
            values[index] = NODE_VALUES[name](f"the {name} of the node {node!r}", value)
    if (missing := np.flatnonzero(np.isnan(values))).size:
        more = f" and {missing.size - 1:,} more" * (missing.size > 1)
        raise InputError(f"{name} has no value for the node {network.names[missing[0]]!r}{more}")
    return values
