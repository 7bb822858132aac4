"""What a claim is, and the kinds of rule that judge one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

Tables = Mapping[str, pd.DataFrame]

CONFIRMED, PARTLY, REFUTED, NOT_JUDGED = "confirmed", "partly", "refuted", "not judged"
TOLERANCE = 1e-9
"""Two numbers within this relative distance are equal: the solver's bracket is ten times narrower."""
LARGE = 50
"""A claim about growing N is judged only on a sweep that reaches this many nodes."""


@dataclass(frozen=True)
class Finding:
    """A verdict, the numbers behind it, and the rule that leads from one to the other."""

    verdict: str
    evidence: str
    rule: str


Judge = Callable[[Tables], Finding]


@dataclass(frozen=True)
class Claim:
    """Something that the paper states, and the function that judges it."""

    id: str
    where: str
    claim: str
    judge: Judge
    proven: str | None = CONFIRMED
    """The verdict that a proof or a counterexample settles, or None where only the numbers can decide.

    It is never copied into the ledger. If the judge finds another, our numbers are wrong and `verify` fails.
    """
    other_reading: str | None = None
    """The id of the claim that reads the same sentence in another way."""


class CannotJudge(Exception):
    """This run's settings are too small, or too special, for a verdict. The message says what is needed."""


def holds(passed: object) -> str:
    """One counterexample refutes."""
    return CONFIRMED if np.all(np.asarray(passed)) else REFUTED


def tally(passed: object) -> str:
    """Confirmed in every case, refuted in every case, or partly."""
    cases = np.asarray(passed)
    return CONFIRMED if cases.all() else PARTLY if cases.any() else REFUTED


def tried(rows: pd.DataFrame) -> str:
    """The range that some rows cover."""

    def span(name: str, symbol: str) -> str:
        low, high = (f"{value:,.7g}" for value in (rows[name].min(), rows[name].max()))
        return f"{symbol} = {low}" + (f" to {high}" if high != low else "")

    parts = [", ".join(rows["family" if "family" in rows else "model"].unique()), span("nodes", "N")]
    if "activation" in rows:
        parts.append(span("activation", "p"))
    return f"{len(rows)} cases ({'; '.join(parts)})"


def vanishes(rows: pd.DataFrame, errors: pd.Series | pd.DataFrame, what: str) -> Finding:
    """An identity: its error must be zero, to the tolerance, in every case."""
    worst = float(np.abs(np.asarray(errors, dtype=float)).max())  # NaN spreads, and so refutes
    evidence = f"In {tried(rows)}, {what} is at most {worst:.1e}."
    return Finding(holds(worst <= TOLERANCE), evidence, f"confirmed if it never exceeds {TOLERANCE:g}")


def ordered(rows: pd.DataFrame, *chain: tuple[str, pd.Series]) -> Finding:
    """A chain of inequalities, which must hold in every case."""
    ratios = {
        f"{small}/{large}": np.asarray(below / above, dtype=float)
        for (small, below), (large, above) in pairwise(chain)
    }
    ranges = " and ".join(f"{name} runs from {r.min():.4g} to {r.max():.4g}" for name, r in ratios.items())
    verdict = holds([ratio <= 1 + TOLERANCE for ratio in ratios.values()])
    return Finding(
        verdict, f"In {tried(rows)}, {ranges}.", f"confirmed if no ratio exceeds 1 + {TOLERANCE:g}"
    )


def both(first: Finding, second: Finding) -> Finding:
    """Two findings under one rule, which must both confirm."""
    verdict = holds([first.verdict == CONFIRMED, second.verdict == CONFIRMED])
    return Finding(verdict, f"{first.evidence} {second.evidence}", first.rule)


def sweep(rows: pd.DataFrame) -> pd.DataFrame:
    """A size sweep that is long enough to show what happens as N grows."""
    if len(rows) < 6 or rows.nodes.max() < LARGE:
        raise CannotJudge(
            f"A sweep of {len(rows)} sizes, up to N = {max(rows.nodes, default=0)}, is too small: this "
            f"needs six sizes, and N up to {LARGE}. Raise max_nodes, or for grids grid_max_side and "
            "grid_exact_nodes."
        )
    return rows.sort_values("nodes")
