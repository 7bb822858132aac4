"""`noisy-consensus tune`."""

import json
from argparse import Namespace

from noisy_consensus.cli import inputs, summary
from noisy_consensus.engine import evaluation, tuning
from noisy_consensus.engine.problem import ModelOptions, Problem
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support import progress


def run(arguments: Namespace) -> int:
    """Find the best step, plot the curve if asked, and print the result."""
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES)
    model = inputs.options(ModelOptions, arguments)
    model.require_tunable()
    problem = Problem(arguments.graph, model, inputs.options(ReadOptions, arguments), arguments.seed)
    found, curve = evaluation.tune(problem)
    if arguments.plot:
        from noisy_consensus.plots.tuning import gain_curve

        gains, rows = sorted({*tuning.PLOTTED_GAINS, found.gain, found.default_gain}), []
        with progress.bar("Tracing the curve", len(gains), unit="gain") as advance:
            for gain in gains:
                rows.append({"gain": gain, "exact": curve(gain)})
                advance(1)
        gain_curve(rows, found, [arguments.plot])
    print(json.dumps(vars(found)) if arguments.json else summary.of_tuning(arguments.graph, problem, found))
    return 0
