"""The errors of a log by plain stepping, tick after tick. It imports nothing from the project."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import solve_discrete_lyapunov

Matrix = NDArray[np.floating]


def errors(adjacencies: Matrix, step: float, noise: ArrayLike) -> tuple[Matrix, Matrix]:
    """Each node's error after each tick, by S ← PSP + ΩΣΩ: when the log repeats for ever, and from agreement.

    ``adjacencies`` has a matrix for each tick, with the weights of the links that are on.
    """
    nodes = adjacencies.shape[1]
    identity = np.eye(nodes)
    centre = identity - 1 / nodes
    added = (centre * np.asarray(noise)) @ centre

    def one_pass(covariance: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        diagonals, product = [], centre
        for adjacency in adjacencies:
            update = identity - step * (np.diag(adjacency.sum(axis=1)) - adjacency)
            covariance, product = update @ covariance @ update + added, update @ product
            diagonals.append(covariance.diagonal().copy())
        return np.array(diagonals), covariance, product

    from_agreement, covariance, product = one_pass(np.zeros((nodes, nodes)))
    return one_pass(solve_discrete_lyapunov(product, covariance))[0], from_agreement
