"""From edges as given to a network: direction, loops, repeats and components."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from noisy_consensus.graphs.network import Floats, Indices, Mask, Network
from noisy_consensus.reading import limits
from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.messages import counted, quoted
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.weights import given_weights
from noisy_consensus.support.errors import InputError, notify

AGREEMENT = 1e-10  # two weights that differ by less than this fraction differ by rounding


@dataclass(frozen=True, eq=False)
class Pairs:
    """The edges other than loops, grouped by their two nodes. Group g starts at ``order[starts[g]]``."""

    order: Indices
    starts: Indices

    @classmethod
    def of(cls, edges: Edges) -> Pairs:
        """Group the edges, in the order of their lesser and then their greater node."""
        proper = np.flatnonzero(edges.source != edges.target)
        key = np.minimum(edges.source, edges.target) * len(edges.names) + np.maximum(
            edges.source, edges.target
        )
        order = proper[np.argsort(key[proper])]
        return cls(order, np.flatnonzero(np.diff(key[order], prepend=-1)))

    @cached_property
    def first(self) -> Indices:
        """Of each group, the edge that comes first in the input."""
        return np.minimum.reduceat(self.order, self.starts)


def build_network(edges: Edges, options: ReadOptions) -> tuple[Network, Indices, Floats]:
    """The network, which of the `Pairs` its edges are, and their weights in the input's units."""
    nodes = len(edges.names) + edges.isolated
    limits.check(edges.origin, nodes, limits.NODES, "nodes")
    limits.check(edges.origin, len(edges.source), limits.EDGES, "edges")
    if nodes < 2:
        raise InputError(
            f"{edges.origin}: consensus needs at least two nodes, and this graph has {nodes}; "
            "check that it is the whole network"
        )
    if edges.directed and not options.symmetrize:
        raise InputError(
            f"{edges.directed}, and the index is for undirected graphs; "
            "give --symmetrize to join nodes that have an edge in either direction"
        )
    pairs = Pairs.of(edges)
    if not len(pairs.order):
        raise InputError(
            f"{edges.origin}: no edge joins any two of the {nodes} nodes, so the graph is disconnected; "
            "check that it is the whole network"
        )
    given = merged_weights(edges, pairs, options) if options.weighted else np.ones(len(pairs.starts))
    _notify_dropped(edges, pairs, options)
    kept = np.flatnonzero(given)
    if len(kept) < len(given):
        notify(f"{edges.origin}: left out {counted(len(given) - len(kept), 'edge')} of conductance 0")
    source, target = edges.source[pairs.first[kept]], edges.target[pairs.first[kept]]
    names = edges.names
    inside = _component(edges, source, target, options)
    if not inside.all():
        number, within = np.cumsum(inside) - 1, inside[source]
        kept, source, target = kept[within], number[source[within]], number[target[within]]
        names = [names[node] for node in np.flatnonzero(inside).tolist()]
    conductance = 1 / given[kept] if options.weights == "resistance" else given[kept]
    with np.errstate(over="ignore"):
        if not (np.isfinite(2 * conductance.sum()) and conductance.all()):
            raise InputError(f"{edges.origin}: the weights overflow when added up; give them in other units")
    return Network.from_edges(len(names), source, target, conductance, names), kept, given[kept]


def merged_weights(edges: Edges, pairs: Pairs, options: ReadOptions, trial: bool = False) -> Floats:
    """One weight for each pair of nodes, in the input's units. Parallel resistances add as conductances."""
    given = given_weights(edges, options, trial)
    values, first = given[pairs.order], given[pairs.first]
    sizes = np.diff(pairs.starts, append=len(values))
    if options.parallel_edges:
        with np.errstate(over="ignore", divide="ignore"):
            if options.weights == "conductance":
                return np.add.reduceat(values, pairs.starts)
            total = 1 / np.add.reduceat(1 / values, pairs.starts)
            return np.where(sizes == 1, first, np.where(total > 0, total, np.inf))
    expected = np.repeat(first, sizes)
    differs = np.abs(values - expected) > AGREEMENT * expected
    if differs.any():
        position = int(np.where(differs, pairs.order, len(given)).argmin())
        edge, earlier = pairs.order[position], np.repeat(pairs.first, sizes)[position]
        where = "elsewhere" if edges.lines is None else f"on line {edges.lines[earlier]}"
        which = "the edge" if edges.lines is None else f"the edge {edges.ends(edge)}"
        raise InputError(
            f"{edges.place(edge)}: {which} has the weight {values[position]:.12g} here and "
            f"{expected[position]:.12g} {where}; make them agree, or give --parallel-edges sum "
            "or --weights ignore"
        )
    return first


def _notify_dropped(edges: Edges, pairs: Pairs, options: ReadOptions) -> None:
    loops = len(edges.source) - len(pairs.order)
    if loops:
        node = edges.names[edges.source[(edges.source == edges.target).argmax()]]
        notify(f"{edges.origin}: left out {counted(loops, 'self-loop')}, the first at node {quoted(node)}")
    repeats = len(pairs.order) - len(pairs.starts)
    if not repeats:
        return
    example = edges.ends(pairs.first[np.diff(pairs.starts, append=len(pairs.order)).argmax()])
    found = f"{edges.origin}: {counted(repeats, 'repeated edge')} (in either direction, such as {example})"
    if not options.parallel_edges:
        notify(f"{found}; each pair of nodes counts once")
    elif options.weighted:
        notify(f"{found}; their conductances are summed")
    else:
        notify(
            f"{found}; each pair of nodes counts once, as --parallel-edges sum needs --weights conductance"
        )


def _component(edges: Edges, source: Indices, target: Indices, options: ReadOptions) -> Mask:
    """The nodes to keep: all of a connected graph, or the largest component if that was asked for."""
    nodes = len(edges.names)
    # In the order of `Pairs` the lesser ends ascend, which spares SciPy a pass of random access.
    ends = np.minimum(source, target).astype(np.int32), np.maximum(source, target).astype(np.int32)
    links = coo_array((np.ones(len(source), dtype=bool), ends), shape=(nodes, nodes))
    count, labels = connected_components(links, directed=False)
    if count + edges.isolated == 1:
        return np.ones(nodes, dtype=bool)
    sizes = np.bincount(labels)
    largest = np.sort(sizes)[::-1][:9].tolist() + [1] * min(edges.isolated, 9)
    shown = ", ".join(map(str, largest[:8])) + (", ..." if len(largest) > 8 else "")
    found = f"{count + edges.isolated} components, of sizes {shown}"
    if largest[0] < 2:
        raise InputError(f"{edges.origin}: every edge has conductance 0; check the weights")
    if not options.largest_component:
        raise InputError(
            f"{edges.origin}: the graph is disconnected, so it cannot reach consensus: it has {found}; "
            f"give --largest-component to keep the largest{edges.advice}"
        )
    chosen = int((sizes[labels] == largest[0]).argmax())
    tie = f"; of those that tie, it is the one with node {quoted(edges.names[chosen])}"
    notify(
        f"{edges.origin}: kept the largest of {found}: {largest[0]} of {nodes + edges.isolated} nodes"
        + (tie if largest[0] == largest[1] else "")
    )
    return np.asarray(labels == labels[chosen])
