"""Plot Figure 2, 3, 5 or 6."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.plots import sweeps


def main(table: Path, output: list[Path], gain: float, edge_probability: float | None = None) -> None:
    sweeps.size_sweep(tables.read(table), output, gain, edge_probability)
