"""`noisy-consensus improve`."""

import json
import math
import signal
from argparse import Namespace

import numpy as np

from noisy_consensus.cli import inputs, summary
from noisy_consensus.cli.summary import Lines, printable
from noisy_consensus.drawing import ImprovementDrawing
from noisy_consensus.engine import methods
from noisy_consensus.engine.problem import Problem
from noisy_consensus.improving import saving, scope
from noisy_consensus.improving.design import Design
from noisy_consensus.improving.options import ImproveOptions
from noisy_consensus.improving.result import Improvement
from noisy_consensus.improving.weights import GAP
from noisy_consensus.models.declaration import Capability
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import pick

NODES_SHOWN = 3
Section = tuple[float, Lines]
"""How much of J a part saves, and its lines."""


def run(arguments: Namespace) -> int:
    """Search, write the files that were asked for, and print the advice. After Ctrl-C the status is 130."""
    inputs.check_output(arguments, "save_weights", (".csv",))
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES)
    options = pick(ImproveOptions, vars(arguments))
    if arguments.save_weights:
        options.require("weights", "save_weights")
    if arguments.plot and "links" not in options.only:
        options.require("weights", "plot")
    problem = inputs.problem(arguments)
    methods.require(methods.Task.IMPROVING, problem)
    _refuse_empty_files(arguments, problem, options)
    result: Improvement = methods.run(methods.Task.IMPROVING, problem, options)
    use = "--save-weights FILE writes them"
    if arguments.save_weights and result.best_weights:
        flags = saving.write_weights(arguments.save_weights, problem, list(result.best_weights.values()))
        use = f"saved in {arguments.save_weights}; use it with {flags}"
    if arguments.json:
        rows = result.best_weights and [
            {"source": source, "target": target, "weight": weight}
            for (source, target), weight in result.best_weights.items()
        ]
        print(json.dumps(vars(result) | {"best_weights": rows}), flush=True)
    else:
        print(_summary(arguments.graph, problem, options, result, use), flush=True)
    if arguments.plot and (drawing := ImprovementDrawing.of(problem, result)):
        drawing.draw(result, [arguments.plot])
    return 128 + signal.SIGINT if result.interrupted else 0


def _refuse_empty_files(arguments: Namespace, problem: Problem, options: ImproveOptions) -> None:
    left_out = scope.left_out(problem, options.only)
    reason = left_out.get("best_weights_exact")
    if arguments.save_weights and reason:
        raise InputError(f"--save-weights has nothing to write, as {reason}")
    if arguments.plot and not scope.given(problem, options.only) & {"best_weights_exact", "links"}:
        raise InputError(f"--plot has nothing to draw, as {reason or left_out['links']}")


def _summary(name: str, problem: Problem, options: ImproveOptions, result: Improvement, use: str) -> str:
    head = [
        *summary.setting(name, problem),
        ("Step", f"{result.step:.6g} (gain {problem.gain:.6g})"),
        ("J as it is", f"{result.exact:.6g}"),
    ]
    parts = {
        "weights": lambda: _weights(problem, result, use),
        "links": lambda: _links(problem, options, result),
        "nodes": lambda: _nodes(problem, result),
    }
    sections = sorted((part() for key, part in parts.items() if key in options.only), key=lambda s: -s[0])
    lines = head + [line for _, section in sections for line in [("", ""), *section]]
    return "\n".join(line.rstrip() for line in summary.aligned(lines).splitlines())


def _outcome(value: float, result: Improvement) -> str:
    change = value / result.exact - 1 if result.exact else 0.0
    if abs(change) < 1e-9:
        return f"J = {value:.6g}, no change"
    size = (
        f"{100 * abs(change):.3g}%"
        if -0.999 < change < 9
        else f"{max(1 + change, 1 / (1 + change)):,.0f} times"
    )
    return f"J = {value:.6g}, {size} {'lower' if change < 0 else 'higher'}"


