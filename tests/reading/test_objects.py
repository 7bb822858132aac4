"""Graphs in memory, and weights on their way through `read_graph`."""

import copy
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from noisy_consensus.reading.load import read_graph
from noisy_consensus.support.errors import InputError, Notice

PATH = [[0, 2, 0], [2, 0, 4], [0, 4, 0]]


@pytest.mark.parametrize(
    "make",
    [list, np.array, pd.DataFrame, sparse.csr_array, sparse.lil_matrix, lambda a: nx.Graph(np.array(a))],
)
def test_weights_in_memory_count_only_when_asked_for(read, make):
    reading = read(make(PATH))
    assert (reading.pairs, reading.weights) == ("0-1 1-2", [1, 1])
    assert "ignored" in reading.notices
    assert read(make(PATH), weights="resistance").weights == [0.5, 0.25]


def test_a_frame_is_aligned_by_its_labels(read):
    frame = pd.DataFrame(PATH, list("abc"), list("abc"))[list("cab")]
    assert read(frame).pairs == "a-b b-c"


def test_the_argument_is_left_unchanged(read):
    matrix = sparse.coo_array(([1, 1, 2, 0], ([0, 0, 1, 1], [1, 1, 0, 1])))
    assert read(matrix, weights="resistance").weights == [0.5]
    assert matrix.data.tolist() == [1, 1, 2, 0]
    graph = nx.MultiDiGraph([(0, 1, {"weight": 2}), (1, 0, {"weight": 3}), (1, 1), (5, 6, {"weight": 1})])
    before = copy.deepcopy(graph)
    options = {"symmetrize": True, "parallel_edges": "sum", "largest_component": True}
    assert read(graph, weights="conductance", **options).weights == [5]
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (None, "NoneType"),
        (nx.Graph(), "at least two nodes"),
        (nx.DiGraph([(0, 1)]), "--symmetrize"),
        (nx.path_graph(3), "no weights"),
        (nx.Graph([(0, 1, {"weight": 2}), (1, 2)]), "missing"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), "not a number"),
        ([[0, 1], [1]], "different lengths"),
        ([(0, 1), (1, 2), (2, 3)], "square"),
        ([(0, 1), (1, 2)], "two edges"),
        (np.array([[0, 1], [2, 0]]), "not symmetric"),
        (np.array([[0, np.nan], [np.nan, 0]]), "finite"),
        (np.array([[0, 1j], [1j, 0]]), "real"),
        (pd.DataFrame({"source": [0, 1], "target": [1, 2]}), "from_pandas_edgelist"),
        (sparse.coo_array((10**9, 10**9)), "limit"),
    ],
)
def test_an_unusable_object_is_refused(read, graph, message):
    with pytest.raises(InputError, match=message):
        read(graph, weights="conductance")


@pytest.mark.parametrize(("weights", "expected"), [("conductance", [2, 4]), ("resistance", [0.5, 0.25])])
def test_the_meaning_of_weights_may_be_given_at_either_step_or_both(read, write, weights, expected):
    path = write("a b 2\nb c 4\n")
    for first, second in ((weights, weights), (weights, None), (None, weights)):
        assert read(read_graph(path, weights=first), weights=second).weights == expected
    assert read(read_graph(path, weights=weights), weights="ignore").weights == [1, 1]


def test_a_contradicting_meaning_is_refused(read, write):
    with pytest.raises(InputError, match='read with weights="resistance"'):
        read(read_graph(write("a b 2\n"), weights="resistance"), weights="conductance")


@pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")
@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a b 2\nb c -4\n", {}, "line 2.*negative"),
        ("a b 2\nb a 4\n", {}, "--parallel-edges"),
        ("a b 2\nb a 4\n", {"parallel_edges": "sum"}, "read_graph itself"),
        ("source,target,resistance\na,b,2\n", {}, "--weights resistance"),
    ],
)
def test_weights_that_could_not_be_kept_are_refused_only_when_asked_for(read, write, text, options, message):
    graph = read_graph(write(text), **options)
    assert set(read(graph).weights) == {1}
    with pytest.raises(InputError, match=message):
        read(graph, weights="conductance")


def test_read_graph_says_when_it_drops_weights(write):
    with pytest.warns(Notice, match="ignored"):
        read_graph(write("a b 2\nb c -4\n"))


def test_options_and_text_import_no_heavy_library():
    code = "import sys, noisy_consensus.reading.options, noisy_consensus.reading.text; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "pyarrow", "networkx"} & set(loaded.split())
