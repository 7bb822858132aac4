"""Check every column of this run's tables against a second computation."""

from pathlib import Path
from typing import Any

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.verification import recomputed


def main(fresh: list[Path], text: list[Path], output: Path, used: dict[str, Any]) -> None:
    rows = [
        row
        for table, copy in zip(fresh, text, strict=True)
        for row in recomputed.rows(table.stem, tables.read(table), copy, used)
    ]
    tables.write(output, rows)
