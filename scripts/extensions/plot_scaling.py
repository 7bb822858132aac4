"""Plot J / (d_max·R_ave) against the size."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.pipeline.stamps import MadeWith
from noisy_consensus.reproduction.figures import extensions


def main(table: Path, output: list[Path], made_with: MadeWith) -> None:
    extensions.scaling(tables.read(table), output, made_with["gain"])
