import numpy as np
import pytest

from law_cases import Literal, matrices_of, random_law
from noisy_consensus.exact import law_forms
from noisy_consensus.exact.any_law import LawEquation, UnprovenStabilityError
from noisy_consensus.graphs import families
from noisy_consensus.models.law import Law


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_index_the_errors_and_the_bounds_are_those_of_the_literal_theorems(seed, negative):
    rng = np.random.default_rng(seed)
    law = random_law(rng, int(rng.integers(3, 10)), int(rng.integers(1, 8)), negative=negative)
    equation, literal = LawEquation(law), Literal.of(law)
    variances = rng.uniform(0, 3, law.network.nodes) * (np.arange(law.network.nodes) > 0)
    for noise, matrix in ((1.0, None), (variances, np.diag(variances))):
        low, high = equation.index(noise).interval
        assert low * (1 - 1e-12) <= literal.index(matrix) <= high * (1 + 1e-12)
        assert high - low <= 2e-10 * low
        assert equation.node_errors(noise) == pytest.approx(literal.covariance(matrix).diagonal(), rel=1e-8)
    assert equation.bounds == pytest.approx(literal.bounds(), rel=1e-9)


def test_a_wide_bracket_holds_the_index_too():
    rng = np.random.default_rng(0)
    for _ in range(60):
        law = random_law(rng, 6, 4, negative=True)
        for tolerance in (1.0, 1e-2, 1e-4):
            low, high = LawEquation(law).index(tolerance=tolerance).interval
            assert low * (1 - 1e-12) <= Literal.of(law).index() <= high * (1 + 1e-12)


@pytest.mark.parametrize("form", [law_forms.SparsePairs, law_forms.DensePairs, law_forms.SumOfOutcomes])
@pytest.mark.parametrize(("nodes", "outcomes", "share_on"), [(5, 3, 1.0), (70, 120, 0.01), (70, 3, 0.9)])
def test_every_form_gives_the_second_moment(form, nodes, outcomes, share_on):
    rng = np.random.default_rng(1)
    law = random_law(rng, nodes, outcomes, share_on=share_on)
    x = rng.standard_normal((nodes, nodes))
    x += x.T
    laplacians = np.eye(nodes) - matrices_of(law)
    expected = np.tensordot(law.chances, laplacians @ x @ laplacians, axes=1)
    np.testing.assert_allclose(form(law)(x), expected, atol=1e-13)


@pytest.mark.parametrize(
    "weights",
    [[[1.0, 0.0], [0.0, 1.0]], [[0.9, 0.9]], [[0.3, -0.1]], [[0.5, 0.2], [0.5, -0.2]]],
    ids=["swaps", "overshoots", "repels", "cancels"],
)
def test_a_law_that_is_not_stable_is_refused(weights):
    law = Law.of(families.path(3).network(), np.array(weights))
    assert Literal.of(law).factor() >= 1 - 1e-12
    with pytest.raises(UnprovenStabilityError):
        LawEquation(law)
