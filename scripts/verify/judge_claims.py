"""Give a verdict on every claim of the paper."""

from pathlib import Path

import pandas as pd

from noisy_consensus.claims import ledger
from noisy_consensus.pipeline import tables


def main(evidence: list[Path], simulation: list[Path], output: list[Path]) -> None:
    frames = {path.stem: pd.DataFrame(tables.read(path)) for path in evidence}
    frames["simulation"] = pd.DataFrame(tables.read(*simulation))
    tables.write(output, [ledger.entry(claim, frames) for claim in ledger.CLAIMS])
