import csv
import dataclasses

import pytest

from noisy_consensus.models.ridl import Ridl
from noisy_consensus.reproduction.verification import comparison, enumerated, literature, simulated, summary
from noisy_consensus.support import files

FRESH = [
    {"family": "star", "nodes": 3, "activation": 0.9, "exact": 2.0, "lower_error": 1e-5},
    {"family": "star", "nodes": 4, "activation": 0.9, "exact": None, "lower_error": None},
]


@pytest.fixture
def wrong_solver(monkeypatch):
    """The moments lose the term that makes J differ from its lower bound."""
    moments = Ridl.moments

    def wrong(model, network):
        right = moments(model, network)
        return dataclasses.replace(right, star=0 * right.star, edge=0 * right.edge)

    monkeypatch.setattr(Ridl, "moments", wrong)


@pytest.mark.usefixtures("wrong_solver")
def test_enumeration_and_simulation_catch_a_wrong_solver():
    assert next(enumerated.rows(seed=0))["result"] == "failed"
    assert simulated.compare(simulated.CASES[0], seed=0)["result"] == "failed"


def test_a_simulation_too_short_to_exclude_the_lower_bound_does_not_pass():
    row = simulated.compare(dataclasses.replace(simulated.CASES[0], replicas=20, steps=400), seed=0)
    assert (row["low"] < row["lower"] < row["exact"] < row["high"], row["result"]) == (True, "failed")


def test_failing_links_agree_with_the_published_results_and_that_check_can_fail(monkeypatch):
    monkeypatch.setitem(literature.ONE_WAY_NORMS, 0.5, 4.5)
    monkeypatch.setitem(literature.H2_NORMS, 6, 5.6)
    monkeypatch.setitem(literature.CVX_FACTORS, "1/d_max", 0.7795)
    of_hespe, of_cvx = (["passed"] * 3 + ["failed"]) * 2, ["failed", "passed", "passed"]
    assert [row["result"] for row in literature.rows()] == of_hespe + of_cvx


@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ("2.0", "2.00000001", None),
        ("1e-05", "1.0001e-05", None),
        ("\n", "\r\n", None),
        (
            "2.0",
            "2.00000003",
            "row 1 (star, N = 3, p = 0.9), column exact: computed 2.0, stored 2.00000003",
        ),
        ("2.0", "nan", "column exact"),
        ("2.0", "", "stored nothing"),
        ("0.9,,", "0.9,1,", "row 2 (star, N = 4, p = 0.9), column exact"),
        ("star,4,0.9,,\n", "", "2 rows, and the stored one 1"),
        ("star,4", "path,4", "column family"),
        (",exact", ",exakt", "column exact is not in the stored table"),
        (",1e-05", "", "4 stored cells"),
    ],
)
def test_a_difference_from_the_stored_table_is_named(tmp_path, old, new, difference):
    files.write_csv(path := tmp_path / "star.csv", FRESH)
    path.write_text(path.read_text().replace(old, new))
    found = comparison.differences(FRESH, path)
    assert difference in found[0] if difference else found == []


def test_the_report_shows_text_as_text():
    claim = {"id": "x", "claim": "<b>", "where": "here", "verdict": "refuted", "evidence": "1 < 2"}
    page = summary.html([claim], [{"check": "tables", "case": "<i>", "result": "failed", "detail": ""}])
    assert ("&lt;b&gt; (here)" in page, "<i>" in page) == (True, False)


def test_a_carriage_return_in_a_name_does_not_split_its_row(tmp_path):
    files.write_csv(path := tmp_path / "t.csv", [{"node": "a\r=1+1", "error": 1}])
    with path.open(newline="") as file:
        assert list(csv.reader(file)) == [["node", "error"], ["a\r=1+1", "1"]]
