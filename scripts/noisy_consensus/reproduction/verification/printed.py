"""The paper's two propositions, symbol for symbol and for σ² = 1. exact/bounds.py has them rearranged."""

from typing import Any

import numpy as np

from noisy_consensus.graphs.network import Floats


def proposition_1(spectrum: Floats, p: float, e: float) -> tuple[float, float]:
    """J_LB and J_UB, from λ_2 … λ_N and the step e."""
    front = 1 / (e * p**2 * (len(spectrum) + 1))
    lower = np.sum(1 / (2 * spectrum - e * p**2 * spectrum**2))
    upper = np.sum(1 / (2 * (1 + e * p - e) * spectrum - e * p * spectrum**2))
    return float(front * lower), float(front * upper)


def proposition_2(p: Any, k: Any) -> tuple[Any, Any]:
    """The two factors of R_ave/ε between which J lies. It takes numbers or columns."""
    return 1 / (2 * p**2), 1 / (2 * p**3 * (1 - k))
