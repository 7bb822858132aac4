"""Plot the simulated mean square error against time, and its estimates beside J and the bounds."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import simulation


def main(table: list[Path], output: list[Path]) -> None:
    simulation.settling(tables.read(*table), output)
