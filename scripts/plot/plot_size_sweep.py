"""Plot Figure 2, 3, 5 or 6."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.plots import sweeps


def main(table: Path, output: list[Path]) -> None:
    sweeps.size_sweep(tables.read(table), output)
