import numpy as np
import pytest

from noisy_consensus.exact import covariance, law_forms, rate
from noisy_consensus.models import metropolis
from noisy_consensus.reproduction.verification import any_law


def failures(seed=0):
    return [f"{row['case']}: {row['detail']}" for row in any_law.rows(seed) if row["result"] != "passed"]


@pytest.mark.parametrize("seed", range(5))
def test_the_check_passes(seed):
    assert failures(seed) == []


@pytest.mark.parametrize(
    ("module", "function", "spoil", "named"),
    [
        (law_forms, "form_for", lambda form: lambda matrix: 0.9999 * form(matrix), "random matrices"),
        (metropolis, "metropolis_weights", lambda weights: np.minimum(weights, 0.49), "Metropolis"),
        (rate, "slowest_mode", lambda found: (1.000001 * found[0], found[1]), "the rate"),
        (covariance, "at_nodes", np.triu, "the covariance"),
    ],
)
def test_a_planted_fault_fails_it(monkeypatch, module, function, spoil, named):
    right = getattr(module, function)
    monkeypatch.setattr(module, function, lambda *arguments: spoil(right(*arguments)))
    assert named in failures()[0]
