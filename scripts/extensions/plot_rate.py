"""Plot J against the steps that the nodes need to agree."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.pipeline.stamps import MadeWith
from noisy_consensus.reproduction.figures import rate


def main(table: Path, output: list[Path], made_with: MadeWith) -> None:
    rate.against_steps(tables.read(table), output, made_with["noise_variance"])
