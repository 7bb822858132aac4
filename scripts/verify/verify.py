"""Print the summary, and fail if a check did. The evidence belongs to other rules, so it survives."""

import csv
from pathlib import Path

from noisy_consensus.reproduction.verification.outcome import FAILED
from noisy_consensus.support import files
from noisy_consensus.support.errors import InputError


def main(checks: Path, summary: Path, output: Path) -> None:
    print(summary.read_text(encoding="utf-8"), end="")
    with checks.open(encoding="utf-8", newline="") as file:
        failed = sum(row["result"] == FAILED for row in csv.DictReader(file))
    if failed:
        raise InputError(f"{failed} of the checks failed; the evidence is in {summary} and {checks}")
    files.write_text(output, "No check failed.\n")
