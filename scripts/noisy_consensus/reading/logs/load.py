"""The way in: a log becomes a timeline whose links connect its nodes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from noisy_consensus.graphs.timeline import Timeline
from noisy_consensus.reading import files
from noisy_consensus.reading.loaded import Reading
from noisy_consensus.reading.logs.clock import Clock
from noisy_consensus.reading.logs.layouts import Layout, Stated, find_columns
from noisy_consensus.reading.logs.of_links import link_timeline
from noisy_consensus.reading.logs.of_nodes import Wiring, when_up
from noisy_consensus.reading.logs.options import LogOptions
from noisy_consensus.reading.logs.rows import read_rows
from noisy_consensus.reading.logs.timed import TimedRows
from noisy_consensus.reading.messages import counted, listed
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError, notify
from noisy_consensus.support.options import flag

_LAYOUTS_OF_OPTION = {
    "spells": {Layout.NODE_INTERVALS},
    "down": {Layout.STATES, Layout.NODE_COLUMNS},
    "up": {Layout.STATES, Layout.NODE_COLUMNS},
}


@dataclass(frozen=True, eq=False)
class Log:
    """A log that has been read and checked."""

    timeline: Timeline
    clock: Clock
    layout: Layout
    reading: Reading | None = None
    """None unless the log is a file."""


def load_log(log: Any, wiring: Wiring | None, options: LogOptions, reading: ReadOptions) -> Log:
    """Read a path or a data frame. A log of nodes needs its ``wiring``, and a log of links must have none."""
    with files.within_memory("the log"):
        stated = Stated.of(options, reading, None if wiring is None else wiring.network.names)
        frame, file_format, has_header = read_rows(log, stated, reading)
        if not frame.labels:
            raise InputError("the log is empty", place=frame.origin, advice="check the program that wrote it")
        columns = find_columns(frame.labels, stated, frame.origin, has_header=has_header)
        for name, layouts in _LAYOUTS_OF_OPTION.items():
            if getattr(options, name) and columns.layout not in layouts:
                cause = f"{flag(name)} does not apply to a log of {columns.layout}"
                raise InputError(cause, place=frame.origin, advice="leave it out")
        rows = TimedRows.of(frame, columns, options, reading.decimal)
        if wiring is None:
            timeline, weight_label = link_timeline(rows, reading)
        else:
            timeline = Timeline(wiring.network, rows.clock.ticks, True, when_up(rows, wiring))
            weight_label = None
        timeline = _connected(timeline, reading.largest_component, frame.origin)
    others = [frame.labels[position] for position in rows.other_columns]
    unused = (
        [] if columns.layout is Layout.NODE_COLUMNS else [label for label in others if label != weight_label]
    )
    used = [frame.labels[position] for position in columns.positions.values()]
    used += [label for label in others if label not in unused]
    how = Reading(format=file_format, columns_used=used, columns_unused=unused) if file_format else None
    return Log(timeline, rows.clock, columns.layout, how)


def _connected(timeline: Timeline, keep_largest: bool, origin: str) -> Timeline:
    """The timeline, if the links that are ever on connect its nodes, or else its largest component."""
    network = timeline.network
    ever_on = network.sparse(timeline.link_shares) > 0
    if not ever_on.nnz:
        raise InputError("no two neighbours are ever up at the same tick", place=origin)
    count, labels = connected_components(ever_on, directed=False)
    if count == 1:
        return timeline
    kept = labels == np.bincount(labels).argmax()
    apart = [network.names[node] for node in np.flatnonzero(~kept).tolist()]
    found = f"{counted(len(apart), 'node')} of {network.nodes:,} ({listed(apart, 4)})"
    if not keep_largest:
        raise InputError(
            f"{found} can never meet the rest, even through others, so the error grows without end",
            place=origin,
            advice="give --largest-component to replay the rest",
        )
    notify(f"{origin}: kept the largest component, without {found} that can never meet it")
    return timeline.among(kept)
