import itertools

import numpy as np

from noisy_consensus.estimation import simulation
from noisy_consensus.graphs.network import Network
from noisy_consensus.models.base import Model


class Deaf(Model):
    """Each source hears its target with probability 0.9, and each target its source with 0.3."""

    def steps(self, network, rng, replicas):
        while True:
            yield rng.random((2 * network.edges, replicas)) < np.repeat([[0.9], [0.3]], network.edges, axis=0)


def test_a_step_with_two_rows_for_each_edge_moves_only_the_end_that_hears():
    network, step = Network.from_edges(4, [0, 0, 0], [1, 2, 3], [1.0, 2.0, 0.5]), 0.2
    centre, second = np.eye(4) - 1 / 4, np.zeros((16, 16))
    listeners, speakers = [0, 0, 0, 1, 2, 3], [1, 2, 3, 0, 0, 0]
    chances = np.repeat([0.9, 0.3], 3)
    for on in itertools.product([0, 1], repeat=6):
        hears = np.zeros((4, 4))
        hears[listeners, speakers] = np.tile(network.weight, 2) * on
        update = centre @ (np.eye(4) - step * (np.diag(hears.sum(axis=1)) - hears))
        second += np.where(on, chances, 1 - chances).prod() * np.kron(update, update)
    exact = np.linalg.solve(np.eye(16) - second, centre.ravel()).reshape(4, 4).trace() / 4
    run = simulation.run(network, Deaf(), step, 1.0, np.random.default_rng(0), replicas=200, steps=2000)
    assert run.settled
    assert 0.97 * exact < run.interval[0] < exact < run.interval[1] < 1.03 * exact
