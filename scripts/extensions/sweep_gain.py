"""Compute J against the gain, and the best gain, for several families and values of p."""

from pathlib import Path

from noisy_consensus.engine import tuning
from noisy_consensus.graphs import families
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.pipeline import tables

SIZES = {"path": 36, "grid2d": 6, "complete": 36}
ACTIVATIONS = (0.5, 0.9, 0.97, 1.0)


def main(output: list[Path], noise_variance: float) -> None:
    rows = []
    for family, size in SIZES.items():
        network, basis = families.build(family, size).network(), None
        for p in ACTIVATIONS:
            model = Ridl(p)
            curve = tuning.GainCurve(model.moments(network), model.step_limit(network), noise_variance, basis)
            best, basis = curve.best_gain(), curve.basis
            case = {"family": family, "nodes": network.nodes, "activation": p}
            gains = sorted({*tuning.PLOTTED_GAINS, best})
            rows += [case | {"gain": gain, "exact": curve(gain), "best": gain == best} for gain in gains]
    tables.write(output, rows)
