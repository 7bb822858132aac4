"""From a checked log to its result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from noisy_consensus.engine.problem import single_value
from noisy_consensus.estimation import replay as sampling
from noisy_consensus.estimation.intervals import Estimate
from noisy_consensus.exact.replay import periodic
from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.reading.logs.clock import Clock
from noisy_consensus.replaying import comparisons, history
from noisy_consensus.replaying.opening import RecordedProblem
from noisy_consensus.replaying.options import ReplayOptions
from noisy_consensus.replaying.result import NodeError, Replay
from noisy_consensus.support import ram
from noisy_consensus.support.errors import notify

if TYPE_CHECKING:
    import pandas as pd

WORST_NODES = 5
MOST_COMPARED_NODES = 2000
"""With --estimate, the comparisons are solved only up to this size: they need dense matrices."""
BYTES_PER_TICK = 100
"""What the series takes at its peak."""


@dataclass(frozen=True, eq=False)
class _Errors:
    """What either method finds."""

    from_agreement: float
    ticks: Indices
    curve: Floats
    """The error just after each of ``ticks``."""
    by_node: Floats | None = None
    estimate: Estimate | None = None


def evaluate(problem: RecordedProblem, options: ReplayOptions) -> tuple[Replay, history.History]:
    """Return the result, and what its plot shows."""
    log, timeline, clock = problem.log, problem.log.timeline, problem.log.clock
    network = timeline.network
    if options.series:
        advice = "give a longer --tick, or a part of the log with --start and --end"
        ram.require(BYTES_PER_TICK * timeline.ticks, f"a series of {timeline.ticks:,} ticks", advice)
    # Every error is proportional to the noise, so the work is done with a largest variance of 1.
    scale = float(problem.noise.max())
    noise = problem.noise / scale if scale else np.ones(network.nodes)
    found = (_sampled if options.estimate else _exact)(problem, noise, options)
    if options.estimate and network.nodes > MOST_COMPARED_NODES:
        reason = f"with --estimate it is solved for at most {MOST_COMPARED_NODES:,} nodes"
        compared = comparisons.Comparisons(left_out=dict.fromkeys(comparisons.keys(timeline), reason))
    else:
        compared = comparisons.compare(timeline, problem.step, noise)

    simpler = {key: scale * value for key, value in compared.values.items()}
    estimate = None if found.estimate is None else found.estimate * scale
    exact, worst_first, worst_nodes, per_node = None, None, None, None
    if found.by_node is not None:
        exact, worst_first = scale * float(found.by_node.mean()), np.argsort(-found.by_node, kind="stable")
        errors = [scale * error for error in found.by_node.tolist()]
        worst_nodes = [
            NodeError(node=network.names[i], error=errors[i]) for i in worst_first[:WORST_NODES].tolist()
        ]
        per_node = dict(zip(network.names, errors, strict=True)) if options.per_node else None
    result = Replay(
        nodes=network.nodes,
        edges=network.edges,
        step=problem.step,
        gain=problem.gain,
        noise_variance=single_value(problem.noise),
        model=f"each {'node up' if timeline.of_nodes else 'link on'} as the log records",
        activation=float(timeline.shares.mean()),
        persistence=timeline.persistence,
        layout=str(log.layout),
        ticks=timeline.ticks,
        tick=clock.duration(clock.tick),
        start=clock.label(0),
        end=clock.label(clock.ticks),
        exact=exact,
        estimate=None if estimate is None else estimate.value,
        estimate_interval=None if estimate is None else estimate.interval,
        accuracy_reached=None
        if found.estimate is None
        else found.estimate.share <= options.request.half_width,
        from_agreement=scale * found.from_agreement,
        shuffled=simpler.get("shuffled"),
        independent=simpler.get("independent"),
        paper=simpler.get("paper"),
        worst_time=clock.label(int(found.ticks[found.curve.argmax()])),
        worst_error=scale * float(found.curve.max()),
        worst_nodes=worst_nodes,
        left_out=compared.left_out,
        per_node=per_node,
        series=_series(clock, found, scale) if options.series else None,
        reading=log.reading,
    )
    return result, history.history(timeline, clock, found.ticks, scale * found.curve, worst_first)


def _exact(problem: RecordedProblem, noise: Floats, options: ReplayOptions) -> _Errors:
    timeline = problem.log.timeline
    work = f"the exact replay of {len(noise):,} nodes"
    ram.require(8.0 * periodic.MATRICES * len(noise) ** 2, work, "--estimate gives J with no dense matrix")
    found = periodic.replay(timeline, problem.step, noise, 1 if options.series else history.stride(timeline))
    return _Errors(found.from_agreement, found.ticks, found.errors, by_node=found.node_errors)


def _sampled(problem: RecordedProblem, noise: Floats, options: ReplayOptions) -> _Errors:
    timeline, request, rng = problem.log.timeline, options.request, np.random.default_rng(options.seed)
    stride = 1 if options.series else history.stride(timeline)
    found = sampling.estimate(timeline, problem.step, noise, rng, request.aim, stride)
    if found.index.share > request.half_width:
        notify(request.shortfall(found.index.share))
    return _Errors(found.from_agreement, found.ticks, found.errors, estimate=found.index)


def _series(clock: Clock, found: _Errors, scale: float) -> pd.DataFrame:
    """The error at every tick. Where it was not recorded no link is on, and it follows a straight line."""
    import pandas as pd

    ticks = np.arange(clock.ticks)
    errors = scale * np.interp(ticks, found.ticks, found.curve)
    return pd.DataFrame({"tick": ticks, "time": clock.starts(ticks).to_pandas(), "error": errors}, copy=False)
