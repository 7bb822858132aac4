"""εL(t) for many replicas at once: the states of the chains, and its product with x.

This does the work of `Model.steps` and `dynamics.Averaging` faster, by using what only chains offer. Arrays
have a row for each node or link, and a column for each replica.
"""

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from noisy_consensus.estimation.dynamics import incidence
from noisy_consensus.graphs.network import Floats, Indices, Network
from noisy_consensus.models.chains import ChainModel, Chains

RARE_SWITCHING = 0.04
"""If fewer than this share of the chains go off at a step, it is quicker to draw spells than steps."""
LONGEST_SPELL = 1e9
"""Stands for a spell that never ends. No run is so long, and the end still fits in 32 bits."""
NODE_PAIRS_PER_EDGE = 30
"""With more than N² edges divided by this, a dense adjacency matrix multiplies the replicas faster."""


class _StepByStep:
    """Chains that draw a random number at every step."""

    def __init__(self, chains: Chains, on: Floats, rng: Generator) -> None:
        self._chains, self._rng = chains, rng
        self.on = on
        """1 where a chain is on and 0 where it is off. It is changed in place."""

    def advance(self) -> None:
        """Take one step. A chain is on next with the probability (1 − ρ)p + ρ·on."""
        draw = self._rng.random(self.on.shape)
        if self._chains.persistence:
            draw -= self._chains.persistence * self.on
        np.less(draw, self._chains.wake[:, None], out=self.on, casting="unsafe")


class _SpellBySpell:
    """Chains that draw the length of a spell when it begins, and need no random number until it ends."""

    def __init__(self, chains: Chains, on: Floats, rng: Generator) -> None:
        self._rng, self._time = rng, 0
        self.on = on
        """1 where a chain is on and 0 where it is off. It is changed in place."""
        # A spell that ends with the probability q at each step lasts 1 + ⌊E/|log(1 − q)|⌋ steps, where E is
        # exponential. The first column is for spells off, and the second for spells on.
        with np.errstate(divide="ignore"):
            self._scales = np.abs(1 / np.log1p(-np.column_stack([chains.wake, chains.leave])))
        self._ends = self._draw_ends(np.arange(on.size))

    def advance(self) -> None:
        """Take one step, in which the chains whose spell ends switch."""
        self._time += 1
        ending = np.flatnonzero(self._ends == self._time)
        states = self.on.ravel()
        states[ending] = 1 - states[ending]
        self._ends[ending] = self._draw_ends(ending)

    def _draw_ends(self, places: Indices) -> Indices:
        """Return when the spells end that begin now, at these places of the flattened array."""
        chain = places // self.on.shape[1]
        state = self.on.ravel()[places].astype(np.intp)
        lengths = self._scales[chain, state] * self._rng.standard_exponential(len(places))
        return (np.fmin(lengths, LONGEST_SPELL) + (self._time + 1)).astype(np.int32)


def _start(chains: Chains, columns: int, rng: Generator, precision: type) -> _StepByStep | _SpellBySpell:
    """Start the chains in their stationary law."""
    on: Floats = (rng.random((len(chains.chance), columns)) < chains.chance[:, None]).astype(precision)
    if np.mean(chains.chance * chains.leave) < RARE_SWITCHING:
        return _SpellBySpell(chains, on, rng)
    return _StepByStep(chains, on, rng)


class RandomLaplacian:
    """εL(t) in each of ``columns`` independent replicas, with numbers of the type ``precision``."""

    def __init__(
        self, network: Network, model: ChainModel, step: float, columns: int, rng: Generator, precision: type
    ) -> None:
        self._network = network
        self._nodes = _start(model.nodes(network), columns, rng, precision)
        self._links = _start(model.links(network), columns, rng, precision) if model.links_fail else None
        self.active = self._nodes.on
        """1 where a node is active now, and 0 where it is not. `advance` changes it in place."""

        weight = step * network.weight
        if self._links:
            self._differences = csr_array(incidence(network), dtype=precision)
            self._to_both_ends = csr_array(self._differences.T * weight, dtype=precision)
        elif NODE_PAIRS_PER_EDGE * network.edges > network.nodes**2:
            self._adjacency = network.dense(weight.astype(precision))
        else:
            self._adjacency = network.sparse(weight.astype(precision))

    def times(self, x: Floats) -> Floats:
        """Return εL(t)x."""
        active = self.active
        if self._links:
            flows = self._differences @ x
            flows *= self._links.on
            flows *= active[self._network.source]
            flows *= active[self._network.target]
            return self._to_both_ends @ flows
        # Where only nodes fail, no array needs a row for each link: εLx = a ∘ (x ∘ Aa − A(a ∘ x)), with a the
        # nodes' states and A the adjacency matrix times ε.
        product = self._adjacency @ active
        product *= x
        product -= self._adjacency @ (active * x)
        product *= active
        return product

    def advance(self) -> None:
        """Go on to L(t + 1)."""
        self._nodes.advance()
        if self._links:
            self._links.advance()
