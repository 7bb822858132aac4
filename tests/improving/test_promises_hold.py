"""Whatever `improve` suggests, added to the user's file as it is printed, gives the J that it promised."""

import json
import math
import re
from contextlib import redirect_stdout
from io import StringIO
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import noisy_consensus as nc
from noisy_consensus.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")
NUMBER = r"([\d.e+-]+)"
JOIN = re.compile(rf"join (\w+) and (\w+) \(weight {NUMBER}(?:, up with q = {NUMBER})?\): J = {NUMBER},")
MODELS = [[], ["--gain", "0.5", "--activation", "0.6"], ["--gossip"], ["--active-nodes", "4"]]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("round trip") / "network.csv"


def printed(*words):
    with redirect_stdout(StringIO()) as text:
        assert main(list(map(str, words))) == 0
    return text.getvalue()


def write(file, header, rows):
    file.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")


def assert_promises_hold(advice, file, rows, flags):
    """Add each printed link to the edge list, and ask `index`. Returns the links."""
    links = JOIN.findall(advice)
    assert links, advice
    for source, target, weight, up, promised in links:
        rows = [*rows, (source, target, weight, up or 1)]
        write(file, "source,target,weight,up", rows)
        assert f"{json.loads(printed('index', file, *flags, '--json'))['exact']:.6g}" == promised
    return links


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    seed=st.integers(0, 1000),
    meaning=st.sampled_from(["resistance", "conductance"]),
    unit=st.sampled_from([1e-9, 1, 470, 1e9]),
    model=st.sampled_from([*MODELS, ["--link-probability-column", "up"]]),
)
def test_links_and_the_step_in_any_unit(file, seed, meaning, unit, model):
    rng = np.random.default_rng(seed)
    rows = [(f"n{i}", f"n{i + 1}", unit * rng.uniform(1, 2), rng.uniform(0.5, 1)) for i in range(8)]
    flags = ["--weights", meaning, "--weight-column", "weight", *model]
    write(file, "source,target,weight,up", rows)
    advice = printed("improve", file, *flags)
    promised, step = re.search(rf"Best step +J = {NUMBER},.*\(step {NUMBER}", advice).groups()
    without_gain = [word for word in flags if word not in ("--gain", "0.5")]
    at_step = json.loads(printed("index", file, *without_gain, "--step", step, "--json"))
    assert f"{at_step['exact']:.6g}" == promised
    assert_promises_hold(advice, file, rows, flags)


def metres(first, second):
    """The haversine formula."""
    (east, north), (other_east, other_north) = np.radians([first, second])
    along = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    return 2 * 6_371_008.8 * np.arcsin(np.sqrt(np.sin((north - other_north) / 2) ** 2 + along))


@settings(max_examples=20, derandomize=True, deadline=None)
@given(
    seed=st.integers(0, 1000),
    axes=st.sampled_from(["x,y", "x,y,z", "longitude,latitude"]),
    unit=st.sampled_from([1e-8, 1, 1e8]),
    model=st.sampled_from(MODELS),
)
def test_a_link_between_coordinates_has_its_own_length(file, seed, axes, unit, model):
    angles = 0.6 * np.arange(9) + np.random.default_rng(seed).uniform(0, 0.1, 9)  # an open ring
    points = np.column_stack([np.cos(angles), np.sin(angles), angles / 9])[:, : axes.count(",") + 1]
    distance = math.dist
    if axes.startswith("longitude"):
        points, distance = (11, 48) + points / 100, metres
    else:
        points *= unit
    place = {f"n{number}": point.tolist() for number, point in enumerate(points)}
    radius = 1.01 * max(distance(*pair) for pair in pairwise(place.values()))
    rows = [(a, b, distance(place[a], place[b]), 1) for a, b in combinations(place, 2)]
    write(file, f"node,{axes}", [(name, *point) for name, point in place.items()])
    flags = ["--weights", "resistance", *model]
    advice = printed("improve", file, "--radius", radius, "--only", "links", *flags)
    within = [row for row in rows if row[2] <= radius]
    for source, target, weight, *_ in assert_promises_hold(advice, file, within, flags):
        assert float(weight) == pytest.approx(distance(place[source], place[target]), rel=1e-8)


@pytest.mark.parametrize("candidates", [None, [("a", "d")]])
def test_a_graph_that_was_read_earlier_keeps_its_unit_and_its_lengths(file, candidates):
    write(file, "node,x,y", [("a", 0, 0), ("b", 0, 3), ("c", 4, 3), ("d", 5, 0)])
    graph = nc.read_graph(file, radius=4, weights="resistance")
    found = nc.improve(graph, only="links", add_links=1, candidates=candidates)
    (link,) = found.links
    assert (link["source"], link["target"], link["weight"]) == ("a", "d", 5)
    graph.add_edge("a", "d", weight=link["weight"])
    assert nc.noise_index(graph).exact == pytest.approx(link["exact"], rel=1e-9)
    colours = nc.plot(found).axes[1].collections[-1].get_array()
    assert colours.mean() == pytest.approx(link["exact"], rel=1e-6)


def test_a_graph_that_was_read_earlier_keeps_its_heights(file):
    write(file, "node,x,y,z", [("a", 0, 0, 0), ("b", 0, 3, 1), ("c", 4, 3, 2), ("d", 4, 0, 3)])
    graph = nc.read_graph(file, radius=4.2, weights="resistance")
    (link,) = nc.improve(graph, only="links", candidates=[("a", "d")]).links
    assert link["weight"] == 5


def test_a_candidate_comes_back_with_the_resistance_that_it_was_given(file):
    write(file, "source,target,weight", [(node, node + 1, 40) for node in range(6)])
    (link,) = nc.improve(file, weights="resistance", only="links", candidates=[("0", "6", 49)]).links
    assert link["weight"] == 49
