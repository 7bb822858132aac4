"""Plot J for three ways in which links come to be off."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.pipeline.stamps import MadeWith
from noisy_consensus.reproduction.figures import extensions


def main(table: Path, output: list[Path], made_with: MadeWith) -> None:
    extensions.failures(tables.read(table), output, made_with["gain"], made_with["noise_variance"])
