"""The estimate with memory against a plain simulation."""

import sys
import time

import numpy as np

import noisy_consensus as nc
from benchmarks import timing
from noisy_consensus.estimation import simulation
from noisy_consensus.graphs import families
from noisy_consensus.models.persistent import Persistent

ACCURACY, ACTIVATION, PERSISTENCE = 0.005, 0.9, 0.95
TARGETS = {"path:100": 100, "complete:100": 10, "grid2d:32": 10}


def persistence() -> None:
    """`--estimate` at ρ = 0.95 to ±0.5%, against `--simulate` scaled to that width"""
    for graph, target in TARGETS.items():
        started = time.perf_counter()
        found = nc.noise_index(
            graph, activation=ACTIVATION, persistence=PERSISTENCE, estimate=True, accuracy=ACCURACY
        )
        ours = time.perf_counter() - started
        baseline, run = _simulation_seconds(graph)
        if not (found.accuracy_reached and run.settled and found.estimate):
            sys.exit(f"{graph}: a run has not settled")
        if abs(found.estimate - run.estimate) > run.interval[1] - run.interval[0] + ACCURACY * found.estimate:
            sys.exit(f"{graph}: the estimate is {found.estimate}, and the simulation gives {run.interval}")
        timing.row(graph, timing.versus(ours, baseline), baseline / ours, "× faster", ("≥", target))


def _simulation_seconds(graph: str) -> tuple[float, simulation.Run]:
    """The time of a default run, with its average, but not its burn-in, stretched to reach ACCURACY."""
    member = families.parse(graph)
    assert member is not None
    network, model = member.network(), Persistent(ACTIVATION, PERSISTENCE)
    started = time.perf_counter()
    run = simulation.run(
        network, model, model.default_gain / network.max_degree, 1.0, np.random.default_rng(0)
    )
    per_step = (time.perf_counter() - started) / (run.burn_in + run.steps)
    width = 1 - run.interval[0] / run.estimate  # the side that is not widened for skewness
    return per_step * (run.burn_in + run.steps * (width / ACCURACY) ** 2), run
