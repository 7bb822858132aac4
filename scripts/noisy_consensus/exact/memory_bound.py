"""An upper bound on J for nodes with memory. docs/mathematics/memory.md proves it."""


def upper_bound(
    nodes: int, resistance: float, activation: float, persistence: float, step: float, gain: float
) -> float:
    """J ≤ R/(2εp²) + (2(1 − p)R + ps)/(4p²(1 − k)) + θ₁r(s + 2R) + 2θ₂r²R, for unit noise variance.

    R is R_ave, s = (N − 1)/N, r = (1 − p)/p and θ_j = ρ^j/(1 − ρ^j). It holds on an unweighted graph whose
    links never fail, with one p for all nodes and ρ ≥ 0.
    """
    p, s, r = activation, 1 - 1 / nodes, (1 - activation) / activation
    first, second = (persistence**j / (1 - persistence**j) for j in (1, 2))
    without_memory = (resistance / (2 * step) + (2 * (1 - p) * resistance + p * s) / (4 * (1 - gain))) / p**2
    return without_memory + first * r * (s + 2 * resistance) + 2 * second * r**2 * resistance
