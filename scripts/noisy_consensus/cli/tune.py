"""`noisy-consensus tune`."""

import json
from argparse import Namespace

from noisy_consensus.cli import inputs, summary
from noisy_consensus.engine import evaluation, tuning
from noisy_consensus.engine.options import ModelOptions
from noisy_consensus.support import progress
from noisy_consensus.support.options import pick


def run(arguments: Namespace) -> int:
    """Find the best step, plot the curve if asked, and print the result."""
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES)
    pick(ModelOptions, vars(arguments)).require_tunable()
    problem = inputs.problem(arguments)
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
