"""The exact index when nodes or links are Markov chains, for up to 16 chains.

A pattern says which of the nodes and links with memory are on. With X_h the covariance given that the coming
pattern is h, T the transition matrix on the patterns and π its stationary law,

    X_h = Σ_g T_hg E[P X_g P | g] + Ω,      J = Σ_h π_h tr X_h / N.

The expectation is over the nodes and links without memory. Each X_h is kept as its upper triangle, in a basis
without the consensus mode, where Ω is the identity.
"""

import itertools
from collections.abc import Iterator
from functools import reduce

import numpy as np
from scipy.linalg import helmert
from scipy.sparse.linalg import LinearOperator, bicgstab

from noisy_consensus.exact import basis
from noisy_consensus.exact.solver import Bracket
from noisy_consensus.graphs.network import Floats, Indices, Network
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.support import progress, ram
from noisy_consensus.support.errors import ConvergenceError, InputError

MAX_CHAINS = 16
MAX_NODES = 32
"""However few of them have memory: the preconditioner has N⁴ entries."""
RESIDUAL = 2e-10
"""The δ at which the solver stops: every pattern's residual has at most this norm."""
SLOWEST_RATE = 1e-11
"""Below this, 1 − P ⊗ P has too few digits left."""
MAX_RESTARTS = 20
STEPS_PER_RESTART = 1000


def chains(network: Network, model: Persistent) -> int:
    """How many nodes and links have memory. There are two to this power patterns."""
    return int(model.nodes(network).remembers.sum() + model.links(network).remembers.sum())


class _Chain:
    """The linear system for one network, model and step. A vector has one row for each pattern."""

    def __init__(self, network: Network, model: Persistent, step: float) -> None:
        n, nodes, links = network.nodes, model.nodes(network), model.links(network)
        chance, wake, leave, remembers = (
            np.concatenate([getattr(nodes, name), getattr(links, name)])
            for name in ("chance", "wake", "leave", "remembers")
        )
        count = int(remembers.sum())
        first, second, shared = _dependent_links(network, np.where(remembers, 1, chance))
        needed = 2**count * (56 * n**2 + 24 * len(first) + 24 * len(chance)) + 24 * n**2 * len(first)
        ram.require(needed, "the exact index with persistence", "use --estimate")

        self.basis = helmert(n).T
        self.upper = np.triu_indices(n - 1)
        self.place = np.zeros((n - 1, n - 1), dtype=np.intp)
        self.place[self.upper] = self.place.T[self.upper] = np.arange(len(self.upper[0]))
        self.identity = np.eye(n - 1)[self.upper]
        self.law = reduce(np.kron, [np.ones(1), *(np.array([1 - p, p]) for p in chance[remembers])])
        # T is a Kronecker product, applied four chains at a time.
        moves = [np.array([[1 - u, u], [d, 1 - d]]) for u, d in np.column_stack([wake, leave])[remembers]]
        self.factors = [reduce(np.kron, moves[done : done + 4]) for done in range(0, count, 4)]

        on = np.tile(chance, (2**count, 1))
        on[:, remembers] = (np.arange(2**count)[:, None] >> np.arange(count)[::-1]) & 1
        used = on[:, network.source] * on[:, network.target] * on[:, n:]
        ends = (self.basis[network.source] - self.basis[network.target]) * np.sqrt(step * network.weight)[
            :, None
        ]
        self.updates = np.tensordot(used, -np.einsum("ei,ej->eij", ends, ends), axes=1)
        self.updates += np.eye(n - 1)

        # With b_e a row of `ends`, chance adds Σ_ef Cov(e, f | g)·(b_eᵀXb_f)·b_e b_fᵀ to E[P | g] X E[P | g].
        self.covariances = used[:, first] * np.where(
            first == second, 1 - used[:, first], used[:, second] * (1 / shared - 1)
        )
        i, j = self.upper
        both = (ends[first][:, i] * ends[second][:, j] + ends[first][:, j] * ends[second][:, i]) / 2
        self.read, self.write = (both * (2 - self.identity)).T, both * (2 - (first == second))[:, None]

        # The slow part of the error is the same in every pattern, and the memoryless equation removes it.
        flat = self.updates.reshape(2**count, -1)
        square = ((flat.T * self.law) @ flat).reshape((n - 1,) * 4).transpose(0, 2, 1, 3)[self.upper]
        unit = np.eye(len(self.identity))
        mean = np.tensordot(square, unit[self.place], axes=2)
        mean += ((self.read * (self.law @ self.covariances)) @ self.write).T
        self.correction = np.linalg.inv(unit - mean) - unit

    def chunks(self) -> Iterator[slice]:
        """The patterns, as many at a time as stay in the cache."""
        return (slice(start, start + 256) for start in range(0, len(self.law), 256))

    def apply(self, vector: Floats) -> Floats:
        """X_h − Σ_g T_hg E[P X_g P | g], for every h."""
        x = vector.reshape(len(self.law), -1)
        moved = np.empty_like(x)
        for chunk in self.chunks():
            p = self.updates[chunk]
            moved[chunk] = (p @ x[chunk].take(self.place, axis=1) @ p)[:, *self.upper]
            if len(self.write):
                moved[chunk] += (x[chunk] @ self.read * self.covariances[chunk]) @ self.write
        done = 1
        for factor in self.factors:
            moved = factor @ moved.reshape(done, len(factor), -1)
            done *= len(factor)
        return vector - moved.ravel()

    def precondition(self, vector: Floats) -> Floats:
        """Solve exactly for the mean over the patterns, as if they had no memory."""
        x = vector.reshape(len(self.law), -1)
        return (x + self.correction @ (self.law @ x)).ravel()

    def largest_norm(self, vector: Floats) -> float:
        """The largest Frobenius norm over the patterns, which bounds the largest spectral norm."""
        x = vector.reshape(len(self.law), -1)
        return float(np.sqrt(np.einsum("gi,gi,i->g", x, x, 2 - self.identity).max()))


