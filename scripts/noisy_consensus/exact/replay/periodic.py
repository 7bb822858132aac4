"""The steady state of a log that repeats for ever.

One pass from agreement gives the covariance Q at the end, and the product Φ of the updates. The periodic
state solves S = ΦSΦᵀ + Q, and a second pass from there gives J. Once Φ has fallen to nothing the two passes
agree, so the second stops there.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

import numpy as np

from noisy_consensus.exact.replay.covariance import Covariance, Tally
from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.graphs.timeline import Timeline
from noisy_consensus.models.recorded import Recording
from noisy_consensus.support import progress, small
from noisy_consensus.support.errors import InputError

MATRICES = 20
"""The most N×N matrices that are held at once, in a spell that is summed in closed form."""
FORGOTTEN = 1e-16
"""When ‖Φ‖² is less, what is left of the start is below rounding."""
CHECK_EVERY = 32
"""‖Φ‖ costs N² to compute, so it is looked at once in this many spells."""
MOST_DOUBLINGS = 30
"""Rounding in Φ grows with the number of repeats that are summed. At 2³⁰ it could reach 1e-7."""


@dataclass(frozen=True, eq=False)
class Replayed:
    """The errors of a log in its periodic state."""

    node_errors: Floats
    """Each node's mean square error, averaged over the ticks."""
    from_agreement: float
    """The mean error over one pass that starts with all nodes equal."""
    ticks: Indices
    errors: Floats
    """The error just after each of ``ticks``, among which is the worst. See `Tally`."""

    @property
    def index(self) -> float:
        """J."""
        return float(self.node_errors.mean())


def replay(timeline: Timeline, step: float, noise: Floats, stride: int = 1) -> Replayed:
    """The errors of a log whose links connect its nodes, with each node's noise variance in ``noise``.

    In a long spell the error is recorded at every ``stride``-th tick. With 1, `numpy.interp` gives the rest.
    """
    nodes, recording, count = len(noise), Recording(timeline, step), len(timeline.starts)
    early, late, repeated = (Tally(nodes, stride) for _ in range(3))
    state = Covariance(np.zeros((nodes, nodes)), noise, with_product=True)
    remembered = count  # the number of spells in which the start still matters
    with small.threads(nodes):
        with progress.bar("Replaying", count, "change") as advance:
            for done, spell in enumerate(recording.spells(), 1):
                state.advance(spell, early if done <= remembered else late)
                if done < remembered and done % CHECK_EVERY == 0 and _is_negligible(state.product):
                    remembered = done
                    state.drop_product()
                advance(1)
        start = state.centred() if remembered < count else _periodic_state(state.product, state.centred())
        state = Covariance(start, noise, with_product=False)
        del start
        with progress.bar("Replaying from the steady state", remembered, "change") as advance:
            for spell in islice(recording.spells(), remembered):
                state.advance(spell, repeated)
                advance(1)
    return Replayed(
        node_errors=(repeated.node_sums + late.node_sums) / timeline.ticks,
        from_agreement=float(np.mean(early.node_sums + late.node_sums)) / timeline.ticks,
        ticks=np.asarray(repeated.ticks + late.ticks),
        errors=np.asarray(repeated.errors + late.errors),
    )


def _is_negligible(product: Floats) -> bool:
    return bool(np.einsum("ij,ij->", product, product) < FORGOTTEN)


def _periodic_state(product: Floats, one_pass: Floats) -> Floats:
    """Q + ΦQΦᵀ + Φ²QΦ²ᵀ + …, with twice as many terms at each turn."""
    total = one_pass
    with progress.bar("Finding the steady state", unit="doubling") as advance:
        for _ in range(MOST_DOUBLINGS):
            if _is_negligible(product):
                return total
            total = total + product @ total @ product.T
            product = product @ product
            advance(1)
    raise InputError(
        "one pass of the log mixes the values so little that rounding would spoil J",
        advice="give a gain further from 0 and from 1, or raise the least weight",
    )
