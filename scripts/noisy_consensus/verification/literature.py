"""The model of failing links against another group's published results.

Hespe et al., "A Decomposition Approach to Multi-Agent Systems with Bernoulli Packet Loss",
doi 10.1109/TCNS.2023.3275917. The numbers are three rows of figures/scaling_small.csv in their repository
TUHH-ICS/2022-code-TCNS-Decomposition-Approach-to-Multi-Agent-Systems-with-Bernoulli-Packet-Loss, at commit
738c902f. The graph is a cycle with every node active and each link up half of the time, at ε = 0.1.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs import families
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.verification.outcome import outcome

H2_NORMS = {5: 4.69378342467202, 10: 9.34297080568587, 20: 18.516202370636}
"""Their column norm_enum, by the number of nodes. J is its square, divided by N."""
TOLERANCE = 1e-6


def rows() -> Iterator[dict[str, Any]]:
    """One row for each quoted result."""
    for nodes, norm in H2_NORMS.items():
        network, model = families.cycle(nodes).network(), IndependentFailures(np.ones(nodes), 0.5)
        exact = Equation(model.moments(network), 0.1, model.step_limit(network)).index().value
        published = norm**2 / nodes
        difference = abs(exact / published - 1)
        detail = f"{exact:.7f} against {published:.7f} in Hespe et al., doi 10.1109/TCNS.2023.3275917"
        values = {"nodes": nodes, "exact": exact, "published": published}
        yield outcome(f"cycle, N = {nodes}", difference <= TOLERANCE, detail) | values
