"""Nodes that are joined by their distance, and the positions that files give."""

import itertools
import json
import math
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from noisy_consensus.reading.load import load, read_graph
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")


def great_circle(a, b):
    """The haversine formula, in metres."""
    (north, east), (north2, east2) = np.radians(a), np.radians(b)
    half = (
        math.sin((north2 - north) / 2) ** 2
        + math.cos(north) * math.cos(north2) * math.sin((east2 - east) / 2) ** 2
    )
    return 2 * 6_371_008.8 * math.asin(math.sqrt(half))


@pytest.mark.parametrize(
    ("header", "ranges", "radius", "distance"),
    [
        ("X (m),Y (m)", [(0, 1), (0, 1)], 0.5, math.dist),
        ("x,y,z", [(0, 1), (0, 1), (0, 1)], 0.7, math.dist),
        ("Latitude,Longitude", [(60, 61), (179, 181)], 50_000, great_circle),
    ],
)
def test_nodes_within_the_radius_are_joined(read, header, ranges, radius, distance):
    rng = random.Random(0)
    points = {f"s{i}": [rng.uniform(*span) for span in ranges] for i in range(30)}
    text = f"index,sensor_id,{header}\n" + "".join(f"{n[1:]},{n},{str(p)[1:-1]}\n" for n, p in points.items())
    lengths = {
        frozenset((u, v)): distance(points[u], points[v]) for u, v in itertools.combinations(points, 2)
    }
    expected = {pair: 1 / length for pair, length in lengths.items() if length <= radius}
    assert read(text, radius=radius, weights="resistance").edges == pytest.approx(expected)


@pytest.mark.parametrize(
    ("source", "pairs"),
    [
        ("0.2 0\n0.3 0\n0.4 0\n", "0-1 1-2"),
        ("0 0 0.2\n0 0 0.3\n0 0 0.4\n", "0-1 1-2"),
        ("a;0,2;0\nb;0,3;0\nc;0,4;0\n", "a-b b-c"),
        ("7 0 0 0.2\n8 0 0 0.3\n9 0 0 0.4\n", "7-8 8-9"),
        ("# y x name\n0 0.2 a\n0 0.3 b\n0 0.4 c\n", "a-b b-c"),
        ("Our sensors\nnode,x,y,battery\na,0.2,0,9\nb,0.3,0,3\nc,0.4,0,1\n", "a-b b-c"),
        (np.array([[0, 0, 0], [0, 0.1, 0], [0, 0.2, 0]]), "0-1 1-2"),
        ({"a": (0, 0.2), "b": (0, 0.3), "c": (0, 0.4)}, "a-b b-c"),
        (pd.DataFrame({"x": [0.2, 0.3, 0.4], "y": 0}, pd.Index(list("abc"))), "a-b b-c"),
        (pd.DataFrame({"id": list("abc"), "x": [0.2, 0.3, 0.4], "y": 0}).to_parquet(), "a-b b-c"),
    ],
    ids=lambda value: "",
)
def test_a_distance_equal_to_the_radius_counts_in_any_layout(read, source, pairs):
    assert read(source, radius=0.1).pairs == pairs


@pytest.mark.parametrize(
    ("text", "radius", "message"),
    [
        ("a 0 0\nb 0 1\n", 0.5, "the least that connects the nodes is 1$"),
        ("node,x\n1,0.5\n2,0.7\n3,0.9\n", 2, "cannot tell which"),
        ("a 0 0\nb 0 1\n", -1, "above 0"),
        ("a 0 0\nb 0 1\na 1 1\n", 1, 'line 3.*"a".*repeated'),
        ("id,x,y\na,0,0\nb,0,\n", 1, "line 3.*missing"),
        ("lat,lon\n-121.9,37.3\n-121.8,37.3\n", 1, "line 2.*latitude"),
        ("1,37.36,-121.90\n2,37.25,-121.94\n3,37.35,-121.91\n", 500, "degrees.*latitude and longitude"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", 1, "edges of its own"),
        ("".join(f"{i} 0\n" for i in range(30_000)), 1e6, "pairs, more than the limit"),
    ],
    ids=lambda value: "",
)
def test_unusable_coordinates_are_refused(read, text, radius, message):
    with pytest.raises(InputError, match=message):
        read(text, radius=radius)


def placed(keys=("x", "y")):
    graph = nx.empty_graph("zcab")
    graph.add_edges_from(["ab", "bc"])
    for number, node in enumerate("abcz"):
        graph.nodes[node].update(zip(keys, (number + 0.5, -1.0 * number), strict=True))
    return graph


def nested(key, value):
    graph = placed()
    for data in graph.nodes.values():
        data[key] = value(data.pop("x"), data.pop("y"))
    return graph


@pytest.mark.parametrize(
    "source",
    [
        placed(),
        nested("pos", lambda x, y: np.array([x, y])),
        nx.generate_graphml(placed(("Longitude", "Latitude"))),
        nx.generate_gexf(placed()),
        nx.generate_gexf(nested("viz", lambda x, y: {"position": {"x": x, "y": y, "z": 0}})),
        nx.generate_gml(nested("graphics", lambda x, y: {"x": x, "y": y})),
        nx.generate_pajek(placed()),
        [json.dumps(nx.node_link_data(placed(("lon", "lat")), edges="links"))],
    ],
)
def test_positions_follow_their_nodes_into_the_largest_component(write, source):
    sources = [source]
    if not isinstance(source, nx.Graph):
        path = write("\n".join(source))
        sources = [path, read_graph(path, largest_component=True)]
    for graph in sources:
        loaded = load(graph, ReadOptions(largest_component=True))
        found = dict(zip(loaded.network.names, loaded.positions.tolist(), strict=True))
        assert found == {"a": [0.5, 0], "b": [1.5, -1], "c": [2.5, -2]}


def test_placeholders_are_no_positions(write):
    assert load(write("\n".join(nx.generate_pajek(nx.path_graph(3)))), ReadOptions()).positions is None


def test_a_radius_that_joins_every_pair_may_be_in_the_wrong_unit(read):
    text = "x,y\n7.01,45.02\n7.02,45.03\n7.03,45.02\n7.04,45.03\n"
    assert "every pair" in read(text, radius=400).notices
    assert not read(text, radius=0.015).notices


def test_the_numbers_that_pandas_gives_to_columns_are_no_point(read):
    text = pd.DataFrame([[0.1, 0.5], [0.6, 0.5], [1.1, 0.5]]).to_csv(index=False)
    assert read(text, radius=0.6).pairs == "0-1 1-2"
