import networkx as nx
import numpy as np
import pandas as pd
import pytest

import noisy_consensus as nc
from noisy_consensus.cli.main import main
from noisy_consensus.estimation.memory import modes, planning
from noisy_consensus.estimation.memory.regression import corrected_mean
from noisy_consensus.support import progress

GRAPH = nx.lollipop_graph(3, 2)
TABLE = pd.DataFrame({"node": range(5), "activation": [0.6, 1, 0.9, 0.8, 0.7]})
WEIGHTED = nx.Graph([(0, 1, {"weight": 3.0}), (1, 2, {"weight": 0.5}), (2, 3, {"weight": 1.0})])


@pytest.mark.parametrize(
    ("graph", "options", "bounds"),
    [
        (GRAPH, {"persistence": 0.8, "noise_variance": 3}, "lower upper"),
        (GRAPH, {"persistence": -0.1}, ""),
        (WEIGHTED, {"persistence": 0.8, "weights": "conductance"}, "lower"),
        (GRAPH, {"persistence": 0.8, "link_probability": 0.7}, "lower"),
        (GRAPH, {"link_persistence": 0.9, "link_probability": 0.8}, "lower"),
        (GRAPH, {"persistence": 0.5, "link_persistence": -0.2, "link_probability": 0.7}, ""),
        (GRAPH, {"persistence": 0.7, "node_table": TABLE}, "lower"),
        (GRAPH, {"persistence": 0.7, "node_table": TABLE.assign(noise_variance=[0, 4, 1, 0, 2])}, ""),
    ],
)
def test_an_estimate_agrees_with_the_exact_index_and_has_only_the_proven_bounds(graph, options, bounds):
    exact = nc.noise_index(graph, per_node=True, **options)
    found = nc.noise_index(graph, per_node=True, estimate=True, **options)
    low, high = found.estimate_interval
    assert (found.exact, found.settled, found.accuracy_reached) == (None, True, True)
    assert 0.99 * found.estimate <= low < exact.exact < high <= 1.01 * found.estimate
    assert found.per_node == pytest.approx(exact.per_node, rel=0.05)
    assert np.mean(list(found.per_node.values())) == pytest.approx(found.estimate)
    assert found.average_resistance == pytest.approx(exact.average_resistance)
    assert [name for name in ("lower", "upper") if getattr(found, name) is not None] == bounds.split()
    assert (found.lower or 0) < exact.exact < (found.upper or np.inf)


def test_the_bounds_are_the_papers_lower_one_and_the_formula():
    found = nc.noise_index("star:5", activation=0.5, persistence=0.5, gain=0.5, estimate=True, accuracy=0.1)
    assert found.lower == pytest.approx(nc.noise_index("star:5", activation=0.5, gain=0.5).lower)
    # R = 16/25, s = 4/5, ε = 1/8, θ₁ = 1 and θ₂ = 1/3.
    assert found.upper == pytest.approx(10.24 + 2.08 + 2.08 + 1.28 / 3)


def test_without_randomness_an_estimate_settles_on_the_lower_bound():
    found = nc.noise_index("path:12", activation=1, persistence=0.99999, estimate=True)
    assert (found.settled, found.estimate) == (True, pytest.approx(found.lower, rel=1e-4))
    assert found.estimate_interval[0] <= found.lower <= found.estimate


def test_an_estimate_is_fixed_by_its_seed():
    first, again, other = (
        nc.noise_index("star:6", persistence=0.5, estimate=True, seed=s) for s in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("graph", "options", "notice", "settled"),
    [
        ("complete:6", {"activation": 0.9999, "persistence": 0.999}, "not settled", False),
        ("complete:6", {"activation": 0.99999, "persistence": 0.99}, "rare events", False),
        ("path:200", {"persistence": 0.5}, "not forgotten its start", False),
        ("path:6", {"persistence": 0.5, "accuracy": 1e-5}, "was not reached", True),
    ],
)
def test_an_estimate_that_runs_out_of_work_says_what_is_missing(graph, options, notice, settled, monkeypatch):
    monkeypatch.setattr(planning, "MAX_UPDATES", 3e7)
    monkeypatch.setattr(planning, "HOPELESS", 1)
    with pytest.warns(nc.Notice, match=notice):
        found = nc.noise_index(graph, estimate=True, **{"accuracy": 0.003} | options)
    assert (found.settled, found.accuracy_reached) == (settled, False)


def test_modes_found_without_a_dense_matrix_serve_as_well(monkeypatch):
    monkeypatch.setattr(modes, "DENSE_NODES", 0)
    found = nc.noise_index("grid2d:14", persistence=0, estimate=True)
    assert found.estimate_interval[0] < nc.noise_index("grid2d:14").exact < found.estimate_interval[1]


def test_the_progress_shows_the_current_width(monkeypatch, capsys):
    bar = progress.bar
    monkeypatch.setattr(progress, "bar", lambda description: bar(description, delay=0))
    assert main(["index", "complete:20", "--persistence", "0.9", "--estimate"]) == 0
    assert "%, aiming for ±1%" in capsys.readouterr().err


def test_the_corrected_mean_is_the_jackknife_of_the_intercept():
    rng = np.random.default_rng(0)
    controls = rng.exponential(size=(2, 12)) - 1
    values = 5 + controls[0] ** 2 + rng.normal(size=12)
    design = np.column_stack([np.ones(12), controls.T])
    whole = np.linalg.lstsq(design, values)[0][0]
    without = [np.linalg.lstsq(np.delete(design, r, 0), np.delete(values, r))[0][0] for r in range(12)]
    pseudo = 12 * whole - 11 * np.array(without)
    (mean,), (error,), _ = corrected_mean(values[None], np.vstack([controls, np.full(12, -0.3)]))
    assert (mean, error) == pytest.approx((pseudo.mean(), pseudo.std(ddof=1) / np.sqrt(12)))
