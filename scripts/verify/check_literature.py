"""Check failing links, one-way loss and the rate against other groups' published results."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.verification import literature


def main(output: Path) -> None:
    tables.write(output, list(literature.rows()))
