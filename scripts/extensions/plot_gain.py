"""Plot J against the gain."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.pipeline.stamps import MadeWith
from noisy_consensus.reproduction.figures import extensions


def main(table: Path, output: list[Path], made_with: MadeWith) -> None:
    extensions.gain(tables.read(table), output, made_with["noise_variance"])
