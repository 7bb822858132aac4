"""What reading yields."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypedDict

from noisy_consensus.graphs.network import Floats, Network

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Reading(TypedDict):
    """How a file was read. Edge attributes count as columns."""

    format: str
    columns_used: list[str]
    columns_unused: list[str]


@dataclass(frozen=True, eq=False)
class Loaded:
    """A checked network, and what else its source says about it."""

    network: Network
    reading: Reading | None = None
    """None unless the source is a file."""
    positions: Floats | None = None
    """A row (x, y) for each node, if the source has them."""
    link_probability: Floats | None = None
    """Each edge's probability of being up, if ``link_probability_column`` asked for it."""
    updates: csr_array | None = None
    """If the source held update matrices: row k has the edge weights a of matrix k, I − B diag(a) Bᵀ."""
    heights: Floats | None = None
    """Each node's z, if a list of coordinates has that too."""
    weights: str | None = None
    """What the weights meant in the source. A graph from `read_graph` says that by itself."""
