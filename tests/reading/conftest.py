import warnings
from dataclasses import dataclass

import pytest

from noisy_consensus.reading.load import load_network
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import Notice


@dataclass
class Reading:
    """A network as a dictionary from pairs of names to conductances, and the notices that came with it."""

    edges: dict
    notices: str

    @property
    def pairs(self):
        return " ".join(sorted("-".join(sorted(pair)) for pair in self.edges))

    @property
    def weights(self):
        return [self.edges[pair] for pair in sorted(self.edges, key=sorted)]


@pytest.fixture
def write(tmp_path):
    def write(content, name="network.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """Read text or bytes as a file's content, and anything else as it is."""

    def read(graph, name="network.txt", **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("error")
            warnings.simplefilter("always", Notice)
            graph = write(graph, name) if isinstance(graph, str | bytes) else graph
            network = load_network(graph, ReadOptions(**options))
        names = [str(name) for name in network.names]
        ends = zip(network.source, network.target, network.weight, strict=True)
        edges = {frozenset((names[i], names[j])): float(weight) for i, j, weight in ends}
        assert len(edges) == network.edges
        return Reading(edges, "\n".join(str(notice.message) for notice in caught))

    return read
