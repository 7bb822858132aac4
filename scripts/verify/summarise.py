"""Gather the checks into one table, and sum up the checks and the verdicts."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.verification import summary
from noisy_consensus.support import files


def main(claims: Path, checks: list[Path], output: list[Path]) -> None:
    table, text, html = output
    rows = [
        {"check": path.stem.split("-")[0]} | {name: row[name] for name in ("case", "result", "detail")}
        for path in checks
        for row in tables.read(path)
    ]
    verdicts = tables.read(claims)
    tables.write(table, rows)
    files.write_text(text, summary.text(verdicts, rows))
    files.write_text(html, summary.html(verdicts, rows))
