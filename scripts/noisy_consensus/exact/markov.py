"""The exact index when each node's activation is a Markov chain, for up to 16 nodes.

With X_h the covariance given that the coming pattern of active nodes is h, T the transition matrix on the
2^N patterns and π its stationary law,

    X_h = Σ_g T_hg P_g X_g P_g + Ω,      J = Σ_h π_h tr X_h / N.

Each X_h is kept as its upper triangle, in a basis without the consensus mode, where Ω is the identity.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np
from scipy.linalg import helmert
from scipy.sparse.linalg import LinearOperator, bicgstab

from noisy_consensus.exact import basis
from noisy_consensus.exact.solver import Bracket
from noisy_consensus.graphs.network import Floats, Network
from noisy_consensus.models.base import induced
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.support import memory, progress
from noisy_consensus.support.errors import ConvergenceError, InputError

MAX_NODES = 16
RESIDUAL = 2e-10
"""The δ at which the solver stops: every pattern's residual has at most this norm."""
SLOWEST_RATE = 1e-11
"""Below this, 1 − P ⊗ P has too few digits left."""
MAX_RESTARTS = 20
STEPS_PER_RESTART = 1000


class _Chain:
    """The linear system for one network, model and step. A vector has one row for each pattern."""

    def __init__(self, network: Network, model: Persistent, step: float) -> None:
        n, p = network.nodes, model.activation
        self.basis = helmert(n).T
        self.upper = np.triu_indices(n - 1)
        self.place = np.zeros((n - 1, n - 1), dtype=np.intp)
        self.place[self.upper] = self.place.T[self.upper] = np.arange(len(self.upper[0]))
        self.identity = np.eye(n - 1)[self.upper]
        self.law = reduce(np.kron, [np.array([1 - p, p])] * n)
        # T is a Kronecker product, applied four nodes at a time.
        self.factors = [reduce(np.kron, [model.transition] * min(4, n - done)) for done in range(0, n, 4)]

        active = (np.arange(2**n) >> np.arange(n)[::-1, None]) & 1 == 1
        ends = self.basis[network.source] - self.basis[network.target]
        edge_terms = np.einsum("e,ei,ej->eij", -step * network.weight, ends, ends)
        self.updates = np.tensordot(induced(network, active).T, edge_terms, axes=1)
        self.updates += np.eye(n - 1)

        # The slow part of the error is the same in every pattern, and the memoryless equation removes it.
        flat = self.updates.reshape(2**n, -1)
        second = ((flat.T * self.law) @ flat).reshape((n - 1,) * 4).transpose(0, 2, 1, 3)[self.upper]
        unit = np.eye(len(self.identity))
        self.correction = np.linalg.inv(unit - np.tensordot(second, unit[self.place], axes=2)) - unit

    def chunks(self) -> Iterator[slice]:
        """The patterns, as many at a time as stay in the cache."""
        return (slice(start, start + 256) for start in range(0, len(self.law), 256))

    def apply(self, vector: Floats) -> Floats:
        """X_h − Σ_g T_hg P_g X_g P_g, for every h."""
        x = vector.reshape(len(self.law), -1)
        moved = np.empty_like(x)
        for chunk in self.chunks():
            p = self.updates[chunk]
            moved[chunk] = (p @ x[chunk].take(self.place, axis=1) @ p)[:, *self.upper]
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


def solve(network: Network, model: Persistent, step: float) -> tuple[Bracket, Floats]:
    """J and each node's mean square error, for unit noise variance.

    If every pattern's residual has a norm of at most δ, the true J lies between J/(1 + δ) and J/(1 − δ).
    Raises ConvergenceError if δ stays above what rounding explains.
    """
    memory.require(14 * 2**network.nodes * network.nodes**2 * 4, "the exact index with persistence", "")
    slowest = step * model.activation**2 * basis.spectrum(network)[0]
    if slowest < SLOWEST_RATE:
        raise InputError(
            f"the network mixes too slowly for the exact index with persistence (εp²λ_2 is {slowest:.0e}, "
            f"and must reach {SLOWEST_RATE:.0e}): raise the activation, the gain or the weakest weights"
        )
    chain = _Chain(network, model, step)
    patterns = len(chain.law)
    size = patterns * len(chain.identity)
    solution, residual = np.zeros(size), np.tile(chain.identity, patterns)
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
            residual = (chain.identity - chain.apply(solution).reshape(patterns, -1)).ravel()
            delta = chain.largest_norm(residual)
            rounding = 16 * float(np.finfo(float).eps) * chain.largest_norm(solution)
            if delta <= max(RESIDUAL, rounding) < 1e-3:
                covariance = (chain.law @ solution.reshape(patterns, -1))[chain.place]
                errors = np.einsum("ij,jk,ik->i", chain.basis, covariance, chain.basis)
                index = float(errors.mean())
                return Bracket(index / (1 + delta), index / (1 - delta), index * rounding), errors
            if not rounding < 1e-3:
                break
    raise ConvergenceError(
        f"the solver for persistence stopped with a residual of {delta:.1e}: the network mixes too slowly. "
        "Use a persistence further from ±1, or a larger gain"
    )
