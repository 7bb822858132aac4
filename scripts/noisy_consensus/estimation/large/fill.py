"""Whether a sparse matrix is cheap to factorise, decided from its pattern before any number is touched.

Elimination fills in entries that were zero. If column j of the factor ends with c_j entries, the
factorisation takes about Σc_j² multiplications. `elimination` counts the c_j.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from noisy_consensus.estimation.large.elimination import column_counts
from noisy_consensus.graphs.network import Indices
from noisy_consensus.support import ram

WORK_PER_ROW = 60_000
"""The multiplications that a factorisation may take for each row. Beyond this, probes are quicker."""
LEAST_WORK = 2e9
"""What it may take at any size: a second or two."""

MOST_BYTES = 6.2e9
"""What all factors together may take, so that a million nodes stay within 8 GB."""
FREE_SHARE = 0.7
"""The share of the free RAM that they may take. The rest is for the other work."""
BYTES_PER_ENTRY = 80
"""For each entry of the factor: both triangles, complex and indexed, and a copy to read the pivots from."""
BYTES_PER_ROW = 100
"""The orders and SuperLU's pointers."""
FACTORS_AT_ONCE = 1.5
"""While one factor is at its peak, a finished one, which is half as large, may still be in use."""

TRIAL_PARTS = (16, 4)
"""A sixteenth and a quarter of a graph are tried before the whole."""
SMALLEST_TRIAL = 2_000
"""A part with fewer rows says too little."""
TRIAL_SLACK = 2
"""A part may take this many times its share of the work, since one part need not be like the others."""


@dataclass(frozen=True)
class Plan:
    """An order of elimination, and the peak RAM of a factorisation in that order."""

    order: Indices
    peak_bytes: float


def plan(matrix: csr_array) -> Plan | None:
    """Return how to factorise a symmetric matrix with a connected pattern, or None if that is not cheap."""
    rows = matrix.shape[0]
    if is_too_dense(rows, matrix.nnz / 2) or _has_a_costly_part(matrix):
        return None
    order, counts = column_counts(matrix)
    peak_bytes = BYTES_PER_ENTRY * float(counts.sum()) + BYTES_PER_ROW * rows
    if counts @ counts <= _allowed_work(rows) and fits(FACTORS_AT_ONCE * peak_bytes):
        return Plan(order, peak_bytes)
    return None


def is_too_dense(rows: int, links: float) -> bool:
    """Return whether a factorisation would cost too much even if nothing filled in.

    The c_j then sum to the number of links, and Σc_j² is least when they are all equal.
    """
    return links**2 / rows > _allowed_work(rows) or not fits(FACTORS_AT_ONCE * BYTES_PER_ENTRY * links)


def fits(needed: float) -> bool:
    """Return whether so many bytes can be taken, with room left for the rest of the work."""
    return needed <= ram.ALWAYS_FITS or needed <= min(MOST_BYTES, FREE_SHARE * ram.available())


def _allowed_work(rows: int) -> float:
    return max(LEAST_WORK, WORK_PER_ROW * rows)


def _has_a_costly_part(matrix: csr_array) -> bool:
    """Return whether the neighbourhood of one node already costs more than its share.

    To order a graph without small separators takes long, and is in vain. A part shows that sooner. Its share
    shrinks as a planar graph's work does, with the power 3/2 of the size.
    """
    rows = matrix.shape[0]
    nearest = breadth_first_order(matrix, rows // 2, return_predecessors=False)
    for parts in TRIAL_PARTS:
        if rows // parts >= SMALLEST_TRIAL:
            part = np.sort(nearest[: rows // parts])
            _, counts = column_counts(matrix[part][:, part])
            if counts @ counts > max(LEAST_WORK, TRIAL_SLACK * _allowed_work(rows) / parts**1.5):
                return True
    return False
