"""Plot J against the spread of the absences' lengths."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.pipeline.stamps import MadeWith
from noisy_consensus.reproduction.figures import absences


def main(table: Path, output: list[Path], made_with: MadeWith) -> None:
    absences.absences(tables.read(table), made_with["gain"], output)