def _dependent_links(network: Network, chance: Floats) -> tuple[Indices, Indices, Floats]:
    """The pairs of links e ≤ f whose use is correlated within a pattern, and the chance of their shared node.

    ``chance`` lists the nodes and then the links, with 1 for those that the pattern decides.
    """
    uncertain = chance[network.source] * chance[network.target] * chance[network.nodes :] < 1
    pairs = [(e, e, 0) for e in np.flatnonzero(uncertain).tolist()]
    for node in np.flatnonzero(chance[: network.nodes] < 1).tolist():
        around = np.flatnonzero((network.source == node) | (network.target == node))
        pairs += [(e, f, node) for e, f in itertools.combinations(around.tolist(), 2)]
    first, second, shared = np.array(pairs, dtype=np.intp).reshape(-1, 3).T
    return first, second, chance[shared]


def solve(
    network: Network, model: Persistent, step: float, noise_variance: float | Floats = 1.0
) -> tuple[Bracket, Floats]:
    """J and each node's mean square error.

    If every pattern's residual has a norm of at most δ, the true J lies between J/(1 + δ) and J/(1 − δ).
    With unequal noise it lies within δ times the J of unit noise.
    Raises ConvergenceError if δ stays above what rounding explains.
    """
    slowest = step * basis.spectrum(network, network.weight * model.usage(network))[0]
    if slowest < SLOWEST_RATE:
        raise InputError(
            f"the network mixes too slowly for the exact index with persistence (εp²λ_2 is {slowest:.0e}, "
            f"and must reach {SLOWEST_RATE:.0e}): raise --activation, --link-probability, --gain or the "
            "weakest weights"
        )
    chain, most = _Chain(network, model, step), float(np.max(noise_variance))
    errors, delta, rounding = _node_errors(chain, chain.identity)
    index = float(errors.mean())
    bracket = Bracket(index / (1 + delta), index / (1 - delta), index * rounding)
    if np.ptp(noise_variance) > 0:
        noise = (chain.basis.T * (noise_variance / most)) @ chain.basis
        errors, delta, rounding = _node_errors(chain, noise[chain.upper])
        index, reach = float(errors.mean()), delta * bracket.high
        bracket = Bracket(index - reach, index + reach, rounding * bracket.high)
    return bracket * most, errors * most


def _node_errors(chain: _Chain, noise: Floats) -> tuple[Floats, float, float]:
    """Each node's error under this covariance of the noise, with δ and the level of rounding."""
    patterns = len(chain.law)
    size = patterns * len(chain.identity)
    solution, residual = np.zeros(size), np.tile(noise, patterns)
    system = LinearOperator((size, size), chain.apply, dtype=float)
    preconditioner = LinearOperator((size, size), chain.precondition, dtype=float)
    with progress.bar(f"Solving for {patterns:,} patterns") as advance:
        for _ in range(MAX_RESTARTS):
            # BiCGSTAB's own residual drifts and may break down, so each round starts from the true one.
            scale = np.linalg.norm(residual)
            residual /= scale
            goal = min(RESIDUAL * np.sqrt(patterns) / 30 / scale, 0.01)
            change, _ = bicgstab(
                system,
                residual,
                rtol=goal,
                maxiter=STEPS_PER_RESTART,
                M=preconditioner,
                callback=lambda _: advance(1),
            )
            solution += scale * change
            del change
            residual = (noise - chain.apply(solution).reshape(patterns, -1)).ravel()
            delta = chain.largest_norm(residual)
            rounding = 16 * float(np.finfo(float).eps) * chain.largest_norm(solution)
            if delta <= max(RESIDUAL, rounding) < 1e-3:
                covariance = (chain.law @ solution.reshape(patterns, -1))[chain.place]
                return np.einsum("ij,jk,ik->i", chain.basis, covariance, chain.basis), delta, rounding
            if not rounding < 1e-3:
                break
    raise ConvergenceError(
        f"the solver for persistence stopped with a residual of {delta:.1e}: the network mixes too slowly. "
        "Use a persistence further from ±1, or a larger gain"
    )
