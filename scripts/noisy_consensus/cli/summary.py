"""Results as a few readable lines."""

from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.results import Interval, NoiseIndex, Tuning
from noisy_consensus.models.base import span
from noisy_consensus.models.declaration import Capability
from noisy_consensus.support.text import shortened

WORST_NODES_SHOWN = 3
COLUMNS_SHOWN = 8
LONGEST_NAME = 40
MOST_STEPS_SHOWN = 1e13
"""Beyond this many steps, the convergence factor is too close to 1 to tell their number."""
Lines = list[tuple[str, str]]


def of_index(name: str, problem: Problem, result: NoiseIndex, simulated: bool) -> str:
    """What was read, J, and the bounds with their errors."""
    lines = setting(name, problem)
    if result.step is not None:
        lines.append(("Step", f"{result.step:.6g} (gain {problem.gain:.6g})"))
    if result.exact is not None and result.exact_interval is not None:
        low, high = result.exact_interval
        lines.append(("Exact J", f"{result.exact:.10g} (to within {(high - low) / 2:.0e})"))
    if result.estimate is not None and result.estimate_interval is not None:
        doubt = "" if result.settled else " NOT SETTLED: do not trust it"
        lines.append(
            (
                "Simulated J" if simulated else "Estimated J",
                _estimate(result.estimate, result.estimate_interval) + doubt,
            )
        )
    for label, key in (
        ("Lower bound", "lower"),
        ("Upper bound", "upper"),
        ("Average resistance", "average_resistance"),
    ):
        value = getattr(result, key)
        if value is None:
            continue
        text = (
            _estimate(value, getattr(result, f"{key}_interval"))
            if result.bounds_estimated
            else f"{value:.10g}"
        )
        if result.exact and key != "average_resistance":
            error = value / result.exact - 1
            side = "above" if error > 0 else "below"
            text += " (equal to J)" if abs(error) < 1e-10 else f" ({100 * abs(error):.3g}% {side} J)"
        lines.append((label, text))
    if missing := _why_no_bound(problem, result):
        lines.append(missing)
    if result.convergence_factor is not None:
        lines += _rate(result.convergence_factor, result.convergence_factor_interval)
    if result.per_node:
        worst = sorted(result.per_node.items(), key=lambda item: -item[1])
        named = ", ".join(f"{printable(node)} ({error:.4g})" for node, error in worst[:WORST_NODES_SHOWN])
        alike = worst[0][1] - worst[-1][1] <= 1e-8 * worst[0][1]
        lines.append(("Worst nodes", "none: all have the same error" if alike else named))
    return aligned(lines)


def _rate(factor: float, interval: Interval | None) -> Lines:
    from noisy_consensus.exact.rate import steps_to_tenth  # SciPy's eigensolvers take long to import

    shown = f"{factor:.10g}"
    if interval:
        shown = f"{factor:.8g} (an estimate; 99% interval {interval[0]:.8g} to {interval[1]:.8g})"
    steps = steps_to_tenth(factor)
    if steps <= 1:
        time = "one step cuts"
    elif steps > MOST_STEPS_SHOWN:
        time = f"it takes more than {MOST_STEPS_SHOWN:.0e} steps to cut"
    else:
        time = f"{steps:,.{1 if steps < 100 else 0}f} steps cut"
    return [
        ("Convergence factor", shown),
        ("Without noise", f"{time} the mean square disagreement tenfold, in the long run"),
    ]


def _why_no_bound(problem: Problem, result: NoiseIndex) -> tuple[str, str] | None:
    model = problem.model
    if result.lower is None:
        if model.gives(Capability.INDEPENDENT_STEPS):
            return "Bounds", "none: Theorem 2 needs the model's moments, or all its outcomes"
        return "Bounds", "none: Theorem 2 needs independent steps"
    if result.upper is None:
        if model.gives(Capability.SYMMETRIC_UPDATES):
            return "Upper bound", "none is proven for this model"
        return "Upper bound", "none: Theorem 2's needs links that fail both ways"
    return None


def of_tuning(name: str, problem: Problem, found: Tuning) -> str:
    """What was read, and the best step beside the default."""
    where = "at the cap: J is still falling there" if found.at_cap else "below the cap"
    return aligned(
        [
            *setting(name, problem),
            ("Best step", f"{found.step:.6g} (gain {found.gain:.4g}, {where})"),
            ("J there", f"{found.exact:.10g}"),
            ("Default step", f"{found.default_step:.6g} (gain {found.default_gain:g})"),
            ("J by default", f"{found.default_exact:.10g}"),
            ("Improvement", f"{found.improvement:.2%}"),
        ]
    )


def setting(name: str, problem: Problem) -> Lines:
    """Return the lines that say which network was read, how, and under which model."""
    graph, source = problem.graph, "standard input" if name == "-" else name
    edges = "edges" if graph.edges > 1 else "edge"
    if problem.topology.is_weighted:
        edges = f"weighted {edges}"
    lines = [("Network", f"{source}: {graph.nodes:,} nodes, {graph.edges:,} {edges}")]
    if read := problem.topology.reading:
        columns = {"columns used": read["columns_used"], "unused": read["columns_unused"]}
        listed = [f"{label}: {_listed(names)}" for label, names in columns.items() if names]
        lines.append(("Read as", "; ".join([read["format"], *listed])))
    correlated = "" if problem.noise_covariance is None else ", correlated between nodes"
    return [*lines, ("Model", f"{problem.model}; noise variance {span(problem.noise_variance)}{correlated}")]


def _listed(names: list[str]) -> str:
    shown = ", ".join(printable(name) for name in names[:COLUMNS_SHOWN])
    return f"{shown} and {len(names) - COLUMNS_SHOWN:,} more" if len(names) > COLUMNS_SHOWN else shown


def printable(name: object) -> str:
    """A user's text, on one line and with nothing in it that a terminal would obey."""
    return shortened(str(name), LONGEST_NAME)


def _estimate(value: float, interval: Interval) -> str:
    return f"{value:.5g} (an estimate; 99% interval {interval[0]:.5g} to {interval[1]:.5g})"


def aligned(lines: Lines) -> str:
    """Return the lines as text, with their labels in a column."""
    width = max(len(label) for label, _ in lines)
    return "\n".join(f"{label:<{width}}  {text}" for label, text in lines)
