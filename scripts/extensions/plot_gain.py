"""Plot J against the gain."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import extensions


def main(table: Path, output: list[Path], noise_variance: float) -> None:
    extensions.gain(tables.read(table), output, noise_variance)
