import numpy as np
import pytest

from law_cases import Literal, random_law
from noisy_consensus.exact import covariance, rate
from noisy_consensus.exact.any_law import LawEquation
from noisy_consensus.graphs import families
from noisy_consensus.models.law import Law


@pytest.mark.parametrize("seed", range(30))
def test_the_factor_of_any_law_is_the_spectral_radius_of_k(seed):
    rng = np.random.default_rng(seed)
    law = random_law(rng, 2 + seed % 11, int(rng.integers(2, 6)), negative=seed % 2)
    decay, _ = rate.slowest_mode(LawEquation(law))
    assert decay == pytest.approx(1 - Literal.of(law).factor(), rel=1e-9)


def test_the_slowest_mode_need_not_be_that_of_the_mean_update():
    """These updates share their eigenvectors, so a search from E[P]'s slowest one would stay there."""
    network = families.cycle(8).network()
    law = Law.of(network, np.outer([0.499, 0.0], np.ones(8)), [9, 1])
    literal = Literal.of(law)
    mean_update = np.tensordot(literal.chances, literal.matrices, axes=1)
    slowest = np.linalg.eigh(mean_update)[1][:, -2]
    along_it = literal.chances @ (slowest @ literal.matrices @ slowest) ** 2
    assert along_it < literal.factor() - 0.1
    assert 1 - rate.slowest_mode(LawEquation(law))[0] == pytest.approx(literal.factor(), rel=1e-12)


def test_steps_to_a_tenth():
    assert rate.steps_to_tenth(0.1**0.25) == pytest.approx(4)
    assert rate.steps_to_tenth(0.0) == 0


@pytest.mark.parametrize("seed", range(6))
def test_the_covariance_under_correlated_noise_is_the_literal_one(seed):
    rng = np.random.default_rng(seed)
    law = random_law(rng, 7, 3, negative=True)
    root = rng.standard_normal((7, seed + 1))
    found, literal = covariance.steady_state(LawEquation(law), root @ root.T), Literal.of(law)
    expected = literal.covariance(root @ root.T)
    np.testing.assert_allclose(found.covariance, expected, atol=1e-9 * expected.max())
    low, high = found.index.interval
    assert low <= expected.trace() / 7 <= high <= low * (1 + 1e-9)


def test_noise_that_all_nodes_share_causes_no_disagreement():
    law = random_law(np.random.default_rng(0), 7, 3)
    assert covariance.steady_state(LawEquation(law), np.full((7, 7), 0.3)).index.interval == (0, 0)
