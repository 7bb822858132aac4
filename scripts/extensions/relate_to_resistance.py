"""Divide J by σ²·d_max·R_ave, and add the limits that Proposition 2 sets on that ratio."""

from pathlib import Path

from noisy_consensus.exact import bounds
from noisy_consensus.pipeline import tables


def main(table: Path, output: list[Path]) -> None:
    rows = tables.read(table)
    for row in rows:
        row["ratio"] = row["exact"] / (row["noise_variance"] * row["max_degree"] * row["average_resistance"])
        limits = bounds.proposition_2(row["activation"], row["step"] * row["max_degree"])
        row["lower_limit"], row["upper_limit"] = limits
    tables.write(output, rows)
