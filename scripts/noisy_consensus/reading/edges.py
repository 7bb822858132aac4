"""What every format is read into: edges as they were given, before any check or repair."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from noisy_consensus.graphs.network import Indices
from noisy_consensus.reading.messages import quoted

Column = Any  # a NumPy array of floats or a pyarrow array of strings, in which "" is a missing value


@dataclass(frozen=True, eq=False)
class Edges:
    """Edge e joins ``names[source[e]]`` and ``names[target[e]]``. There may be loops and repeats."""

    origin: str  # a file's name, or words such as "the matrix"
    names: Sequence[Hashable]
    source: Indices
    target: Indices
    attributes: dict[str, Column] = field(default_factory=dict)  # candidates for the weights
    lines: Indices | None = None
    directed: str | None = None  # how the input declares direction, if it does
    isolated: int = 0  # nodes that are declared and not in ``names``, since no edge has them
    delimiter: str | None = None  # a hint at the decimal mark
    decimal: str | None = None  # the decimal mark, where the format fixes it
    advice: str = ""  # another possible cause, should the graph prove disconnected

    def place(self, edge: int) -> str:
        """Where the user finds an edge."""
        if self.lines is not None:
            return f"{self.origin}, line {self.lines[edge]}"
        return f"{self.origin}, edge {self.ends(edge)}"

    def ends(self, edge: int) -> str:
        """An edge by the names of its nodes."""
        return f"{quoted(self.names[self.source[edge]])} – {quoted(self.names[self.target[edge]])}"


def compact(nodes: int, source: Indices, target: Indices) -> tuple[Sequence[int], Indices, Indices]:
    """The nodes worth storing and the edges in their terms, so that a declared size alone costs no memory."""
    if nodes <= 2 * len(source) + 1000:
        return range(nodes), source, target
    kept, ends = np.unique(np.concatenate([source, target]), return_inverse=True)
    return kept.tolist(), ends[: len(source)], ends[len(source) :]
