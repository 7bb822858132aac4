"""Estimate J on 2-D and 3-D grids of growing size, beside its bounds."""

from pathlib import Path

import numpy as np

from noisy_consensus.engine.evaluation import evaluate
from noisy_consensus.engine.options import ModelOptions
from noisy_consensus.engine.posing import pose
from noisy_consensus.engine.request import Request
from noisy_consensus.pipeline import tables

SIZES = 9


def sides(most_nodes: int, dimensions: int) -> list[int]:
    """From 3 to the largest side that is allowed, about evenly on a logarithmic axis."""
    largest = round(most_nodes ** (1 / dimensions))
    largest -= largest**dimensions > most_nodes
    return np.unique(np.geomspace(3, largest, SIZES).round().astype(int)).tolist()


def main(
    output: list[Path],
    estimate_max_nodes: int,
    activation: float,
    gain: float,
    noise_variance: float,
    seed: int,
) -> None:
    options = ModelOptions.of(activation=activation, gain=gain, noise_variance=noise_variance)
    settings = {"activation": activation, "gain": gain, "noise_variance": noise_variance}
    # The bounds part as p falls, and a wider interval then places J between them just as well.
    request = Request(estimate=True, accuracy=max(0.001, (1 - activation) / 100))
    rows: list[tables.Row] = []
    for dimensions in (2, 3):
        family = f"grid{dimensions}d"
        for side in sides(estimate_max_nodes, dimensions):
            found = vars(evaluate(pose(f"{family}:{side}", options, seed=seed), request))
            low, high = found["estimate_interval"]
            row: tables.Row = {"family": family, "size": side, "nodes": found["nodes"], **settings}
            row |= {name: found[name] for name in ("lower", "upper", "estimate")}
            row |= {"estimate_low": low, "estimate_high": high}
            for bound in ("lower", "upper"):
                for suffix, index in (("", found["estimate"]), ("_low", high), ("_high", low)):
                    row[f"{bound}_offset{suffix}"] = found[bound] / index - 1
            rows.append(row | {"settled": found["settled"]})
    tables.write(output, rows)
