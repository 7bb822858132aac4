"""The public functions. A keyword has the name of its flag at the command line."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from noisy_consensus import drawing
from noisy_consensus.engine import evaluation
from noisy_consensus.engine.options import ModelOptions, Request
from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.results import NoiseIndex, Result, Simulation, Tuning
from noisy_consensus.improving.options import ImproveOptions
from noisy_consensus.improving.result import Improvement
from noisy_consensus.models.base import MemorylessModel
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError, refuse_unknown
from noisy_consensus.support.options import pick

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AnyResult = TypeVar("AnyResult", bound=Result)


def noise_index(
    graph: Any,
    *,
    activation: float | Mapping[Any, float] | None = None,
    noise_variance: float | Mapping[Any, float] | None = None,
    gain: float | None = None,
    step: float | None = None,
    weights: str | None = None,
    link_probability: float | None = None,
    one_way: bool = False,
    node_table: Any = None,
    active_nodes: int | None = None,
    gossip: bool = False,
    persistence: float | None = None,
    link_persistence: float | None = None,
    model: MemorylessModel | None = None,
    per_node: bool = False,
    bounds_only: bool = False,
    estimate: bool = False,
    accuracy: float | None = None,
    simulate: bool = False,
    replicas: int | None = None,
    steps: int | None = None,
    seed: int = 0,
    **reading: Any,
) -> NoiseIndex:
    """J = lim E‖x − mean(x)‖² / N for x(t+1) = (I − εL(t))x(t) + n(t), with the bounds of Theorem 2.

    Args:
        graph: A networkx graph, a dense or sparse adjacency matrix, the path of a file, or a family such as
            ``"star:100"``. It is left unchanged.
        activation: p, the probability that a node is active; 0.9 by default. Or a mapping from node to p.
        noise_variance: σ²; 1 by default. Or a mapping from node to σ².
        gain: k, the step as a share of its limit; 0.8 by default, and 0.5 for gossip.
        step: ε itself, in place of the gain.
        weights: ``"conductance"`` or ``"resistance"`` to use the graph's weights. By default they are
            ignored with a notice, and ``"ignore"`` silences that.
        link_probability: The probability that a link between active nodes is up.
        one_way: Each direction of a link fails by itself. Theorem 2's upper bound does not apply then.
        node_table: A file or DataFrame with ``node``, and ``activation``, ``noise_variance`` or both.
        active_nodes: Exactly this many nodes are active.
        gossip: One edge is on at a time.
        persistence: ρ, the lag-1 correlation of each node's activation. Exact for up to 16 nodes.
        link_persistence: The same for each link's state.
        model: A model of your own.
        per_node: Also compute each node's error.
        bounds_only: Leave out the exact index, and with it every large dense matrix.
        estimate: Give J with a 99% interval in place of the exact J, for large graphs or for persistence.
        accuracy: The relative half-width of whatever is estimated; 0.01 by default.
        simulate: Add a plain simulation; `simulate` describes it, and ``replicas`` and ``steps``.
        seed: Fixes whatever is random.
        **reading: The other keywords of `read_graph`, such as ``largest_component=True``.

    Raises:
        InputError: The graph or a value cannot be used, or the work will not fit in memory.
        ConvergenceError: A solver did not reach its accuracy.

    >>> round(noise_index("star:10").exact, 6)
    5.9375
    """
    keywords = dict(locals())
    request = pick(Request, keywords)
    problem = Problem(graph, pick(ModelOptions, keywords), _reading(reading | {"weights": weights}), seed)
    result = evaluation.evaluate(problem, request)
    return _drawable(result, problem) if per_node else result


def simulate(
    graph: Any, *, seed: int = 0, replicas: int | None = None, steps: int | None = None, **options: Any
) -> Simulation:
    """Estimate J by running the dynamics, for any model, with a 99% interval from independent replicas.

    ``steps`` is the length of the time average and the most that the burn-in may take; by default both follow
    the slowest mode. ``options`` are the keywords of `noise_index` that describe the graph and the model.

    >>> low, high = simulate("star:10").estimate_interval
    >>> low < 5.9375 < high
    True
    """
    request = Request(simulate=True, replicas=replicas, steps=steps)
    return evaluation.simulate(_problem(graph, options, seed), request)


def tune(graph: Any, *, seed: int = 0, **options: Any) -> Tuning:
    """The step with the least J, for any memoryless model, with the gain capped at 0.999.

    ``options`` are the keywords of `noise_index` that describe the graph and the model, but for ``gain``,
    ``step`` and ``persistence``.

    >>> round(tune("complete:8", gossip=True).gain, 3)
    0.5
    """
    problem = _problem(graph, options, seed, tuned=True)
    return _drawable(evaluation.tune(problem)[0], problem)


def improve(
    graph: Any,
    *,
    only: str | Collection[str] | None = None,
    add_links: int | None = None,
    candidates: Any = None,
    seed: int = 0,
    **options: Any,
) -> Improvement:
    """How to lower J: by better weights, by new links, and by more reliable nodes.

    Args:
        only: One or more of ``"weights"``, ``"links"`` and ``"nodes"``; all three by default.
        add_links: The most links to suggest; 3 by default.
        candidates: The links that could be added, as a file, a DataFrame or pairs of nodes; any by default.
        **options: The keywords of `noise_index` that describe the graph and the model.
    """
    from noisy_consensus.improving.advice import advise

    wanted = ImproveOptions(only, add_links, candidates)
    problem = _problem(graph, options, seed)
    return _drawable(advise(problem, wanted), problem)


def plot(result: Result, path: str | os.PathLike[str] | None = None) -> Figure:
    """Draw what `--plot` draws, and return the matplotlib figure.

    Args:
        result: What `tune`, `improve` or ``noise_index(..., per_node=True)`` returned.
        path: A .png, .pdf or .svg file to save it to as well.

    >>> len(plot(noise_index("path:5", per_node=True)).axes)  # the network, and its colour bar
    2
    """
    problem = getattr(result, "_problem", None)
    if problem is None:
        raise InputError(
            "plot takes what tune, improve or noise_index(..., per_node=True) returned, and not a copy of it"
        )
    if path is not None and not (
        isinstance(path, str | os.PathLike) and Path(path).suffix.lower() in drawing.SUFFIXES
    ):
        raise InputError(f"plot cannot write {path!r}: its name must end in {' or '.join(drawing.SUFFIXES)}")
    return drawing.of_result(problem.light(), result, [] if path is None else [Path(path)])


def _drawable(result: AnyResult, problem: Problem) -> AnyResult:
    object.__setattr__(result, "_problem", problem.light())
    return result


def _problem(graph: Any, options: dict[str, Any], seed: int, tuned: bool = False) -> Problem:
    dynamics = {field.name for field in dataclasses.fields(ModelOptions)} & options.keys()
    model = ModelOptions(**{name: options.pop(name) for name in dynamics})
    if tuned:
        model.require_tunable()
    return Problem(graph, model, _reading(options), seed)


def _reading(keywords: dict[str, Any]) -> ReadOptions:
    """What is left of a call's keywords must be about reading the graph."""
    known = [field.name for kind in (ModelOptions, ReadOptions) for field in dataclasses.fields(kind)]
    refuse_unknown(keywords, known, "keyword")
    return ReadOptions(**keywords)
