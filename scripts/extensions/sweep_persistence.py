"""Compute J and its bounds against the persistence for one family: exact when small, and else estimated."""

import math
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from noisy_consensus.estimation.memory import estimator
from noisy_consensus.exact import bounds, markov, memory_bound
from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs import families
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.pipeline import tables

SMALL = 8
ACCURACY = 0.01
PERSISTENCES = {
    "exact": [step / 20 for step in range(-9, 20)],
    "simulated": [0.0, 0.3, 0.5, 0.7, 0.85, 0.9, 0.95],
}


def main(
    output: Path,
    family: str,
    max_nodes: int,
    activation: float,
    gain: float,
    noise_variance: float,
    seed: int,
) -> None:
    sizes = {"exact": SMALL, "simulated": max_nodes}
    if family == "grid2d":
        sizes = {"simulated": max(math.isqrt(max_nodes), 2)}
    rows = [
        row
        for method, size in sizes.items()
        for row in sweep(method, family, size, activation, gain, noise_variance, seed)
    ]
    tables.write(output, rows)


def sweep(
    method: str, family: str, size: int, p: float, gain: float, noise: float, seed: int
) -> Iterator[tables.Row]:
    network = families.build(family, size).network()
    nodes, limit = network.nodes, 1 / network.max_degree
    step = gain * limit
    equation = Equation(Ridl(p).moments(network), step, limit)
    papers = equation.index().value
    lower = bounds.spectral_bound(equation.eigenvalues, step)
    resistance = bounds.average_resistance(equation.eigenvalues / p**2)
    for rho in PERSISTENCES[method]:
        if rho < Persistent.least_persistence(p):
            continue
        if method == "exact":
            bracket = markov.solve(network, Persistent(p, rho), step)[0]
            value, (low, high), settled = bracket.value, bracket.interval, True
        else:
            rng = np.random.default_rng([seed, zlib.crc32(f"{family} {nodes} {rho}".encode())])
            found = estimator.estimate(network, Persistent(p, rho), step, 1.0, rng, accuracy=ACCURACY)
            value, (low, high), settled = found.value, found.interval, not found.doubt
        row = {"method": method, "family": family, "nodes": nodes, "activation": p, "persistence": rho}
        for suffix, number in (("", value), ("_low", low), ("_high", high)):
            row |= {f"index{suffix}": noise * number, f"ratio{suffix}": number / papers}
        row |= {"settled": settled, "lower": None, "upper": None}
        if rho >= 0:
            upper = memory_bound.upper_bound(nodes, resistance, p, rho, step, gain)
            row |= {"lower": noise * lower, "upper": noise * upper}
        yield row
