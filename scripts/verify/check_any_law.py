"""Check the solver for any symmetric matrices, the rate and the covariance against the paper's matrix K."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.verification import any_law


def main(output: Path, seed: int) -> None:
    tables.write(output, list(any_law.rows(seed)))
