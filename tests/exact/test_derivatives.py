from dataclasses import replace

import numpy as np
import pytest

from cases import MEMORYLESS, random_model, random_network
from noisy_consensus.exact import derivatives
from noisy_consensus.exact.solver import Equation
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.ridl import Ridl


def solved(network, model, step):
    return Equation(model.moments(network), step, model.step_limit(network))


def differences(index, values, which, h=1e-4):
    """value·∂J/∂value, by central differences."""
    moves = h * np.eye(len(values))[which]
    return [(index(values * (1 + move)) - index(values * (1 - move))) / (2 * h) for move in moves]


def noise_for(unequal, network, rng):
    return rng.uniform(0, 3, network.nodes) if unequal else 2.5


@pytest.mark.parametrize("unequal", [False, True])
@pytest.mark.parametrize(
    ("kind", "nodes"), [*((kind, 7) for kind in (*MEMORYLESS, "certain")), ("ridl", 2), ("unequal", 230)]
)
def test_the_slope_in_each_weight_is_the_finite_difference(kind, nodes, unequal):
    rng = np.random.default_rng(nodes)
    network = random_network(rng, nodes, extra=0.4 if nodes < 10 else 0.002, decades=1)
    model = Ridl(1.0) if kind == "certain" else random_model(kind, network, rng)
    step, noise = 0.9 * model.step_limit(network), noise_for(unequal, network, rng)
    equation = solved(network, model, step)
    slopes = derivatives.of_weights(equation, equation.solutions(noise, 1e-18))

    def index(weight):
        return solved(replace(network, weight=weight), model, step).index(noise, tolerance=1e-13).value

    which = slice(None if nodes < 10 else 3)
    expected = differences(index, network.weight, which)
    assert (slopes.cost - slopes.benefit)[which] == pytest.approx(expected, rel=1e-5, abs=1e-7)
    assert (slopes.index, slopes.energy) == pytest.approx((index(network.weight),) * 2, rel=1e-8)


@pytest.mark.parametrize("unequal", [False, True])
@pytest.mark.parametrize("nodes", [2, 7, 230])
def test_the_slope_in_each_activation_is_the_finite_difference(nodes, unequal):
    rng = np.random.default_rng(nodes)
    network = random_network(rng, nodes, extra=0.4 if nodes < 10 else 0.002, decades=1)
    p, q = rng.uniform(0.2, 0.99, nodes), rng.uniform(0.3, 1, network.edges)
    step, noise = 0.95 / network.max_degree, noise_for(unequal, network, rng)
    equation = solved(network, IndependentFailures(p, q), step)
    slope = derivatives.of_activation(equation, equation.solutions(noise, 1e-18), p, q)

    def index(activation):
        return solved(network, IndependentFailures(activation, q), step).index(noise, tolerance=1e-13).value

    which = slice(None if nodes < 10 else 3)
    assert (p * slope)[which] == pytest.approx(differences(index, p, which), rel=1e-5, abs=1e-7)
