"""`noisy-consensus tune`."""

import json
from argparse import Namespace

from noisy_consensus import drawing
from noisy_consensus.cli import inputs, summary
from noisy_consensus.engine import evaluation
from noisy_consensus.engine.options import ModelOptions
from noisy_consensus.support.options import pick


def run(arguments: Namespace) -> int:
    """Find the best step, plot the curve if asked, and print the result."""
    inputs.check_output(arguments, "plot", inputs.PLOT_SUFFIXES)
    pick(ModelOptions, vars(arguments)).require_tunable()
    problem = inputs.problem(arguments)
    found, curve = evaluation.tune(problem)
    if arguments.plot:
        drawing.gain_curve(curve, found, [arguments.plot])
    fields = {key: value for key, value in vars(found).items() if value is not None}
    print(json.dumps(fields) if arguments.json else summary.of_tuning(arguments.graph, problem, found))
    return 0
