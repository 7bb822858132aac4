"""Every claim with its verdict, which is withheld where a check of our own work has failed."""

from collections.abc import Iterator, Mapping

import pandas as pd

from noisy_consensus.pipeline.experiments import PAPER
from noisy_consensus.reproduction.claims import conclusions, examples, growth, theory
from noisy_consensus.reproduction.claims.rules import NOT_JUDGED, CannotJudge, Claim, Tables
from noisy_consensus.reproduction.verification.outcome import FAILED, outcome

CLAIMS = [*theory.CLAIMS, *examples.CLAIMS, *growth.CLAIMS, *conclusions.CLAIMS]
Rows = list[dict[str, str]]


class _Withheld(Exception):
    """The judge asked for a table that is in doubt. The message is the name of the check that failed."""


class _Evidence(Mapping[str, pd.DataFrame]):
    """The tables, as one judge sees them: it notes which are read, and gives out none that is in doubt."""

    def __init__(self, tables: Tables, doubts: Mapping[str, str]) -> None:
        self.tables, self.doubts, self.read = tables, doubts, set[str]()

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name in self.doubts:
            raise _Withheld(self.doubts[name])
        self.read.add(name)
        return self.tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)


def entry(claim: Claim, tables: Tables) -> dict[str, str]:
    """One row of the ledger."""
    verdict, withheld_by = NOT_JUDGED, ""
    try:
        finding = claim.judge(tables)
        verdict, evidence = finding.verdict, f"{finding.evidence} Rule: {finding.rule}."
    except CannotJudge as reason:
        evidence = str(reason)
    except _Withheld as check:
        withheld_by = str(check)
        evidence = (
            f"Withheld: this rests on numbers of ours that failed the check '{check}' (results/checks.csv). "
            "That is our fault, and says nothing about the paper."
        )
    return {
        "id": claim.id,
        "claim": claim.claim,
        "where": claim.where,
        "verdict": verdict,
        "evidence": evidence,
        "other_reading": claim.other_reading or "",
        "withheld_by": withheld_by,
    }


def judge(tables: Tables) -> tuple[Rows, Rows]:
    """The ledger, and the rows of the check `proofs`.

    The proven claims go first. If one comes out otherwise, every table that it read is in doubt too.
    """
    failed = _doubts(tables)
    doubts, proofs = dict(failed), []
    for claim in CLAIMS:
        if claim.proven and (row := entry(claim, seen := _Evidence(tables, failed)))["verdict"] != NOT_JUDGED:
            agrees = row["verdict"] == claim.proven
            detail = "agree with the proof" if agrees else f"contradict the proof. {row['evidence']}"
            proofs.append(outcome(claim.id, agrees, f"our numbers {detail}"))
            doubts |= dict.fromkeys([] if agrees else seen.read, "proofs")
    ledger = {claim.id: entry(claim, _Evidence(tables, doubts)) for claim in CLAIMS}
    for row in ledger.values():
        if row["other_reading"] and row["verdict"] != NOT_JUDGED:
            other = ledger[row["other_reading"]]
            row["evidence"] += f" The sentence has a second reading, “{other['claim']}”: {other['verdict']}."
    return list(ledger.values()), proofs


def _doubts(tables: Tables) -> dict[str, str]:
    """For each table that a failed check puts in doubt, the name of that check."""
    doubts = {
        table: check
        for check in ("tables", "probes")
        for table in tables[check].table[tables[check].result == FAILED]
    }
    if any((tables[name].result == FAILED).any() for name in ("enumeration", "models")):
        # The code that failed there made the figures' tables and the limits too.
        doubts = dict.fromkeys(["enumeration", "models", "limits", *PAPER], "enumeration") | doubts
    if (tables["simulation"].result == FAILED).any():
        doubts["simulation"] = "simulation"
    return doubts
