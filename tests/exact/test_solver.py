import numpy as np
import pytest
from scipy.linalg import lapack

from cases import MEMORYLESS, covariance, equation, outcomes, random_model, random_network, reference
from noisy_consensus.exact import basis, bounds, fluctuation, solver
from noisy_consensus.graphs import families
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.ridl import Ridl
from noisy_consensus.reproduction.verification import enumeration
from noisy_consensus.reproduction.verification.enumeration import Updates
from noisy_consensus.support.errors import ConvergenceError


def enumerated(kind, seed):
    rng = np.random.default_rng(seed)
    network = random_network(rng, 2 + seed % 5, decades=1.5)
    model = random_model(kind, network, rng)
    found = equation(network, model, rng.uniform(0.1, 0.999))
    return found, Updates.of(network, outcomes(model, network), found.step), rng


@pytest.mark.parametrize("row", reference("paper.csv"), ids=lambda row: "-".join(list(row.values())[:3]))
def test_the_index_and_bounds_equal_the_reference_values(row):
    size = round(int(row["nodes"]) ** (1 / {"grid2d": 2, "grid3d": 3}.get(row["family"], 1)))
    graph, p = families.build(row["family"], size), float(row["activation"])
    found = equation(graph.network(), Ridl(p))
    expected = [float(row[name]) for name in ("exact", "lower", "upper")]
    assert found.index().value == pytest.approx(expected[0], rel=1e-9)
    assert bounds.proposition_1(graph.spectrum(), p, found.step) == pytest.approx(expected[1:], rel=1e-9)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", MEMORYLESS)
def test_every_model_agrees_with_enumeration_in_all_three_forms_of_k(kind, seed):
    found, updates, _ = enumerated(kind, seed)
    bracket = found.index()
    assert bracket.high - bracket.low <= 1e-10 * bracket.low
    for form in enumeration.FORMS:
        assert bracket.value == pytest.approx(updates.theorem_1(form), rel=1e-10)
    pair = bounds.theorem_2(found.moments, found.step, found.eigenvalues)
    assert pair == pytest.approx(updates.theorem_2(), rel=1e-10)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", MEMORYLESS)
def test_unequal_noise_gives_each_node_its_true_error(kind, seed):
    found, updates, rng = enumerated(kind, seed)
    nodes = found.moments.network.nodes
    for variances in (np.ones(nodes), rng.uniform(0.1, 9, nodes), 3 * np.eye(nodes)[0]):
        errors = covariance(updates, variances).diagonal()
        assert found.node_errors(variances) == pytest.approx(errors, rel=1e-8)
        assert found.index(variances).value == pytest.approx(errors.mean(), rel=1e-10)


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("kind", MEMORYLESS)
def test_both_forms_of_the_operator_give_the_expectation_of_lxl(kind, dense, monkeypatch):
    monkeypatch.setattr(fluctuation, "is_dense", lambda network: dense)
    found, updates, rng = enumerated(kind, 4)
    moments, laplacians = found.moments, updates.degree - updates.adjacency
    x = rng.standard_normal((6, 6))
    x += x.T
    mean = updates.expect(laplacians)
    expected = updates.expect(laplacians @ x @ laplacians) - moments.kappa * mean @ x @ mean
    assert fluctuation.MatrixForm(moments)(x.copy()) == pytest.approx(expected, abs=1e-11)
    assert fluctuation.SparseForm(moments)(x).toarray() == pytest.approx(expected, abs=1e-11)
    assert bounds.expected_square(moments) == pytest.approx(
        updates.expect(laplacians @ laplacians), abs=1e-11
    )


