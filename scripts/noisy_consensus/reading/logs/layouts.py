"""Which of the five layouts a log has. That follows from flags and columns' names, never from values."""

from __future__ import annotations

import shlex
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum

from noisy_consensus.reading.labels import column_number, find_label
from noisy_consensus.reading.logs.options import LogOptions
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.names import find_nodes
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError

ROLES = ("time", "start", "end", "node", "state", "source", "target")


class Layout(Enum):
    """The roles of a log's columns, with those that hold times first."""

    CONTACTS = ("time", "source", "target")
    LINK_INTERVALS = ("start", "end", "source", "target")
    STATES = ("time", "node", "state")
    NODE_INTERVALS = ("start", "end", "node")
    NODE_COLUMNS = ("time",)

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")

    @property
    def of_nodes(self) -> bool:
        """Whether the log says which nodes are up, and so needs a graph."""
        return "source" not in self.value


@dataclass(frozen=True)
class Columns:
    """A layout, and the position of the column that has each of its roles."""

    layout: Layout
    positions: dict[str, int]

    @property
    def of_times(self) -> list[int]:
        """The position of the times, or those of the starts and the ends."""
        return [self.positions[role] for role in ("time", "start", "end") if role in self.positions]


@dataclass(frozen=True, eq=False)
class Stated:
    """What the user has said about the columns."""

    flags: dict[str, str]
    """The name or number that was given for each role."""
    nodes: Sequence[Hashable] | None
    """The names of the graph's nodes, if a graph was given."""

    @classmethod
    def of(cls, log: LogOptions, reading: ReadOptions, nodes: Sequence[Hashable] | None) -> Stated:
        """Collect the flags."""
        given = vars(reading) | vars(log)
        return cls({role: given[f"{role}_column"] for role in ROLES if given[f"{role}_column"]}, nodes)

    def score(self, labels: list[str]) -> int:
        """How many of a row's cells are names that the header may have."""
        names = [self.flags.get(role, role) for role in ROLES]
        names = [name for name in names if column_number(name) is None]
        return sum(bool(find_label(labels, name)) for name in names)

    def node_columns(self, labels: list[str]) -> list[int]:
        """The positions of the labels that name a node of the graph."""
        found = find_nodes(labels, self.nodes or ())
        return [position for position, node in enumerate(found) if node >= 0]


def find_columns(labels: list[str], stated: Stated, origin: str, *, has_header: bool = True) -> Columns:
    """The one layout that the flags and the labels fit, or a refusal that says which flags would help."""
    positions = _positions(labels, stated.flags, origin)
    fitting = [
        layout
        for layout in Layout
        if layout is not Layout.NODE_COLUMNS and stated.flags.keys() <= set(layout.value) <= positions.keys()
    ]
    has_graph = stated.nodes is not None
    usable = [layout for layout in fitting if layout.of_nodes == has_graph]
    if len(usable) > 1:
        choices = [f"{_flags(layout, labels, positions)} for {layout}" for layout in usable]
        raise InputError("the columns fit two layouts", place=origin, advice=f"give {', or '.join(choices)}")
    if usable == [Layout.CONTACTS] and "state" in positions and len(stated.flags) < 3:
        raise InputError(
            "a log of links has no states, as each of its rows is a contact or an interval",
            place=origin,
            advice="list each link's intervals under start, end, source and target, or give "
            f"{_flags(Layout.CONTACTS, labels, positions)} to take every row as a contact",
        )
    if usable:
        return Columns(usable[0], {role: positions[role] for role in usable[0].value})
    if fitting and has_graph:
        raise InputError(
            "this is a log of links, which is its own graph", place=origin, advice="drop --graph"
        )
    if fitting:
        advice = "give the network that joins them as --graph GRAPH"
        raise InputError(
            "this log says when nodes are up, and not how they are linked", place=origin, advice=advice
        )
    if has_graph and has_header and stated.flags.keys() <= {"time"}:
        nodes = stated.node_columns(labels)
        others = [position for position in range(len(labels)) if position not in nodes]
        if nodes and others:
            return Columns(Layout.NODE_COLUMNS, {"time": positions.get("time", others[0])})
    raise _no_layout(labels, positions, stated, has_header).replace(place=origin)


def _positions(labels: list[str], flags: dict[str, str], origin: str) -> dict[str, int]:
    """The column of each role that has one. A flag wins over a name."""
    positions: dict[str, int] = {}
    for role in sorted(ROLES, key=lambda role: role not in flags):
        wanted = flags.get(role, role)
        found, number = find_label(labels, wanted), column_number(wanted)
        if role not in flags:
            found = [position for position in found if position not in positions.values()]
        elif number is not None and 0 <= number < len(labels):
            found = [number]
        if len(found) > 1:
            advice = f"give the number of the right one as --{role}-column"
            raise InputError(f"two columns are called {quoted(wanted)}", place=origin, advice=advice)
        if role in flags and not found:
            cause = f"--{role}-column {quoted(wanted)} names no column"
            raise InputError(cause, place=origin, advice=f"choose one of {listed(labels)}")
        if found and found[0] in positions.values():
            cause = f"--{role}-column and another flag both name the column {quoted(labels[found[0]])}"
            raise InputError(cause, place=origin, advice="give each its own")
        if found:
            positions[role] = found[0]
    return positions


def _flags(layout: Layout, labels: list[str], positions: dict[str, int]) -> str:
    return " ".join(f"--{role}-column {shlex.quote(labels[positions[role]])}" for role in layout.value)


def _no_layout(labels: list[str], positions: dict[str, int], stated: Stated, has_header: bool) -> InputError:
    """Say what was seen, and give the flags for each usual order of so many columns."""
    has_graph = stated.nodes is not None
    if len(labels) == 1:
        advice = "give the --delimiter of its columns; in a JSON file, remove what precedes the records"
        return InputError("the log has only one column", advice=advice)
    if has_header:
        cause = f"the names of the columns, {listed(labels)}, fit no layout of a log"
    else:
        cause = f"the {len(labels)} columns have no names, and programs write them in different orders"
    layouts = (
        [Layout.STATES, Layout.NODE_INTERVALS] if has_graph else [Layout.CONTACTS, Layout.LINK_INTERVALS]
    )
    orders = []
    for layout in layouts:
        times = 1 if "time" in layout.value else 2
        for order in (layout.value, layout.value[times:] + layout.value[:times]):
            numbers = {role: position for position, role in enumerate(order)}
            if len(order) == len(labels) and positions.items() <= numbers.items():
                flags = " ".join(f"--{role}-column {numbers[role] + 1}" for role in layout.value)
                orders.append(f"for the order {', '.join(order)} give {flags}")
    if not orders:
        choices = (" ".join(f"--{role}-column" for role in layout.value) for layout in layouts)
        orders = [f"give a name or a number to each of {', or of '.join(choices)}"]
    if not has_graph:
        orders.append("a log of nodes needs --graph")
    elif has_header:
        orders.append(f"a column for each node must have its name, such as {listed(stated.nodes or (), 2)}")
    return InputError(cause, advice="; ".join(orders))
