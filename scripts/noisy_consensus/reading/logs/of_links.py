"""The two layouts that say when each link is on. Such a log is its own graph."""

from __future__ import annotations

import numpy as np

from noisy_consensus.graphs.network import Floats, Indices, Network
from noisy_consensus.graphs.timeline import Stretches, Timeline
from noisy_consensus.reading import weights
from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.logs.layouts import Layout
from noisy_consensus.reading.logs.timed import TimedRows
from noisy_consensus.reading.messages import counted
from noisy_consensus.reading.names import number_nodes
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.pairs import AGREEMENT
from noisy_consensus.support.errors import InputError, notify


def link_timeline(rows: TimedRows, options: ReadOptions) -> tuple[Timeline, str | None]:
    """The timeline of the rows between --start and --end, and the column that gave the weights, if any."""
    frame, clock = rows.frame, rows.clock
    names, source, target = number_nodes(
        rows.column("source"), rows.column("target"), frame.origin, frame.place
    )
    pair = np.minimum(source, target) * len(names) + np.maximum(source, target)
    rows.refuse_repeated_hour(pair)
    if rows.columns.layout is Layout.CONTACTS:
        first = clock.holding(rows.times.values)[rows.times.ranks[0]]
        stop = first + 1
    else:
        first, stop = rows.intervals()
    if (loops := source == target).any():
        place = frame.place(int(loops.argmax()))
        notify(f"{place}: left out {counted(int(loops.sum()), 'row')} in which a node meets itself")
    attributes = {frame.labels[position]: frame.values(position) for position in rows.other_columns}
    edges = Edges(
        frame.origin,
        names,
        source,
        target,
        attributes,
        frame.lines,
        delimiter=frame.delimiter,
        columns=frame.labels,
    )
    conductance, label = _conductances(edges, options)

    present = rows.in_window & ~loops
    used = np.flatnonzero(present & (first < stop) & (conductance > 0))
    if not len(used):
        advice = "check --tick, --start and --end"
        raise InputError("no link is on at any tick", place=frame.origin, advice=advice)
    _, earliest, link = np.unique(pair[used], return_index=True, return_inverse=True)
    examples = used[earliest]  # a row for each link
    _require_one_weight(edges, conductance, used, examples[link])
    nodes = np.union1d(source[present], target[present])
    network = Network.from_edges(
        len(nodes),
        nodes.searchsorted(source[examples]),
        nodes.searchsorted(target[examples]),
        conductance[examples],
        [names[node] for node in nodes.tolist()],
    )
    on = Stretches.union(link, first[used], stop[used], clock.ticks)
    return Timeline(network, clock.ticks, False, on), label


def _conductances(edges: Edges, options: ReadOptions) -> tuple[Floats, str | None]:
    """Each row's weight as a conductance, and the column that it came from."""
    if not options.weighted:
        if options.weights is None and (options.weight_column or weights.likely(edges, None)):
            weights.notify_ignored(edges, options)
        return np.ones(len(edges.source)), None
    label = weights.choose(edges, options)
    given = weights.given_weights(edges, label, options)
    return (1 / given if options.weights == "resistance" else given), label


def _require_one_weight(edges: Edges, conductance: Floats, rows: Indices, examples: Indices) -> None:
    differs = np.abs(conductance[rows] - conductance[examples]) > AGREEMENT * conductance[examples]
    if differs.any():
        row = int(rows[differs.argmax()])
        raise InputError(
            f"the link {edges.ends(row)} has another weight than in its first row",
            place=edges.place(row),
            advice="a link has one weight through the log, so make its rows agree, or give --weights ignore",
        )
