"""Compute J against the persistence for one family: exactly when small, and by simulation when large."""

import zlib
from pathlib import Path

import numpy as np

from noisy_consensus.estimation import simulation
from noisy_consensus.exact import markov
from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs import families
from noisy_consensus.models.persistent import Persistent
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.pipeline import tables

SMALL = 8
PERSISTENCES = {"exact": [step / 20 for step in range(-9, 20)], "simulated": [0.0, 0.5, 0.85, 0.95]}


def main(
    output: Path,
    family: str,
    max_nodes: int,
    activation: float,
    gain: float,
    noise_variance: float,
    seed: int,
) -> None:
    rows = []
    for method, nodes in (("exact", SMALL), ("simulated", max_nodes)):
        network, independent = families.build(family, nodes).network(), Ridl(activation)
        limit = independent.step_limit(network)
        papers = Equation(independent.moments(network), gain * limit, limit).index(noise_variance).value
        for rho in PERSISTENCES[method]:
            if rho < Persistent.least_persistence(activation):
                continue
            model = Persistent(activation, rho)
            if method == "exact":
                bracket = markov.solve(network, model, gain * limit)[0] * noise_variance
                value, (low, high), settled = bracket.value, bracket.interval, True
            else:
                rng = np.random.default_rng([seed, zlib.crc32(f"{family} {nodes} {rho}".encode())])
                run = simulation.run(
                    network, model, gain * limit, noise_variance, rng, replicas=32, noise="sign"
                )
                value, (low, high), settled = run.estimate, run.interval, run.settled
            row = {
                "method": method,
                "family": family,
                "nodes": nodes,
                "activation": activation,
                "persistence": rho,
            }
            for suffix, number in (("", value), ("_low", low), ("_high", high)):
                row |= {f"index{suffix}": number, f"ratio{suffix}": number / papers}
            rows.append(row | {"settled": settled})
    tables.write(output, rows)
