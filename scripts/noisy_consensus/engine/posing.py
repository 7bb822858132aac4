"""From a graph and a user's options to a problem."""

from typing import Any

import numpy as np

from noisy_consensus.engine.node_values import node_values
from noisy_consensus.engine.options import Defaults, ModelOptions
from noisy_consensus.engine.problem import Problem
from noisy_consensus.engine.topology import Topology, open_graph
from noisy_consensus.models import catalogue
from noisy_consensus.models.declaration import Ingredients
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support import checking
from noisy_consensus.support.errors import InputError

LINK_COLUMN = "--link-probability-column"


def pose(
    graph: Any,
    options: ModelOptions | None = None,
    reading: ReadOptions | None = None,
    seed: int = 0,
    defaults: Defaults | None = None,
) -> Problem:
    """Return the problem that these options describe, or raise InputError for whatever cannot be used.

    Parameters
    ----------
    graph
        Whatever `open_graph` takes. Or the `Topology` of an earlier problem: the graph is then neither read
        nor decomposed again, which is how a sweep poses its problems.
    options
        The model, the step and the noise.
    reading
        How to read the graph.
    seed
        Fixes whatever is random.
    defaults
        What holds where no option is given.
    """
    options, defaults = options or ModelOptions(), defaults or Defaults()
    seed = checking.integer("--seed", seed, 0)
    topology = graph if isinstance(graph, Topology) else open_graph(graph, reading or ReadOptions(), seed)

    # A node table's column, or a column of the graph's file, counts as the option that it stands for.
    values, labels = dict(options.given), options.labels
    for name, found in node_values(options, topology).items():
        values[name] = found.value
        if name in catalogue.options():
            labels[name] = found.label
    if topology.link_probability is not None:
        if options.has("link_probability"):
            raise InputError(f"{LINK_COLUMN} does not combine with --link-probability", advice="drop one")
        values["link_probability"], labels["link_probability"] = topology.link_probability, LINK_COLUMN

    activation = values.get("activation", float(defaults.activation))
    model = catalogue.choose(labels).from_ingredients(
        Ingredients(
            options={name: values[name] for name in labels},
            activation=activation,
            link_probability=values.get("link_probability"),
            nodes=topology.graph.nodes,
            network=lambda: topology.network,
        )
    )
    return Problem(
        topology=topology,
        model=model,
        noise_variance=values.get("noise_variance", defaults.noise_variance),
        given_gain=values.get("gain", None if model.has_own_gain() else defaults.gain),
        given_step=values.get("step"),
        seed=seed,
        activation_by_node=np.ndim(activation) > 0,
        options=options,
    )
