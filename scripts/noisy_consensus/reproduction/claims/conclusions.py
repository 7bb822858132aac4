"""The claims of which bound is the better approximation.

"For sparse graphs … the lower bound presents a better approximation" leaves open what it is better than: the
upper bound on the same graph, or the lower bound on a dense graph. Both readings are judged.
"""

import pandas as pd

from noisy_consensus.reproduction.claims import growth, rules
from noisy_consensus.reproduction.claims.rules import CannotJudge, Claim, Finding, Judge, Tables

SECOND_READING = "sparse_lower_bound_better_than_on_dense"


def _ranked(leads: pd.Series) -> tuple[pd.Series, str]:
    """Where one relative error is below another, and a note on the ties, which J's own error would decide."""
    apart = leads[~(leads.abs() <= rules.TOLERANCE)]
    if 2 * len(apart) <= len(leads):
        raise CannotJudge(
            "The errors are too nearly equal to be ranked: this needs an activation below 1, and a gain "
            "that is not tiny."
        )
    ties = len(leads) - len(apart)
    return apart > 0, f" In {ties} more, the errors are too nearly equal to be ranked." * bool(ties)


def _closer(side: str, family: str) -> Judge:
    other = "upper" if side == "lower" else "lower"

    def judge(tables: Tables) -> Finding:
        if family == "grid":
            rows = rules.sweep(tables["grid"].dropna(subset="exact"))
        else:
            rows = (growth.dense_sweep if side == "upper" else growth.sweep)(tables, family)
        lead = ((rows[other] - rows.exact).abs() - (rows[side] - rows.exact).abs()) / rows.exact
        (closer, ties), last = _ranked(lead), rows.iloc[-1]
        evidence = f"In {rules.tried(rows)}, the {side} bound is closer at {closer.sum()} sizes"
        if family != "grid" and closer.iloc[-1] and not closer.all():
            evidence += f", always from N = {rows.nodes[closer.index][~closer].max() + 1}"
        evidence += (
            f", and the {other} bound at {(~closer).sum()}.{ties} At N = {last.nodes} the lower bound's "
            f"error is {last.lower_error:.3%} and the upper bound's {last.upper_error:.3%}."
        )
        if family == "path":  # J/J_LB tends to 1 there, so this is also where the upper bound's error tends
            far = tables["limits"].query("family == 'path'").iloc[-1]
            excess = far.upper / far.lower - 1
            evidence += f" At N = {far.nodes:,} the upper bound lies {excess:.2%} above the lower."
        if family == "grid":
            evidence += " Larger grids have no exact J here, and are not judged."
        return Finding(
            rules.tally(closer), evidence, "confirmed if it is closer at every size, and partly if at some"
        )

    return judge


def better_than_on_dense(tables: Tables) -> Finding:
    growth.dense_sweep(tables, "erdos_renyi")
    rows = tables["p_sweep"].query("activation < 1")  # at p = 1 the bound is exact on every graph
    errors = rows.assign(error=(rows.lower / rows.exact - 1).abs()).set_index("activation")
    sparse = errors.query("family in ('star', 'path')").error.groupby("activation").max()
    dense = errors.query("family in ('complete', 'erdos_renyi')").error.groupby("activation").min()
    better, ties = _ranked(dense - sparse)
    return Finding(
        rules.tally(better),
        f"In {rules.tried(rows)}, its error is smaller on both sparse graphs than on both dense ones at "
        f"{better.sum()} of {len(better)} values of p.{ties} It is at most {sparse.max():.2%} on the sparse "
        f"ones, and at least {dense.min():.2%} on the dense ones.",
        "confirmed if that holds at every p below 1, and partly if at some",
    )


def upper_bound_exact(tables: Tables) -> Finding:
    rows = pd.concat([tables["complete"], tables["p_sweep"].query("family == 'complete'")], ignore_index=True)
    return rules.vanishes(rows, rows.upper / rows.exact - 1, "the relative distance of J_UB from J")


CLAIMS = [
    Claim(
        "complete_upper_bound_exact",
        "Section IV, Figure 5",
        "On complete graphs the upper bound equals J",
        upper_bound_exact,
    ),
    *(
        Claim(
            f"{family}_lower_bound_closer",
            where,
            f"On {family}s the lower bound is closer to J than the upper bound",
            _closer("lower", family),
            proven=None,
            other_reading=SECOND_READING,
        )
        for family, where in (
            ("star", "Conclusions"),
            ("path", "Conclusions"),
            ("grid", "Conclusions, if its sparse graphs include grids"),
        )
    ),
    Claim(
        SECOND_READING,
        "Conclusions, second reading; Figure 7",
        "The lower bound is closer to J on stars and paths than it is on dense graphs",
        better_than_on_dense,
        proven=None,
    ),
    Claim(
        "complete_upper_bound_closer",
        "Conclusions",
        "On complete graphs the upper bound is the better approximation",
        _closer("upper", "complete"),
    ),
    Claim(
        "erdos_renyi_upper_bound_closer",
        "Conclusions",
        "On Erdős–Rényi graphs the upper bound is the better approximation",
        _closer("upper", "erdos_renyi"),
        proven=None,
    ),
]
