"""Plot J for three ways in which links come to be off."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import extensions


def main(table: Path, output: list[Path], gain: float, noise_variance: float) -> None:
    extensions.failures(tables.read(table), output, gain, noise_variance)
