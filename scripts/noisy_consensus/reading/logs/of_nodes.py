"""The three layouts that say when each node of a graph is up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Indices, Mask, Network
from noisy_consensus.graphs.timeline import Stretches
from noisy_consensus.reading.logs import states
from noisy_consensus.reading.logs.layouts import Layout
from noisy_consensus.reading.logs.timed import TimedRows
from noisy_consensus.reading.messages import as_text, counted, listed, quoted
from noisy_consensus.reading.names import find_nodes
from noisy_consensus.reading.numbers import is_empty
from noisy_consensus.support.errors import InputError, notify


@dataclass(frozen=True, eq=False)
class Wiring:
    """The graph of a log of nodes."""

    network: Network
    is_trimmed: bool = False
    """Whether it is the largest component of a larger graph, whose other nodes the log may name."""


def when_up(rows: TimedRows, wiring: Wiring) -> Stretches:
    """The ticks in which each node of the graph is up."""
    read = {Layout.STATES: _states, Layout.NODE_INTERVALS: _intervals, Layout.NODE_COLUMNS: _node_columns}
    return read[rows.columns.layout](rows, wiring)


def _states(rows: TimedRows, wiring: Wiring) -> Stretches:
    nodes = _node_of_each_row(rows, wiring)
    rows.refuse_repeated_hour(nodes)
    is_up = states.of_states(rows.column("state"), rows.options, rows.frame.place)
    order = np.lexsort((rows.times.ranks[0], nodes))  # it is stable, so at equal times the later row wins
    order = order[nodes[order] >= 0]
    node, is_up, tick, ticks = nodes[order], is_up[order], rows.seen_at[0][order], rows.clock.ticks
    is_first, is_last = np.diff(node, prepend=-1) != 0, np.diff(node, append=-1) != 0
    until = np.where(is_last, ticks, np.roll(tick, -1))
    starts_away = is_first & is_up  # before its first row a node has the other state
    away = Stretches.union(
        np.concatenate([node[~is_up], node[starts_away]]),
        np.concatenate([tick[~is_up], np.zeros_like(tick[starts_away])]),
        np.concatenate([until[~is_up], tick[starts_away]]),
        ticks,
    )
    _notify_unnamed(node, wiring.network, rows.frame.origin)
    return away.gaps(wiring.network.nodes, ticks)


def _intervals(rows: TimedRows, wiring: Wiring) -> Stretches:
    if rows.options.spells is None:
        cause = "the log does not say whether a node is up or down in its intervals"
        raise InputError(cause, place=rows.frame.origin, advice="give --spells up or --spells down")
    nodes = _node_of_each_row(rows, wiring)
    rows.refuse_repeated_hour(nodes)
    known = nodes >= 0
    first, stop = rows.intervals()
    spells = Stretches.union(nodes[known], first[known], stop[known], rows.clock.ticks)
    if rows.options.spells == "up":
        return spells
    _notify_unnamed(nodes[known], wiring.network, rows.frame.origin)
    return spells.gaps(wiring.network.nodes, rows.clock.ticks)


def _node_columns(rows: TimedRows, wiring: Wiring) -> Stretches:
    frame, ranks = rows.frame, rows.times.ranks[0]
    rows.refuse_repeated_hour(np.zeros_like(ranks))
    positions = [position for position in rows.other_columns if frame.labels[position]]
    labels = [frame.labels[position] for position in positions]
    nodes = _find(labels, wiring, lambda _: f"{frame.origin}, header", "correct or remove the column")
    positions, nodes = np.array(positions)[nodes >= 0].tolist(), nodes[nodes >= 0]
    if (repeated := np.bincount(nodes) > 1).any():
        name = quoted(wiring.network.names[int(repeated.argmax())])
        raise InputError(f"the node {name} has two columns", place=frame.origin, advice="keep one")
    cells = pa.concat_arrays([frame.column(position) for position in positions])
    is_up: Mask = states.of_readings(cells, rows.options, lambda cell: frame.place(cell % len(ranks)))
    order = np.argsort(ranks, kind="stable")
    in_rows = Stretches.of_table(~is_up.reshape(len(positions), -1).T[order])
    tick = np.append(rows.seen_at[0][order], rows.clock.ticks)
    away = Stretches.union(nodes[in_rows.part], tick[in_rows.first], tick[in_rows.stop], rows.clock.ticks)
    _notify_unnamed(nodes, wiring.network, frame.origin)
    return away.gaps(wiring.network.nodes, rows.clock.ticks)


def _node_of_each_row(rows: TimedRows, wiring: Wiring) -> Indices:
    cells = rows.column("node")
    if (empty := is_empty(cells)).any():
        place = rows.frame.place(int(empty.argmax()))
        raise InputError("the node is missing", place=place, advice="fill it in, or remove the row")
    encoded = pc.dictionary_encode(cells)
    codes = np.asarray(encoded.indices, dtype=np.intp)

    def place_of(code: int) -> str:
        return rows.frame.place(int((codes == code).argmax()))

    return _find(encoded.dictionary.to_pylist(), wiring, place_of, "correct or remove its rows")[codes]


def _find(given: list[str], wiring: Wiring, place: Callable[[int], str], advice: str) -> Indices:
    """The node that each name stands for, or -1 for one outside the largest component."""
    nodes = find_nodes(given, wiring.network.names)
    unknown = np.flatnonzero(nodes < 0).tolist()
    if unknown and (not wiring.is_trimmed or len(unknown) == len(given)):
        name = given[unknown[0]]
        spellings = {as_text(node).casefold(): node for node in wiring.network.names}
        nearest = spellings[get_close_matches(name.casefold(), spellings, n=1, cutoff=0)[0]]
        more = f", and lacks {len(unknown) - 1:,} more of the log's names" if len(unknown) > 1 else ""
        cause = f"the graph has no node {quoted(name)} (the nearest name is {quoted(nearest)}){more}"
        raise InputError(cause, place=place(unknown[0]), advice=f"{advice}, or add the node to the graph")
    if unknown:
        notify(
            f"{place(unknown[0])}: ignored {counted(len(unknown), 'name')} outside the graph's largest "
            f"component: {listed((given[index] for index in unknown), 4)}"
        )
    return nodes


def _notify_unnamed(named: Indices, network: Network, origin: str) -> None:
    unnamed = np.setdiff1d(np.arange(network.nodes), named).tolist()
    if unnamed:
        notify(
            f"{origin}: the log never names {counted(len(unnamed), 'node')} of the graph, taken to be always "
            f"up: {listed((network.names[node] for node in unnamed), 3)}"
        )
