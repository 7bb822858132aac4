"""What the plot of a replay shows, reduced to a size that does not depend on the log's."""

from __future__ import annotations

from typing import TypedDict

import numpy as np

from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.graphs.timeline import Stretches, Timeline
from noisy_consensus.reading.logs.clock import Clock

MOST_BINS = 1000
"""About as many as the plot has pixels across."""
MOST_ROWS = 200
"""A row then has two pixels, and can be seen. With more nodes, several share a row."""
SAMPLES_PER_BIN = 8
"""In a long spell the error is smooth, and is recorded this often. Its ends and the worst tick are, too."""


class History(TypedDict):
    """The log's ticks, in bins of nearly equal length."""

    edges: Floats
    """The time at which each bin starts, and at which the last ends. For dates, seconds since 1970."""
    has_dates: bool
    offset: int | None
    """The dates' offset from UTC, in seconds. The times here have it added already."""
    least: Floats
    """The least error in each bin."""
    mean: Floats
    most: Floats
    worst_at: float
    of_nodes: bool
    strip: Floats
    """Row after row, the share of each bin in which a node was away, or in a log of links had a link on."""
    names: list[str]
    """The name of each row's node, or of the first of its nodes. The largest error comes first."""


def stride(timeline: Timeline) -> int:
    """How many ticks may pass between two errors that are recorded for the plot."""
    return max(timeline.ticks // (MOST_BINS * SAMPLES_PER_BIN), 1)


def history(
    timeline: Timeline, clock: Clock, ticks: Indices, errors: Floats, order: Indices | None
) -> History:
    """Bin the ``errors`` that were recorded at some ``ticks``, and who was away.

    The strip has the nodes in the ``order`` given, or else those that were away longest first.
    """
    edges = np.linspace(0, timeline.ticks, min(timeline.ticks, MOST_BINS) + 1).round().astype(np.intp)
    points = np.union1d(ticks, np.concatenate([edges[:-1], edges[1:] - 1]))
    values, firsts = np.interp(points, ticks, errors), points.searchsorted(edges[:-1])
    gaps = np.diff(points, append=timeline.ticks)  # the sum over a gap's ticks is that along a straight line
    sums = values * (gaps + 1) / 2 + np.append(values[1:], 0) * (gaps - 1) / 2

    marked, nodes = _marked(timeline), timeline.network.nodes
    if order is None:
        time_marked = np.bincount(marked.part, marked.stop - marked.first, nodes)
        order = np.argsort(-time_marked if timeline.of_nodes else time_marked, kind="stable")
    row_of_rank = np.arange(nodes) * min(nodes, MOST_ROWS) // nodes
    row_of_node = row_of_rank[np.argsort(order)]
    covered = _ticks_covered(marked, row_of_node, edges) / np.bincount(row_of_rank)[:, None]
    first_of_row = order[np.diff(row_of_rank, prepend=-1) > 0]

    origin, length = float(clock.first) + (clock.offset or 0), float(clock.tick)
    return History(
        edges=origin + length * edges,
        has_dates=clock.has_dates,
        offset=clock.offset,
        least=np.minimum.reduceat(values, firsts),
        mean=np.add.reduceat(sums, firsts) / np.diff(edges),
        most=np.maximum.reduceat(values, firsts),
        worst_at=origin + length * (float(ticks[errors.argmax()]) + 0.5),
        of_nodes=timeline.of_nodes,
        strip=(covered / np.diff(edges)).astype(np.float32).ravel(),
        names=[str(timeline.network.names[node]) for node in first_of_row.tolist()],
    )


def _marked(timeline: Timeline) -> Stretches:
    """When each node is away. In a log of links that is most of the time, so there: when it has a link on."""
    network, on = timeline.network, timeline.on
    if timeline.of_nodes:
        return on.gaps(network.nodes, timeline.ticks)
    ends = np.concatenate([network.source[on.part], network.target[on.part]])
    return Stretches.union(ends, np.tile(on.first, 2), np.tile(on.stop, 2), timeline.ticks)


def _ticks_covered(stretches: Stretches, row_of_part: Indices, edges: Indices) -> Floats:
    """For each row and each bin, how many ticks the stretches of the row's parts have in that bin."""
    shape = (row_of_part.max() + 1, len(edges))
    rows, in_part, from_here_on = row_of_part[stretches.part], np.zeros(shape), np.zeros(shape)
    for sign, ticks in ((1, stretches.first), (-1, stretches.stop)):  # a stretch is a step up and one down
        after = edges.searchsorted(ticks)
        np.add.at(in_part, (rows, after), sign * (edges[after] - ticks))
        np.add.at(from_here_on, (rows, after), sign)
    return in_part[:, 1:] + from_here_on.cumsum(axis=1)[:, :-1] * np.diff(edges)
