"""Theorem 1 as the paper writes it, with every expectation summed over all outcomes. For small N only.

This is the reference for the solver, and shares none of its mathematics.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from noisy_consensus.graphs.network import Floats, Mask, Network
from noisy_consensus.support.errors import InputError

Outcomes = Iterable[tuple[float, Mask]]
Form = Literal["left", "both", "right"]
FORMS: tuple[Form, ...] = ("left", "both", "right")
MAX_NODES = 14


def activation_outcomes(network: Network, activation: float) -> Outcomes:
    """The paper's model: for each of the 2^N patterns, its probability and the links that are on."""
    if network.nodes > MAX_NODES:
        raise InputError(f"enumeration takes at most {MAX_NODES} nodes, not {network.nodes}")
    for pattern in itertools.product([False, True], repeat=network.nodes):
        active = np.array(pattern)
        chance = float(np.where(active, activation, 1 - activation).prod())
        yield chance, active[network.source] & active[network.target]


@dataclass(frozen=True, eq=False)
class Updates:
    """Every update matrix P = I − ε(D − A) that can occur, with its probability."""

    chances: Floats
    adjacency: Floats
    step: float

    @classmethod
    def of(cls, network: Network, outcomes: Outcomes, step: float) -> "Updates":
        """Collect the outcomes of a model."""
        chances, links = zip(*outcomes, strict=True)
        return cls(np.array(chances), np.array([network.dense(network.weight * on) for on in links]), step)

    @property
    def identity(self) -> Floats:
        """I."""
        return np.eye(self.adjacency.shape[1])

    @property
    def projector(self) -> Floats:
        """Ω = I − 11ᵀ/N."""
        return self.identity - 1 / len(self.identity)

    @property
    def degree(self) -> Floats:
        """D for each outcome."""
        return self.adjacency.sum(axis=2)[:, :, None] * self.identity

    @property
    def matrices(self) -> Floats:
        """P for each outcome."""
        return self.identity - self.step * (self.degree - self.adjacency)

    def expect(self, values: Floats) -> Floats:
        """The expectation of something that is given for each outcome."""
        return np.tensordot(self.chances, values, axes=1)

    def expect_kronecker(self, left: Floats, right: Floats) -> Floats:
        """E[left ⊗ right]."""
        products = np.einsum("g,gij,gkl->ikjl", self.chances, left, right, optimize=True)
        return products.reshape(self.identity.size, -1)

    def k_matrix(self, form: Form = "left") -> Floats:
        """K = E[PΩ ⊗ P], or by Remark 1 E[PΩ ⊗ PΩ] (``both``) or E[P ⊗ PΩ] (``right``)."""
        p = self.matrices
        projected = p @ self.projector
        return self.expect_kronecker(p if form == "right" else projected, p if form == "left" else projected)

    def by_definition(self) -> float:
        """J as the limit of E‖Ωx(t)‖²/N, by running the covariance forward until it stops growing."""
        p, covariance, before = self.matrices, self.projector, 0.0
        while (total := covariance.trace()) > before:
            spread = self.projector @ self.expect(p @ covariance @ p) @ self.projector
            covariance, before = spread + self.projector, total
        return float(total / len(covariance))

    def theorem_1(self, form: Form = "left") -> float:
        """J = (vecᵀ(I) (I − K)⁻¹ vec(I) − 1) / N, for unit noise variance."""
        vec = self.identity.ravel()
        solved = np.linalg.solve(np.eye(len(vec)) - self.k_matrix(form), vec)
        return float((vec @ solved - 1) / len(self.identity))

    def theorem_2(self) -> tuple[float, float]:
        """(1/N) Σ 1/(1 − λ_i²(E[P])) and (1/N) Σ 1/(1 − λ_i(E[P²])), without the eigenvalue 1."""
        p = self.matrices
        mean, square = (np.linalg.eigvalsh(self.expect(power))[:-1] for power in (p, p @ p))
        nodes = len(self.identity)
        return float(np.sum(1 / (1 - mean**2)) / nodes), float(np.sum(1 / (1 - square)) / nodes)
