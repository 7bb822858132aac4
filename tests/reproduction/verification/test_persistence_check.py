import pytest

from noisy_consensus.exact import markov, memory_bound
from noisy_consensus.reproduction.verification import persistence


def failed():
    return {row["statement"] for row in persistence.rows(0) if row["result"] != "passed"}


@pytest.fixture
def few_shapes(monkeypatch):
    monkeypatch.setattr(persistence, "SHAPES", dict(list(persistence.SHAPES.items())[:2]))


def test_both_statements_on_memory_hold():
    assert failed() == set()


def test_a_bound_that_forgets_half_of_the_memory_fails(monkeypatch, few_shapes):
    right = memory_bound.upper_bound

    def wrong(n, resistance, p, rho, *rest):
        return (right(n, resistance, p, rho, *rest) + right(n, resistance, p, 0, *rest)) / 2

    monkeypatch.setattr(memory_bound, "upper_bound", wrong)
    assert failed() == {"the upper bound holds"}


def test_a_solver_that_is_slightly_off_fails(monkeypatch, few_shapes):
    right = markov.solve
    monkeypatch.setattr(markov, "solve", lambda network, model, step: right(network, model, step * 1.000001))
    assert failed() == {"the solver agrees"}


def test_an_index_that_falls_fails(monkeypatch, few_shapes):
    monkeypatch.setattr(persistence, "PERSISTENCES", (0.0, 0.6, 0.5))
    assert failed() == {"J rises with ρ"}
