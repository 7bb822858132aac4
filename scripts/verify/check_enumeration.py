"""Check the solver against Theorem 1 summed over every activation pattern."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.verification import enumerated


def main(output: list[Path], seed: int) -> None:
    tables.write(output, list(enumerated.rows(seed)))
