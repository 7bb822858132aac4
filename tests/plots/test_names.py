"""A reader takes a name to belong to the node that is nearest to it, unless a line leads elsewhere."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import PathCollection
from matplotlib.text import Text

import noisy_consensus as nc

GRAPHS = {
    "path": nx.path_graph(30),
    "cycle": nx.cycle_graph(40),
    "grid": nx.grid_2d_graph(6, 6),
    "star": nx.star_graph(20),
    "long names": nx.path_graph([f"substation {number}" for number in range(12)]),
    "families": nx.florentine_families_graph(),
}


def assert_names_are_beside_their_nodes(figure, count):
    figure.draw_without_rendering()
    (axes,) = (axes for axes in figure.axes if axes.texts)
    (dots,) = (item for item in axes.collections if isinstance(item, PathCollection))
    places = np.asarray(dots.get_offsets())
    pixels = axes.transData.transform(places)
    boxes = [Text.get_window_extent(name) for name in axes.texts]
    assert len(boxes) == count
    for name, box in zip(axes.texts, boxes, strict=True):
        nearest = np.linalg.norm(pixels - np.clip(pixels, box.min, box.max), axis=1).argmin()
        assert tuple(places[nearest]) == tuple(name.xy), name.get_text()
        assert figure.bbox.contains(*box.min)
        assert figure.bbox.contains(*box.max)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_each_name_is_nearest_to_its_own_node(graph):
    assert_names_are_beside_their_nodes(nc.plot(nc.noise_index(graph, per_node=True)), len(graph))


def test_so_are_the_names_at_the_ends_of_a_new_link():
    assert_names_are_beside_their_nodes(nc.plot(nc.improve("path:30", only="links", add_links=1)), 2)


@pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")
def test_a_name_in_a_crowd_has_a_line_to_its_node():
    graph = nx.grid_2d_graph(23, 23)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    noise = {node: 100 if node == (12, 12) else 1 for node in graph}
    figure = nc.plot(nc.noise_index(graph, noise_variance=noise, per_node=True))
    (middle,) = (name for name in figure.axes[0].texts if name.get_text() == "(12, 12)")
    assert middle.arrow_patch is not None
