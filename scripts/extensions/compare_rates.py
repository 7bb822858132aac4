"""Compute J and the rate of convergence as the gain varies, and the same for Metropolis weights."""

from pathlib import Path

from noisy_consensus.exact import rate
from noisy_consensus.exact.any_law import LawEquation
from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs import families
from noisy_consensus.models.metropolis import metropolis_law
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.pipeline import tables

SIZES = {"star": 16, "path": 16, "grid2d": 4, "complete": 16}
"""16 nodes each, which is the most for which every pattern of Metropolis weights can be listed."""
ACTIVATIONS = (0.5, 0.9)
GAINS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.999)


def results(equation: Equation | LawEquation, noise_variance: float) -> dict[str, float]:
    """J, the factor by which the mean square disagreement falls at a step, and the steps to a tenth."""
    factor = 1 - rate.slowest_mode(equation)[0]
    exact = equation.index(noise_variance).value
    return {"exact": exact, "convergence_factor": factor, "steps_to_tenth": rate.steps_to_tenth(factor)}


def main(output: list[Path], noise_variance: float) -> None:
    rows = []
    for family, size in SIZES.items():
        network = families.build(family, size).network()
        for p in ACTIVATIONS:
            case = {"family": family, "nodes": network.nodes, "activation": p}
            model = Ridl(p)
            moments, limit = model.moments(network), model.step_limit(network)
            for gain in GAINS:
                found = results(Equation(moments, gain * limit, limit), noise_variance)
                rows.append(case | {"weights": "uniform", "gain": gain} | found)
            law = metropolis_law(network, p, link_probability=1.0)
            assert law is not None
            found = results(LawEquation(law), noise_variance)
            rows.append(case | {"weights": "metropolis", "gain": None} | found)
    tables.write(output, rows)
