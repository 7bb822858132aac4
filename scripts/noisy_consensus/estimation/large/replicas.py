"""Independent runs of the dynamics, as columns, and what J's estimate reads from them.

X₀ = (2εM − ε²M²)⁺ = ½[(εM)⁺ + (2I − εM)⁻¹Ω] is the covariance that J_LB stands for.
"""

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array, diags_array

from noisy_consensus.estimation.large.operators import Operators
from noisy_consensus.estimation.large.solving import Operator, signs
from noisy_consensus.graphs.network import Floats
from noisy_consensus.models.base import MemorylessModel
from noisy_consensus.models.moments import Moments
from noisy_consensus.support.errors import InputError


def feedback(moments: Moments, step: float) -> float:
    """θ ≤ ε·d_max, with X₀ ⪯ X ⪯ X₀/(1 − θ) for the steady-state covariance X. It needs ε·d_max < 1.

    θ is the largest, over the nodes, of ε(d − E d(t)) + ε²·Var d(t)/(1 − ε·E d(t)), where d(t) is the weight
    of the node's links that are on. docs/mathematics/large-graphs.md has the proof.
    """
    network, star, forward, backward = moments.network, moments.star, moments.forward, moments.backward

    def at_nodes(at_source: Floats, at_target: Floats) -> Floats:
        total = np.bincount(network.source, at_source, network.nodes).astype(float)
        return total + np.bincount(network.target, at_target, network.nodes)

    mean = network.degrees(moments.mean)
    variance = (moments.kappa - 1) * mean**2 + star * at_nodes(forward, backward) ** 2
    variance += at_nodes(star[network.target] * backward**2, star[network.source] * forward**2)
    variance += network.degrees(moments.edge)
    shares = step * network.degrees(network.weight - moments.mean) + step**2 * variance / (1 - step * mean)
    return float(np.clip(shares.max(), 0, step * network.max_degree))


class Replicas:
    """Draws, steps and measures blocks of states, with the nodes in the order of ``operators``.

    Only second moments matter, so every random number but the model's own is a sign. ``size`` is about
    tr X₀. The solves move a state by at most the share ``slack`` of its length, and a measurement by at most
    that share of ``size``.
    """

    def __init__(
        self,
        model: MemorylessModel,
        moments: Moments,
        step: float,
        operators: Operators,
        mean: Operator,
        size: float,
        slack: float,
        rng: Generator,
    ) -> None:
        self.model, self.moments, self.step, self.rng = model, moments, step, rng
        self.slow, self.fast = mean, operators.complement(step / 2 * moments.mean)
        network = self.network = moments.network
        position = np.argsort(operators.order).astype(np.int32)
        ends = np.column_stack([position[network.source], position[network.target]])
        edges = self._edges = np.argsort(ends.min(axis=1), kind="stable")

        def by_edge(at_source: Floats | float, at_target: Floats | float) -> csr_array:
            values = np.empty(ends.shape)
            values[:, 0], values[:, 1] = at_source, at_target
            starts = np.arange(0, ends.size + 1, 2, dtype=np.int32)
            shape = network.edges, network.nodes
            return csr_array((values[edges].ravel(), ends[edges].ravel(), starts), shape=shape)

        self._across = by_edge(1, -1)
        self._gather = csr_array(self._across.T)
        self._pull = csr_array(self._gather @ diags_array(step * network.weight[edges]))
        root = np.sqrt(moments.star)
        self._stars = by_edge(root[network.source] * moments.forward, root[network.target] * moments.backward)
        self._room = 1 - step * network.degrees(moments.mean)[operators.order]
        # These tolerances follow from ‖(εM)⁺‖ ≤ 2·tr X₀ and ‖(I − εM/2)⁻¹‖ ≤ 1/(the least room).
        room = float(self._room.min())
        self._draw_tolerances = slack / (4 * np.sqrt(size)), slack * room * np.sqrt(size)
        self._form_tolerances = np.sqrt(slack / 2), np.sqrt(2 * slack * room * size)

    def start(self, count: int) -> Floats:
        """States with the covariance X₀: each of its two terms is A⁺ applied to a vector of covariance A."""
        roots = np.sqrt(self.step * self.moments.mean[self._edges])[:, None]
        slow = self._gather @ (roots * signs(self.rng, len(roots), count))
        fast = abs(self._gather) @ (roots * signs(self.rng, len(roots), count))
        fast += np.sqrt(2 * self._room)[:, None] * signs(self.rng, len(fast), count)
        x = self.slow.solve(slow, tolerance=self._draw_tolerances[0]) / self.step
        x += self.fast.solve(fast, tolerance=self._draw_tolerances[1]) / 2
        return x / np.sqrt(2)

    def draw_links(self, count: int) -> Floats:
        """Which links are on at one step, as 0 or 1."""
        on = np.asarray(self.model.draw(self.network, self.rng, count))
        if on.shape != (shape := (self.network.edges, count)):
            raise InputError(f"the model's draw has the shape {on.shape}, not {shape}")
        return np.take(on, self._edges, axis=0).astype(float)

    def advance(self, x: Floats, on: Floats, *, noise: bool) -> None:
        """x ← P(t)x + n(t), in place. The mean of x drifts, which nothing reads."""
        flows = self._across @ x
        flows *= on
        x -= self._pull @ flows
        if noise:
            x += signs(self.rng, *x.shape)

    def measure(self, x: Floats) -> Floats:
        """For each state, a value whose mean is E[yᵀX₀y], where y = ε(L(t) − M)x.

        In place of L(t) − M stands a matrix with the same second moments, in which each node and each link
        has a random sign. So every kind of failure is in every sample, however rare it is in the model.
        """
        (nodes, count), moments = x.shape, self.moments
        flows = self._stars @ signs(self.rng, nodes, count)
        flows += np.sqrt(moments.edge[self._edges])[:, None] * signs(self.rng, len(flows), count)
        flows *= self._across @ x
        values = self._energy(self.step * (self._gather @ flows))
        if excess := moments.kappa - 1:
            values += np.sign(excess) * self._energy(np.sqrt(abs(excess)) * self.step * self.slow.apply(x))
        return values

    def surprise(self, x: Floats) -> tuple[Floats, float, float]:
        """a, b and the mean of g = aᵀon + b = Σ_e r_e²(w_e·on_e − m_e)², the size of one step's events.

        r_e is the mean square of the states' difference across link e. It makes each link count about as much
        as it adds to J − J_LB.
        """
        moments, edges = self.moments, self._edges
        weight, mean = self.network.weight[edges], moments.mean[edges]
        squares = np.mean((self._across @ x) ** 2, axis=1)
        squares = (squares / squares.max()) ** 2
        expected = float(squares @ (mean * (weight - mean)))
        return squares * weight * (weight - 2 * mean), float(squares @ mean**2), expected

    def _energy(self, y: Floats) -> Floats:
        """yᵀX₀y for each column."""
        slow = self.slow.form(y, tolerance=self._form_tolerances[0])
        return slow / (2 * self.step) + self.fast.form(y, tolerance=self._form_tolerances[1]) / 4
