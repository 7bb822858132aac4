"""Compute J for three models, at equal chances that a link is on."""

from pathlib import Path

import numpy as np

from noisy_consensus.exact.solver import Equation
from noisy_consensus.graphs import families
from noisy_consensus.models.failures import IndependentFailures
from noisy_consensus.models.fixed_active import FixedActive
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.pipeline import tables

NODES = 20


def main(output: list[Path], gain: float, noise_variance: float) -> None:
    rows = []
    for family in ("star", "path", "complete"):
        network = families.build(family, NODES).network()
        limit = 1 / network.max_degree
        for active in range(5, NODES + 1):
            link_on = active * (active - 1) / (NODES * (NODES - 1))
            alike = {
                "nodes": Ridl(link_on**0.5),
                "links": IndependentFailures(np.ones(NODES), link_on),
                "fixed": FixedActive(active),
            }
            exact = {
                name: Equation(model.moments(network), gain * limit, limit).index(noise_variance).value
                for name, model in alike.items()
            }
            case = {"family": family, "nodes": NODES, "link_on": link_on}
            rows += [
                case | {"model": name, "exact": j, "ratio": j / exact["links"]} for name, j in exact.items()
            ]
    tables.write(output, rows)
