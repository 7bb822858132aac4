"""A finite law of symmetric update matrices: all that Theorem 1 needs to know of a model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from noisy_consensus.graphs.network import Floats, Network

if TYPE_CHECKING:
    from scipy.sparse import csr_array, sparray


@dataclass(frozen=True, eq=False)
class Law:
    """The update is P = I − B diag(a) Bᵀ, and a is row k of ``weights`` with the probability ``chances[k]``.

    B is the incidence matrix of the network, which has every edge that any P has. The weights a include the
    step, and may be negative. The network's own weights play no part.
    """

    network: Network
    weights: csr_array
    """A row for each outcome, and a column for each edge."""
    chances: Floats

    @classmethod
    def of(cls, network: Network, weights: Floats | sparray, frequencies: ArrayLike | None = None) -> Law:
        """The law of these rows, dense or sparse: equally likely, or in proportion to ``frequencies``."""
        from scipy.sparse import csr_array

        rows = csr_array(weights, dtype=float)
        shares = np.ones(rows.shape[0]) if frequencies is None else np.asarray(frequencies, dtype=float)
        return cls(network, rows, shares / shares.sum())

    @cached_property
    def mean(self) -> Floats:
        """E[a], the weight of each edge in M = I − E[P]."""
        return np.asarray(self.chances @ self.weights)