def _weights(problem: Problem, result: Improvement, use: str) -> Section:
    found: list[tuple[float, Lines]] = []
    if (value := result.best_weights_exact) is not None:
        gap = result.best_weights_gap
        if gap is None:
            proof = f"not proven best: {result.left_out['best_weights_gap']}"
        else:
            proof = f"proven within {_rounded_up(100 * gap)}% of the least J of any weights"
            proof = proof if gap <= GAP else f"the search stopped short: only {proof}"
        label = "Best weights" if gap is not None and gap <= GAP else "Better weights"
        found.append((value, [(label, _outcome(value, result)), ("", proof), ("", use)]))
    if (value := result.metropolis_exact) is not None:
        rule = "each link has 0.999 / the larger number of links at its ends"
        found.append((value, [("Metropolis", f"{_outcome(value, result)} ({rule})")]))
    if (value := result.best_step_exact) is not None:
        convex = problem.model.gives(Capability.SYMMETRIC_UPDATES) and problem.has_equal_noise
        step = f"step {result.best_step:.6g}" + ", the best that was found" * (not convex)
        found.append((value, [("Best step", f"{_outcome(value, result)} ({step})")]))
    found.sort(key=lambda entry: float(f"{entry[0]:.9g}"))
    lines = [line for _, entry in found for line in entry]
    for key, label in (
        ("best_weights_exact", "Best weights"),
        ("metropolis_exact", "Metropolis"),
        ("best_step_exact", "Best step"),
    ):
        if key in result.left_out:
            lines.append((label, f"left out: {result.left_out[key]}"))
    return (result.exact - found[0][0] if found else -math.inf), lines


def _rounded_up(value: float) -> str:
    """To two digits, and never less than was proven."""
    value = max(value, 1e-4)
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return f"{math.ceil(value / unit - 1e-9) * unit:g}"


def _links(problem: Problem, options: ImproveOptions, result: Improvement) -> Section:
    if result.links is None:
        return -math.inf, [("New links", f"left out: {result.left_out['links']}")]
    texts = []
    for count, link in enumerate(result.links):
        details = [f"weight {link['weight']:g}"] * (problem.topology.is_weighted or link["weight"] != 1)
        details += [f"up with q = {link['probability']:g}"] * (link["probability"] < 1)
        ends = f"{printable(link['source'])} and {printable(link['target'])}"
        ends += f" ({', '.join(details)})" * bool(details)
        texts.append(f"{'then join' if count else 'join'} {ends}: {_outcome(link['exact'], result)}")
    more, nodes = "further " * bool(result.links), result.nodes
    if not options.most_links:
        texts.append("none were asked for")
    elif len(result.links) < options.most_links:
        if result.interrupted:
            texts.append("the search was interrupted")
        elif result.edges + len(result.links) == nodes * (nodes - 1) // 2:
            texts.append(f"every pair of nodes is {'then' if result.links else 'already'} joined")
        else:
            which = "link" if options.candidates is None else "candidate"
            tried = "" if result.links_exhaustive else " among the most promising"
            limit = " and keeps --step below its limit" * (problem.given_step is not None)
            texts.append(f"no {more}{which}{tried} lowers J{limit}")
    saved = result.exact - result.links[-1]["exact"] if result.links else 0.0
    return saved, [("" if count else "New links", text) for count, text in enumerate(texts)]


def _nodes(problem: Problem, result: Improvement) -> Section:
    if result.reliability is None:
        return -math.inf, [("Key nodes", f"left out: {result.left_out['reliability']}")]
    model, number = Design.of(problem).failures, {name: v for v, name in enumerate(problem.network.names)}
    assert model is not None
    texts, saved = [], 0.0
    for entry in result.reliability[:NODES_SHOWN]:
        if entry["derivative"] >= 0:
            break
        p = float(model.activation[number[entry["node"]]])
        change = min(0.01, p / 10, 1 - p or 1)  # small, as the derivative holds only nearby
        share = f"about {-100 * change * entry['derivative'] / result.exact:.2g}%"
        if p < 1:
            saved = max(saved, -change * entry["derivative"])
            text = f"raising its p from {p:g} to {p + change:g} lowers J by {share}"
        else:
            text = f"its p is 1; letting it fall to {1 - change:g} raises J by {share}"
        texts.append(f"{printable(entry['node'])}: {text}")
    slopes = [entry["derivative"] for entry in result.reliability]
    if not texts:
        texts = ["none: no node lowers J by being more reliable"]
    elif len(slopes) > NODES_SHOWN and (
        alike := np.isclose(slopes[NODES_SHOWN:], slopes[NODES_SHOWN - 1], 1e-6, 0).sum()
    ):
        texts.append(f"{alike:,} more {'matter' if alike > 1 else 'matters'} as much as the last")
    return saved, [("" if count else "Key nodes", text) for count, text in enumerate(texts)]
