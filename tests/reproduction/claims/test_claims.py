import numpy as np
import pandas as pd
import pytest

from cases import ROOT
from noisy_consensus.pipeline.experiments import PAPER
from noisy_consensus.reproduction.claims import ledger, probes, theory
from noisy_consensus.reproduction.verification import enumerated, other_models, summary

CLAIMS = {claim.id: claim for claim in ledger.CLAIMS}
SECOND_READING = "sparse_lower_bound_better_than_on_dense"
NOT_CONFIRMED = {
    "star_lower_bound_closer": "refuted",
    "grid_lower_bound_closer": "refuted",
    "path_lower_bound_closer": "partly",
    "theorem_1_uncorrelated_noise": "partly",
    "second_moment_not_from_laplacian": "partly",
    "theorem_1_proof_norm": "partly",
    "remark_1_commutes": "partly",
}


@pytest.fixture(scope="module")
def tables():
    found = {name: pd.read_csv(ROOT / f"workflow/expected/{name}.csv") for name in PAPER}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enumerated, "SIZES", {"star": [4], "path": [5]})
        found["enumeration"] = pd.DataFrame(enumerated.rows(seed=0))
    found["models"] = pd.DataFrame(other_models.rows(seed=0))
    for name in ("spectra", "examples", "cospectral", "noises", "commutators"):
        found[name] = pd.DataFrame(getattr(probes, name)())
    found["limits"] = pd.DataFrame(probes.limits(0.9, 0.8))
    found["simulation"] = pd.DataFrame([{"result": "passed", "low": 1.0, "exact": 2.0, "high": 3.0}])
    found["tables"] = pd.DataFrame({"table": PAPER, "result": "passed"})
    found["probes"] = pd.DataFrame({"table": ["limits"], "result": "passed"})
    return found


def verdict(name, tables):
    return ledger.entry(CLAIMS[name], tables)["verdict"]


def test_the_verdicts_on_our_stored_tables(tables):
    assert {name: verdict(name, tables) for name in CLAIMS} == dict.fromkeys(
        CLAIMS, "confirmed"
    ) | NOT_CONFIRMED
    path, star = (
        ledger.entry(CLAIMS[f"{name}_lower_bound_closer"], tables)["evidence"] for name in ("path", "star")
    )
    assert ("from N = 24" in path, "4.17%" in path, "the upper bound at 98" in star) == (True, True, True)


def all_three(change):
    """Change J and both bounds alike, so that only the paper's constants can tell."""
    return "\n".join(f"{name} = {change.format(name)}" for name in ("lower", "exact", "upper"))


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
    ("lemma_1", "models", "k_norm = 1.0", "refuted"),
    ("theorem_1", "models", "exact = exact * 1.00001", "refuted"),
    ("theorem_2", "models", "theorem_2_upper = theorem_2_lower", "refuted"),
    ("theorem_1_uncorrelated_noise", "noises", "exact = theorem_1", "confirmed"),
    ("theorem_1_uncorrelated_noise", "noises", "exact = 2 * exact", "refuted"),
    ("second_moment_not_from_laplacian", "enumeration", "second_moment_error = 0.1", "confirmed"),
    ("second_moment_not_from_laplacian", "cospectral", "exact = 1.0", "refuted"),
    ("theta_degree_resistance", "star", "exact = exact * log(nodes)", "refuted"),
    ("theta_degree_resistance", "grid", all_three("{} * log(nodes)"), "refuted"),
    ("theta_degree_resistance", "complete", "max_degree = 2", "refuted"),
    ("bounded_degree_growth", "path", "average_resistance = 1.0", "refuted"),
    ("bounded_degree_growth", "grid", "average_resistance = 1.0", "refuted"),
    ("bounded_degree_growth", "grid", "upper = upper * nodes", "refuted"),
    ("linear_degree_growth", "erdos_renyi", all_three("{} / log(nodes)"), "refuted"),
    ("linear_degree_growth", "complete", "average_resistance = 1.0", "refuted"),
    *[(f"{f}_spectrum", "spectra", "error = 0.01", "refuted") for f in ("star", "path", "grid", "complete")],
    *[(f"{f}_bounds", f, "upper = upper * 1.00001", "refuted") for f in ("star", "path", "complete")],
    ("star_limit", "limits", "upper = upper * 1.01", "refuted"),
    ("complete_lower_limit", "limits", "lower = upper", "refuted"),
    ("complete_upper_limit", "limits", "upper = lower", "refuted"),
    ("grids_confirm_theory", "grid", "upper = upper * 10", "refuted"),
    ("complete_upper_bound_exact", "complete", "exact = exact * 0.999999", "refuted"),
    *[("dense_like_complete", "erdos_renyi", f"exact = exact * {c}", "refuted") for c in (100, 1.1, 0.9)],
    *[
        (f"{f}_linear_growth", f, all_three(change), "refuted")
        for f in ("star", "path")
        for change in ("{} * 10", "{} / log(nodes)", "{} * nodes**0.5")
    ],
    ("star_linear_growth", "star", "exact = exact * 1.1", "refuted"),
    *[(f"{f}_lower_bound_closer", f, "exact = lower", "confirmed") for f in ("star", "path", "grid")],
    ("path_lower_bound_closer", "path", "exact = upper", "refuted"),
    (SECOND_READING, "p_sweep", "lower = exact * (1 - 1 / edges)", "refuted"),
    (SECOND_READING, "p_sweep", "lower = exact * (1 - 0.01 * edges ** (activation - 0.45))", "partly"),
    (SECOND_READING, "p_sweep", "activation = 1.0", "not judged"),
    *[
        (f"{f}_bounded", f, change, "refuted")
        for f in ("complete", "erdos_renyi")
        for change in ("exact = log(nodes)", "exact = exact * log(nodes) / log(50)", "exact = exact * 1.1")
    ],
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