@pytest.mark.parametrize("kind", ["ridl", "unequal"])
def test_both_forms_give_the_same_index_on_a_graph_of_several_blocks(kind, monkeypatch):
    rng = np.random.default_rng(0)
    network = random_network(rng, 600, extra=0.001, decades=1)
    model, values = random_model(kind, network, rng), []
    for sparse in (True, False):
        monkeypatch.setattr(fluctuation, "prefers_sparse_form", lambda network, sparse=sparse: sparse)
        values.append(equation(network, model).index().value)
    assert values[0] == pytest.approx(values[1], rel=1e-10)
    assert equation(network, model).node_errors().mean() == pytest.approx(values[0], rel=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_the_bounds_and_proposition_2_hold_on_random_graphs(seed):
    rng = np.random.default_rng(seed)
    network = random_network(rng, int(rng.integers(2, 40)), extra=rng.random() ** 3)
    p, gain, spectrum = rng.uniform(0.05, 1), rng.uniform(0.05, 0.99), basis.spectrum(network)
    found = equation(network, Ridl(p), gain)
    lower, upper = bounds.proposition_1(spectrum, p, found.step)
    floor, ceiling = np.multiply(bounds.proposition_2(p, gain), network.max_degree)
    resistance = bounds.average_resistance(spectrum)
    assert floor * resistance < lower < found.index().value <= upper * (1 + 1e-10) < ceiling * resistance


@pytest.mark.parametrize("seed", range(10))
def test_relabelling_changes_nothing_and_the_index_scales_with_the_noise(seed):
    rng = np.random.default_rng(seed)
    network, label, model = random_network(rng, 25, extra=0.1, decades=2), rng.permutation(25), Ridl(0.6)
    relabelled = Network.from_edges(25, label[network.source], label[network.target], network.weight)
    original = equation(network, model).index().value
    assert equation(relabelled, model).index(7.0).value == pytest.approx(7 * original, rel=1e-10)


def test_without_absences_the_index_is_the_deterministic_one():
    network = random_network(np.random.default_rng(0), 30, extra=0.1)
    found = equation(network, Ridl(1.0))
    eigenvalues = np.linalg.eigvalsh(np.eye(30) - found.step * network.laplacian())[:-1]
    assert found.index().value == pytest.approx(np.sum(1 / (1 - eigenvalues**2)) / 30, rel=1e-12)


def test_a_solver_that_has_not_converged_gives_no_number(monkeypatch):
    monkeypatch.setattr(solver, "MAX_STEPS", 2)
    with pytest.raises(ConvergenceError, match="2 steps"):
        equation(families.grid(6, 2).network(), Ridl(0.5)).index()


def test_a_basis_is_reused_only_where_it_fits():
    rng = np.random.default_rng(0)
    network = random_network(rng, 12, decades=1)
    first = equation(network, Ridl(0.9))
    for kind, reused in (("ridl", True), ("gossip", True), ("unequal", False)):
        model = random_model(kind, network, rng)
        fresh = equation(network, model)
        second = solver.Equation(fresh.moments, fresh.step, model.step_limit(network), first.basis)
        assert (second.basis is first.basis) == reused
        assert second.index().value == pytest.approx(fresh.index().value, rel=1e-10)


@pytest.mark.parametrize("routine", ["dpotrf", "dtrtri"])
def test_a_failure_that_lapack_reports_gives_no_upper_bound(routine, monkeypatch):
    found, _, _ = enumerated("unequal", 4)
    monkeypatch.setattr(lapack, routine, lambda matrix, **options: (matrix, 1))
    with pytest.raises(ConvergenceError, match="upper bound"):
        bounds.theorem_2(found.moments, found.step, found.eigenvalues)


@pytest.mark.parametrize("kind", MEMORYLESS)
def test_the_equation_applies_and_inverts_the_identity_less_k(kind):
    found, updates, rng = enumerated(kind, 4)
    v, z = found.basis.vectors, rng.standard_normal((5, 5))
    z += z.T
    x = v @ z @ v.T
    right = v.T @ (x - updates.expect(updates.matrices @ x @ updates.matrices)) @ v
    assert found.apply(z) == pytest.approx(right, abs=1e-12)
    solution, residual = found.solve(right, 1e-11)
    assert solution == pytest.approx(z, abs=1e-8)
    assert residual <= 1e-11


def test_a_spectrum_of_several_blocks_is_summed_whole():
    nodes = 2 * bounds.TERMS_AT_ONCE + 5
    resistance = bounds.average_resistance(families.path(nodes).spectrum())
    assert resistance == pytest.approx((nodes**2 - 1) / (6 * nodes), rel=1e-12)
