"""Plot Figure 7."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.plots import sweeps


def main(table: Path, output: list[Path], gain: float, edge_probability: float) -> None:
    sweeps.p_sweep(tables.read(table), output, gain, edge_probability)