def test_a_tie_at_one_size_is_left_out_and_counted(tables):
    star = tables["star"].copy()
    star.loc[5, "exact"] = (star.lower[5] + star.upper[5]) / 2 * (1 - 1e-12)
    entry = ledger.entry(CLAIMS["star_lower_bound_closer"], tables | {"star": star})
    assert (entry["verdict"], "at 97. In 1 more" in entry["evidence"]) == ("refuted", True)


def test_our_two_dimensional_grids_do_not_pass_for_bounded(tables):
    grids = tables["grid"].query("family == 'grid2d'").dropna()
    stand_in = tables["complete"].iloc[: len(grids)].assign(nodes=grids.nodes.to_numpy())
    scaled = (grids.exact / grids.exact.iloc[0] * stand_in.exact.iloc[0]).to_numpy()
    stand_in = stand_in.eval("edges = nodes * (nodes - 1) / 2\nstep = 0.8 / (nodes - 1)")
    assert verdict("complete_bounded", tables | {"complete": stand_in.assign(exact=scaled)}) == "refuted"


def test_each_refutation_of_the_conclusions_comes_with_their_second_reading(tables):
    rows, proofs = ledger.judge(tables)
    stated = [row["evidence"] for row in rows if row["id"].endswith("lower_bound_closer")]
    assert [text.endswith(f"“{CLAIMS[SECOND_READING].claim}”: confirmed.") for text in stated] == [True] * 3
    assert "the upper bound at 26" in stated[2]
    assert f"which is confirmed:\n    {CLAIMS[SECOND_READING].claim}" in summary.text(rows, [])
    assert {row["result"] for row in proofs} == {"passed"}


@pytest.mark.parametrize(
    ("table", "change", "check"),
    [
        ("star", {"exact": lambda rows: rows.lower * 0.99}, "proofs"),
        ("tables", {"result": ["failed", *["passed"] * 5]}, "tables"),
        ("enumeration", {"result": "failed"}, "enumeration"),
        ("models", {"result": "failed"}, "enumeration"),
    ],
)
def test_our_own_fault_withholds_the_verdicts_that_rest_on_it(tables, table, change, check):
    rows, proofs = ledger.judge(tables | {table: tables[table].assign(**change)})
    found = {row["id"]: row for row in rows}
    for name in ("theorem_2", "star_bounds", "star_lower_bound_closer"):
        assert (found[name]["verdict"], found[name]["withheld_by"]) == ("not judged", check)
        assert "our fault" in found[name]["evidence"]
    assert found["path_spectrum"]["verdict"] == "confirmed"
    assert all(row["verdict"] in (NOT_CONFIRMED.get(row["id"], "confirmed"), "not judged") for row in rows)
    assert any(row["result"] == "failed" for row in proofs) == (check == "proofs")
    assert "too small" not in summary.text(rows, [])


def test_no_proven_claim_can_reach_the_ledger_with_another_verdict(tables):
    for name, changed, change, expected in OTHERWISE:
        if CLAIMS[name].proven and expected != "not judged":
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(ledger, "CLAIMS", [CLAIMS[name]])
                (row,), (proof,) = ledger.judge(tables | {changed: tables[changed].eval(change)})
            assert (row["verdict"], proof["result"]) == ("not judged", "failed"), name


def test_noise_in_bursts_gives_the_index_that_a_simulation_of_it_does(tables):
    rng, x, squares = np.random.default_rng(0), np.zeros((2, 20_000)), []
    on = rng.random(20_000) < 0.5
    for _ in range(60):
        x, on = np.where(on, x.mean(axis=0), x), rng.random(20_000) < 0.5
        x += np.sqrt(2) * rng.choice([-1, 1], x.shape) * ~on
        squares.append(x.var(axis=0).mean())
    assert np.mean(squares[20:]) == pytest.approx(1.5, rel=0.02)
    assert tables["noises"][["exact", "theorem_1"]].to_numpy() == pytest.approx(np.array([[1, 1], [1.5, 1]]))


def test_proposition_2_holds_with_p_squared_for_p_cubed(tables):
    rows = pd.concat([tables[name] for name in PAPER])
    assert (rows.upper <= rows.activation * theory.resistance_limits(rows)[1]).all()


def test_the_page_for_reviewers_shows_the_verdicts_that_our_tables_give(tables):
    verdicts = summary.text(ledger.judge(tables)[0], []).partition("Independent checks")[0]
    assert verdicts in (ROOT / "docs/how-to/reviewers.md").read_text(encoding="utf-8")
