"""Compute each node's error on a network that is less active to the left, and has a few noisy nodes."""

from pathlib import Path

import numpy as np

from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs import layouts
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.pipeline import tables

NODES, NOISY, LOUDER = 40, 4, 6.0


def main(output: list[Path], gain: float, noise_variance: float, seed: int) -> None:
    drawing, *table = output
    rng = np.random.default_rng([seed, NODES])
    network, positions = layouts.planar_network(NODES, rng)
    activation = 0.4 + 0.6 * positions[:, 0]
    noise = noise_variance * np.where(rng.permutation(NODES) < NOISY, LOUDER, 1.0)
    model = IndependentFailures(activation)
    limit = model.step_limit(network)
    errors = Equation(model.moments(network), gain * limit, limit).node_errors(noise)
    values = {"activation": activation.tolist(), "noise_variance": noise.tolist(), "error": errors.tolist()}
    values |= {"x": positions[:, 0].tolist(), "y": positions[:, 1].tolist()}
    tables.write(drawing, [layouts.columns(network, positions) | values])
    tables.write(table, [{"node": i} | {name: values[name][i] for name in values} for i in range(NODES)])
