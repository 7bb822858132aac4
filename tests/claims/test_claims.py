import numpy as np
import pandas as pd
import pytest

from cases import ROOT
from noisy_consensus.claims import ledger, probes
from noisy_consensus.pipeline.experiments import PAPER
from noisy_consensus.verification import enumerated

CLAIMS = {claim.id: claim for claim in ledger.CLAIMS}
NOT_CONFIRMED = {
    "star_lower_bound_closer": "refuted",
    "path_lower_bound_closer": "partly",
    "theorem_1_proof_norm": "partly",
    "remark_1_commutes": "partly",
}


@pytest.fixture(scope="module")
def tables():
    found = {name: pd.read_csv(ROOT / f"workflow/expected/{name}.csv") for name in PAPER}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enumerated, "SIZES", {"star": [4], "path": [5]})
        found["enumeration"] = pd.DataFrame(enumerated.rows(seed=0))
    found |= {name: pd.DataFrame(getattr(probes, name)()) for name in ("spectra", "examples", "commutators")}
    found["limits"] = pd.DataFrame(probes.limits(0.9, 0.8))
    found["simulation"] = pd.DataFrame([{"part": "star", "low": 1.0, "exact": 2.0, "high": 3.0}])
    return found


def verdict(name, tables):
    return ledger.entry(CLAIMS[name], tables)["verdict"]


def test_the_verdicts_on_the_published_tables(tables):
    assert {name: verdict(name, tables) for name in CLAIMS} == dict.fromkeys(
        CLAIMS, "confirmed"
    ) | NOT_CONFIRMED
    path, star = (
        ledger.entry(CLAIMS[f"{name}_lower_bound_closer"], tables)["evidence"] for name in ("path", "star")
    )
    assert ("from N = 24" in path, "4.17%" in path, "the upper bound at 98" in star) == (True, True, True)


# For each claim: the tables to change, the change, and the verdict that must follow.
OTHERWISE = [
    ("lemma_1", "enumeration", "k_norm = 1.0", "refuted"),
    ("theorem_1", "enumeration", "theorem_1_left = theorem_1_left * 1.00001", "refuted"),
    ("theorem_1", "simulation", "high = 1.5", "refuted"),
    ("theorem_1_proof_norm", "examples", "expected_norm = 0.5", "confirmed"),
    ("theorem_1_proof_norm", "examples", "expected_norm = 1.0", "refuted"),
    ("remark_1", "enumeration", "theorem_1_both = theorem_1_both + 0.001", "refuted"),
    ("remark_1", "enumeration", "k_asymmetry = 0.1", "refuted"),
    ("remark_1_commutes", "commutators", "error = 0", "confirmed"),
    ("theorem_2", "star", "exact = upper * 1.00001", "refuted"),
    ("theorem_2", "p_sweep", "exact = lower * 0.99999", "refuted"),
    ("remark_2", "enumeration", "theorem_2_upper = theorem_2_upper + 0.001", "refuted"),
    ("ridl_doubly_stochastic", "enumeration", "least_diagonal = 0", "refuted"),
    ("k_expansion", "enumeration", "k_error = 1e-6", "refuted"),
    ("expected_p", "enumeration", "mean_error = 1e-6", "refuted"),
    ("index_not_from_mean", "examples", "exact = 1.0", "refuted"),
    ("expected_products", "enumeration", "products_error = 1e-6", "refuted"),
    ("expected_p_squared", "enumeration", "square_error = 1e-6", "refuted"),
    ("proposition_1", "enumeration", "proposition_1_upper = proposition_1_lower", "refuted"),
    ("average_resistance", "enumeration", "resistance_error = 1", "refuted"),
    ("proposition_2", "path", "exact = exact * 0.9", "refuted"),
    ("proposition_2", "path", "exact = exact * 9", "refuted"),
    ("theta_degree_resistance", "star", "exact = exact * nodes**0.5", "partly"),
    ("bounded_degree_growth", "grid", "upper = upper * nodes", "partly"),
    ("linear_degree_growth", "star complete erdos_renyi", "exact = exact / nodes", "refuted"),
    *[(f"{f}_spectrum", "spectra", "error = 0.01", "refuted") for f in ("star", "path", "grid", "complete")],
    *[(f"{f}_bounds", f, "upper = upper * 1.00001", "refuted") for f in ("star", "path", "complete")],
    ("star_limit", "limits", "upper = upper * 1.01", "refuted"),
    ("complete_lower_limit", "limits", "lower = upper", "refuted"),
    ("complete_upper_limit", "limits", "upper = lower", "refuted"),
    ("grids_confirm_theory", "grid", "upper = upper * 10", "refuted"),
    ("complete_upper_bound_exact", "complete", "exact = exact * 0.999999", "refuted"),
    ("dense_like_complete", "erdos_renyi", "exact = exact * nodes**0.5", "refuted"),
    *[
        (f"{f}_linear_growth", f, f"exact = nodes**{a}", "refuted")
        for f in ("star", "path")
        for a in (0, 0.5, 2)
    ],
    *[(f"{f}_lower_bound_closer", f, "exact = lower", "confirmed") for f in ("star", "path")],
    ("path_lower_bound_closer", "path", "exact = upper", "refuted"),
    *[(f"{f}_bounded", f, "exact = nodes**0.5", "refuted") for f in ("complete", "erdos_renyi")],
    *[(f"{f}_upper_bound_closer", f, "exact = lower", "refuted") for f in ("complete", "erdos_renyi")],
    ("star_lower_bound_closer", "star", "upper = lower", "not judged"),
    ("erdos_renyi_bounded", "erdos_renyi", "edges = nodes", "not judged"),
]


@pytest.mark.parametrize(("name", "changed", "change", "expected"), OTHERWISE)
def test_other_tables_give_another_verdict(tables, name, changed, change, expected):
    other = tables | {table: tables[table].eval(change) for table in changed.split()}
    assert verdict(name, other) == expected != verdict(name, tables)


def test_every_rule_is_tried_on_such_tables():
    assert {name for name, *_ in OTHERWISE} == set(CLAIMS)


def test_a_value_that_is_not_a_number_confirms_nothing(tables):
    broken = tables | {"complete": tables["complete"].assign(upper=np.nan)}
    assert {verdict(name, broken) for name in ("complete_upper_bound_exact", "theorem_2")} == {"refuted"}


def test_a_short_sweep_is_not_judged_and_says_why(tables):
    entry = ledger.entry(
        CLAIMS["path_lower_bound_closer"], tables | {"path": tables["path"].query("nodes <= 20")}
    )
    assert (entry["verdict"], "too small" in entry["evidence"]) == ("not judged", True)
