"""A table whose ends nobody has named, and what comes of trying two of its columns as edges."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import pyarrow.compute as pc

from noisy_consensus.reading.column import Column
from noisy_consensus.reading.components import SLIVER, component_labels
from noisy_consensus.reading.names import number_nodes
from noisy_consensus.reading.numbers import matches
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.reading.tables.table import Table
from noisy_consensus.support.errors import InputError, Notice

SAMPLE = 100_000  # signs are looked for in this many rows, and readings are tried on all
BULK = 0.65  # a component with more than this share of the nodes is the network
SHARING = 0.2  # two columns with this share of their names in common draw them from one set
FEW_LOOPS = 0.02  # the ends of edges are equal in at most this share of the rows

Result = TypeVar("Result")


def sharing(first: Column, second: Column) -> float:
    """The share of their distinct values that two columns have in common."""
    first, second = pc.unique(first), pc.unique(second)
    shared = pc.sum(pc.is_in(first, second)).as_py() or 0
    return shared / max(len(first) + len(second) - shared, 1)


def loops(first: Column, second: Column) -> float:
    """The share of the rows in which two columns are equal."""
    return float(np.asarray(pc.equal(first, second)).mean())


def distinct(column: Column) -> int:
    """The number of different values in a column."""
    return len(pc.unique(column))


def all_match(column: Column, pattern: str) -> bool:
    """Whether every cell matches. The first few are tried first, since they mostly settle it."""
    return bool(matches(column[:100], pattern).all() and matches(column, pattern).all())


def attempt(reader: Callable[..., Result], *arguments: Any) -> Result | None:
    """What a reader returns, or None if it refuses. Its notices are about a reading that is not taken."""
    try:
        with warnings.catch_warnings(action="ignore", category=Notice):
            return reader(*arguments)
    except InputError:
        return None


@dataclass(frozen=True)
class Trial:
    """The graph that two columns give. It has no components if they cannot be read as nodes."""

    nodes: int = 0
    components: int = 0
    largest: int = 0
    sharing: float = 0.0

    @classmethod
    def of(cls, source: Column, target: Column) -> Trial:
        """Read two columns as the reader of edges would."""
        numbered = attempt(number_nodes, source, target, "", str)
        if numbered is None:
            return cls()
        names, first, second = numbered
        sizes = np.bincount(component_labels(len(names), first, second))
        return cls(len(names), len(sizes), int(sizes.max()), sharing(source, target))

    @property
    def is_plausible(self) -> bool:
        """Whether it is a network: one that holds together, or less so but with ends from one set."""
        least_share = SLIVER if self.sharing >= SHARING else BULK
        return self.largest > least_share * self.nodes

    @property
    def is_worth_offering(self) -> bool:
        """Whether it is a network of more than one edge. Two columns of yes and no are not."""
        return self.is_plausible and self.largest > 2


@dataclass(frozen=True, eq=False)
class OpenTable:
    """A table of which neither the flags nor the column names say how to read it."""

    frame: Frame
    options: ReadOptions
    ends: tuple[int, int] = (0, 1)
    """The columns of the plain reading: the first two, or the two that a header leaves over."""
    rows: Table | None = None
    """The rows as they were split, if the table is text with no header."""
    text: str = ""
    _samples: dict[int, Column] = field(default_factory=dict, init=False)
    _trials: dict[tuple[int, int], Trial] = field(default_factory=dict, init=False)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.frame.labels)

    @property
    def height(self) -> int:
        """The number of rows in the sample."""
        return len(self[0])

    def __getitem__(self, column: int) -> Column:
        """The first `SAMPLE` cells of a column."""
        if column not in self._samples:
            self._samples[column] = self.frame.column(column)[:SAMPLE]
        return self._samples[column]

    def tried(self, ends: tuple[int, int]) -> Trial:
        """The graph that two whole columns give."""
        if ends not in self._trials:
            self._trials[ends] = Trial.of(*map(self.frame.column, ends))
        return self._trials[ends]

    @property
    def plain(self) -> Trial:
        """The graph of the plain reading."""
        return self.tried(self.ends)
