"""A plain simulation of any model."""

from __future__ import annotations

import numpy as np

from noisy_consensus.engine.fields import identity
from noisy_consensus.engine.options import Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.results import Simulation
from noisy_consensus.support.errors import notify


def simulate(problem: Problem, request: Request) -> Simulation:
    """Estimate J, with a notice if the run has not settled."""
    from noisy_consensus.estimation import rare_events, simulation

    run = simulation.run(
        problem.network,
        problem.model,
        problem.step,
        problem.noise_variance,
        np.random.default_rng(problem.seed),
        replicas=request.replicas,
        steps=request.steps,
    )
    if not run.settled:
        cause, steps = "", 10 * run.steps
        if run.events < rare_events.ENOUGH:
            cause = f" ({rare_events.too_few(run.events)})"
            if run.events:
                steps = max(steps, int(float(f"{2 * run.steps * rare_events.ENOUGH / run.events:.2g}")))
        notify(
            f"the simulation has not settled in {run.burn_in + run.steps:,} steps{cause}, so its estimate "
            f"may be far too low and its interval cannot be trusted; try --steps {steps}"
        )
    return Simulation(
        **identity(problem), estimate=run.estimate, estimate_interval=run.interval, settled=run.settled
    )
