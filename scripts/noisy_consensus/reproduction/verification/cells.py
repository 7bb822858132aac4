"""One cell of a table against what a second computation allows, and the outcome for each column."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from noisy_consensus.reproduction.verification.outcome import outcome

Row = Mapping[str, Any]
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Comparison:
    """The value ``found`` in one row and column must lie between ``least`` and ``most``."""

    case: str
    """The row, in words."""
    column: str
    found: Any
    least: float
    most: float

    @property
    def agrees(self) -> bool:
        """False also for an empty cell, and for NaN."""
        return self.found is not None and bool(self.least <= self.found <= self.most)


def equal(case: str, row: Row, *, tolerance: float = TOLERANCE, **right: float) -> Iterator[Comparison]:
    """Each keyword names a column of the row, and gives the value that it must have to a relative tolerance.

    >>> [cell.agrees for cell in equal("a star", {"exact": 2.0, "lower": 1.0}, exact=2.0, lower=1.5)]
    [True, False]
    """
    for column, value in right.items():
        slack = tolerance * abs(value)
        yield Comparison(case, column, row[column], value - slack, value + slack)


def holds(case: str, column: str, is_right: object) -> Comparison:
    """For a cell that is no number, such as a list or a flag: whether it is what it must be."""
    return Comparison(case, column, bool(is_right), True, True)


def outcomes(table: str, comparisons: Iterable[Comparison]) -> list[dict[str, str]]:
    """A check's rows for one table: one for each column that was compared. Comparing nothing fails."""
    by_column: dict[str, list[Comparison]] = {}
    for cell in comparisons:
        by_column.setdefault(cell.column, []).append(cell)
    rows = [_outcome(f"{table}, column {column}", cells) for column, cells in by_column.items()]
    return [row | {"table": table} for row in rows or [outcome(table, False, "no cell was compared")]]


def _outcome(case: str, cells: list[Comparison]) -> dict[str, str]:
    wrong = [cell for cell in cells if not cell.agrees]
    if not wrong:
        return outcome(case, True, f"the {len(cells)} that were computed again agree")
    first = wrong[0]
    detail = f"{len(wrong)} of {len(cells)} wrong, first at {first.case}"
    if not isinstance(first.found, bool):
        detail += f": {first.found}, not {first.least:.10g} to {first.most:.10g}"
    return outcome(case, False, detail)
