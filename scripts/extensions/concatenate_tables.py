"""Put the rows of several tables into one."""

from pathlib import Path

from noisy_consensus.pipeline import tables


def main(parts: list[Path], output: list[Path]) -> None:
    tables.write(output, tables.read(*parts))
