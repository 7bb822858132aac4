"""The ledger, as the article's text asks about it. No sentence may assume a verdict, so each asks here."""

from collections.abc import Sequence
from dataclasses import dataclass

from noisy_consensus.pipeline.tables import Row
from noisy_consensus.reproduction.claims import rules


@dataclass(frozen=True)
class Verdicts:
    """The rows of results/claims.csv and of results/claim_numbers.csv."""

    rows: Sequence[Row]
    numbers: Sequence[Row]

    def __getitem__(self, claim: str) -> Row:
        return {row["id"]: row for row in self.rows}[claim]

    @property
    def of_the_paper(self) -> list[Row]:
        """The claims that are counted, which our own observations are not."""
        return [row for row in self.rows if row["verdict"] != rules.OBSERVATION]

    def having(self, *verdicts: str) -> list[Row]:
        """The claims with one of these verdicts."""
        return [row for row in self.rows if row["verdict"] in verdicts]

    def jointly(self, *claims: str) -> str:
        """One verdict for several claims: any that is against the paper, or withheld, prevails."""
        found = {self[claim]["verdict"] for claim in claims}
        return next(v for v in (rules.REFUTED, rules.PARTLY, rules.NOT_JUDGED, rules.CONFIRMED) if v in found)

    def table(self, claim: str) -> rules.Numbers:
        """The numbers behind a claim's verdict. There are none if it was not judged."""
        cases: rules.Numbers = {}
        for row in self.numbers:
            if row["id"] == claim:
                cases.setdefault(row["case"], {})[row["quantity"]] = row["value"]
        return cases

    def cases(self, claim: str) -> list[dict[str, float]]:
        """The rows of that table."""
        return list(self.table(claim).values())

    def quantities(self, claim: str) -> list[str]:
        """The headings of its columns."""
        return list(dict.fromkeys(quantity for case in self.cases(claim) for quantity in case))
