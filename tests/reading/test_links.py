"""Links that are out of service, parallel, unreliable, or candidates, and the report of what was read."""

import networkx as nx
import pandas as pd
import pytest

from noisy_consensus.graphs.network import Network
from noisy_consensus.reading.candidates import read_candidates
from noisy_consensus.reading.load import load, read_graph
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError, Notice

pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")
NETWORK = Network.from_edges(4, [0, 1, 2], [1, 2, 3], names=["1", "2", "3", "4"])


def lines(text):
    return text.replace("/", "\n") + "\n"


@pytest.mark.parametrize(
    ("column", "pairs", "notice"),
    [
        ("status 1 1.0 0", "a-b b-c", "--keep-out-of-service"),
        ("In_Service TRUE yes false", "a-b b-c", "--keep-out-of-service"),
        ("out_of_service 0 0 1", "a-b b-c", "--keep-out-of-service"),
        ("status open open closed", "a-b a-c b-c", "neither in nor out"),
        ("to_status 1 1 0", "a-b b-c", "--keep-out-of-service"),
        ("Status(1=on) 1 1 0", "a-b b-c", "--keep-out-of-service"),
        ("ST 1 1 0", "a-b a-c b-c", "may mark edges as out of service"),
        ("switch_state closed closed open", "a-b a-c b-c", "may mark edges as out of service"),
        ("No.of.circuits 1 2 1", "a-b a-c b-c", "parallel lines"),
        ("n_lines 1 2 1", "a-b a-c b-c", "parallel lines"),
        ("parallel 1 2 1", "a-b a-c b-c", "parallel lines"),
        ("timestamp 5 6 7", "a-b a-c b-c", "times"),
        ("layer x x y", "a-b a-c b-c", "several relations"),
    ],
)
def test_a_column_that_bears_on_the_network_gets_a_notice(read, column, pairs, notice):
    text = lines("source,target,{}/a,b,{}/b,c,{}/a,c,{}".format(*column.split()))
    assert read(text).pairs == pairs
    assert notice in read(text).notices
    assert read(text, keep_out_of_service=True).pairs == "a-b a-c b-c"


def test_a_state_that_is_no_switch_gets_no_notice(read):
    assert not read(lines("source,target,state/a,b,Ohio/b,c,Utah")).notices


def test_nodes_that_are_out_of_service_are_left_out_of_coordinates(read):
    text = lines("id,x,y,status/a,0,0,1/d,1,1,0/b,1,0,1/c,2,0,1")
    assert read(text, radius=1).pairs == "a-b b-c"
    assert "left out 1 node" in read(text, radius=1).notices
    assert read(text, radius=1, keep_out_of_service=True).pairs == "a-b b-c b-d"


@pytest.mark.parametrize(
    ("rows", "total"),
    [("a b 2/b a 2", 2), ("a b 2/a b 2", 4), ("a b 2/b a 3", 5), ("a b 2/b a 6/b a 2/a b 6/b a 2", 10)],
)
def test_a_two_way_link_counts_once_and_parallel_ones_add_up(read, rows, total):
    assert read(lines(rows), weights="conductance", parallel_edges="two-way").weights == [total]


def test_the_report_names_the_format_and_the_columns(write):
    path = write(lines("id,From,To,status,x,owner/7,a,b,1,2,me"))
    assert load(path, ReadOptions(weights="resistance", weight_column="5")).reading == {
        "format": "edgelist",
        "columns_used": ["From", "To", "status", "x"],
        "columns_unused": ["id", "owner"],
    }


def test_probabilities_stay_with_their_links(write):
    path = write(lines("u,v,weight,pdr/y,z,1,1/c,b,3,50%/a,b,2,0.9/b,a,2,0.9/a,c,4,0/c,d,5,1"))
    options = {"link_probability_column": "pdr", "weights": "conductance", "largest_component": True}
    graph = read_graph(path, **options)
    for loaded in (
        load(path, ReadOptions(**options)),
        load(graph, ReadOptions()),
        load(graph, ReadOptions(**options)),
    ):
        assert dict(zip(loaded.network.weight, loaded.link_probability, strict=True)) == {
            3: 0.5,
            2: 0.9,
            5: 1,
        }


def test_probabilities_come_from_a_numbered_column_or_an_attribute(write):
    for source, column in (
        (write("a b 50%\nb c 25%\n"), 3),
        (nx.Graph([(0, 1, {"q": 0.5}), (1, 2, {"q": 0.25})]), "q"),
    ):
        options = ReadOptions(link_probability_column=column)
        assert load(source, options).link_probability.tolist() == [0.5, 0.25]


@pytest.mark.parametrize(
    ("rows", "message"),
    [("a,b,90", "line 2.*outside"), ("a,b,0.9/b,a,0.8", "line 3.*0.8 here and 0.9"), ("a,b,0", "every edge")],
)
def test_unusable_probabilities_are_refused(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(lines(f"source,target,p/{rows}"), link_probability_column="p")


@pytest.mark.parametrize(
    "source",
    [
        "4 2/1 3",
        "to;from/2;4/3;1.0",
        "4 2/1 3/2 1/3 3/2 4",
        [(4, 2), ("1", "3")],
        pd.DataFrame([[4, 2], [1, 3]]),
    ],
)
def test_candidates_are_the_new_links_among_those_listed(write, source):
    source = write(lines(source)) if isinstance(source, str) else source
    options = ReadOptions(source_column="a", target_column="b", delimiter="pipe", format="gml")
    found = read_candidates(source, NETWORK, options)
    assert (found.source.tolist(), found.target.tolist()) == ([1, 0], [3, 2])
    assert found.weight is found.probability is None


def test_candidates_have_weights_as_the_graph_does(write):
    path = write(lines("source,target,weight,probability/1,2,1,1/1,3,4,80%"))
    with pytest.warns(Notice, match="1 candidate as in the network already"):
        found = read_candidates(path, NETWORK, ReadOptions(weights="resistance", weight_column="x"))
    assert (found.weight.tolist(), found.probability.tolist()) == ([0.25], [0.8])
    assert read_candidates(path, NETWORK, ReadOptions()).weight is None


@pytest.mark.parametrize(
    ("source", "message"),
    [("1 3/1 9", 'line 2.*no node "9"'), ("a,b,c/1,3,4", "header: source, target"), (7, "pairs of nodes")],
)
def test_unusable_candidates_are_refused(write, source, message):
    with pytest.raises(InputError, match=message):
        read_candidates(write(lines(source)) if isinstance(source, str) else source, NETWORK, ReadOptions())
