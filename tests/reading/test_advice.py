"""What is not an edge list is refused for what it is, and doing as the refusal says gives the network."""

import gzip
import io
import pickle
import random
import re
import shlex
import subprocess
from argparse import ArgumentParser

import networkx as nx
import pytest

from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import add_flags

PATH = "1-2 2-3 3-4"
KITE = "1-2 1-3 2-3 3-4"
FLAGS = r'--(?:\w+-column (?:\d+|"[^"]*")|format \w+|header|largest-component)'


def lines(text):
    return text.replace("/", "\n") + "\n"


def refusal(read, content, name="network.txt", **options):
    with pytest.raises(InputError) as caught:
        read(content, name, **options)
    message = str(caught.value)
    assert not re.search("damaged|cut short", message)
    return message


def follow(read, content, name, folder):
    """Read a file again in the first way that its refusal gives."""
    message = refusal(read, content, name)
    if command := re.search(r"this lists its edges: (.*> (.*))", message):
        subprocess.run(command[1], shell=True, check=True, cwd=folder)
        return read(folder / command[2])
    parser = ArgumentParser()
    add_flags(parser, ReadOptions)
    flags = re.search(f"{FLAGS}(?: {FLAGS})*", message)[0]
    return read(content, name, **vars(parser.parse_args(shlex.split(flags))))


@pytest.mark.parametrize(
    ("name", "text", "cause", "pairs"),
    [
        ("a.dat", "20 1 2/40 2 3/40 1 2/100 3 4", "times, 20 apart", PATH),
        ("a.dat", "1600000007000,1,2/1600000001000,2,3/1600000009001,3,4", "Unix times", PATH),
        ("a.dat", "0.5 1 2/1.25 2 3/2 3 4/2.5 1 2", "times", PATH),
        ("a.dat", "2020-01-01 1 2/2020-01-01 2 3/2020-01-02 3 4", "times", PATH),
        (
            "a.dat",
            "20 1 2 A B/40 2 3 B A/60 3 4 A A/80 1 3 A A/80 1 2 A B/90 2 3 B A",
            "hold the nodes",
            KITE,
        ),
        ("a.dat", "20 a b/40 b c/60 c d/80 a b", "hold the nodes", "a-b b-c c-d"),
        ("a.csv", "when,who,whom/20,a,b/40,b,c/60,c,d/80,a,b", "hold the nodes", "a-b b-c c-d"),
        (
            "a.txt",
            "1 2 0.5 1999/2 3 0.7 2001/3 4 1.5 2001/1 3 1.5 2005/1 3 2 2005/2 3 2 2007",
            "hold the nodes",
            KITE,
        ),
        ("a.dat", "20 1 2/20 2 3/40 3 4/40 1 3", "times", KITE),
        ("a.txt", "e 1 2/e 1 3/e 1 4", "keyword", "1-2 1-3 1-4"),
        ("a.txt", "0 1 2 3/1/2/3", "neighbours", "0-1 0-2 0-3"),
        ("a.txt", "1 pp 2/2 pd 3/3 pp 4", "SIF", PATH),
        ("a.txt", "1 binds 2/2 binds 3/3 binds 4", "SIF", PATH),
        ("a.txt", "1 -- 2/2 -- 3/3 -- 4", "relation", PATH),
        ("a.txt", "1 pp 2 3/2 pp 3/3 pp 4", "SIF", KITE),
        ("a.sif", "a x\tnear\tb\tc/b\tfar\tc/c", "SIF", "a x-b a x-c b-c"),
        ("a.txt", "c a road network/c/p sp 4 3/c arcs/a 1 2 7/a 2 3 1/a 3 4 2", "DIMACS", PATH),
        ("edges.txt", "p edge 4 3/e 1 2/e 2 3/e 3 4", "DIMACS", PATH),
        ("a.stp", "33D32945 STP File/SECTION Graph/Edges 3/E 1 2 5/E 2 3 1/E 3 4 1/END/EOF", "STP", PATH),
        ("a.txt", "v 1 7/v 2 7/v 3 8/v 4 8/e 1 2/e 2 3/e 3 4", "gSpan", PATH),
        ("a.gdf", "nodedef>name,label/1,a/2,b/3,c/4,d/edgedef>node1,node2/1,2/2,3/3,4", "GDF", PATH),
        (
            "a.txt",
            "1 CONN 1 2 up/7 CONN 2 3 up/9 CONN 3 4 up/11 CONN 1 3 up/15 CONN 3 2 up",
            "hold the nodes",
            KITE,
        ),
        ("a.sif", "1 pp 2 9/2 pp 3 8/3 pp 4 9/1 pp 3 7", "hold the nodes", KITE),
        ("a.txt", "1: 2 3/2: 1 3/3: 1 2 4/4: 3", "neighbours", KITE),
        ("a.txt", "# 1\r/2\r/3\r/# 2\r/3\r/# 3\r/4\r", "LGL", KITE),
        ("a.col", "p edge 4 3/e 1 2/e 2 3/e 3 4", "DIMACS", PATH),
        ("a.txt", "1 pump one/2 valve/3 tank/4 hub/#/1 2 pipe/2 3/3 4", "TGF", PATH),
        ("a.txt", "1/2/3/4/#/1 2/2 3/3 4", "TGF", PATH),
        ("a.txt", "<NUMBER OF ZONES> 4/~ init term/\t1\t2\t25.9\t;/\t2\t3\t4\t;/\t3\t4\t5\t;", "TNTP", PATH),
        ("a.txt", "# 1/2/3/# 2/3/# 3/4", "LGL", KITE),
        ("a.txt", "# 1/2 5/3 1/# 2/3 2/# 3/4 5", "LGL", KITE),
        ("a.txt", "1 2 3/2 3/3 4/4", "neighbours", KITE),
        ("a.txt", "a b c/b a c/c a b d/d c", "neighbours", "a-b a-c b-c c-d"),
        (
            "a.txt",
            "2 3 4 5/1 2 3 4/3 4 5 1/4 5 1 2/5 1 2 3/6 1 2 3",
            "neighbours",
            "1-2 1-3 1-4 1-5 1-6 2-3 2-4 2-5 2-6 3-4 3-5 3-6 4-5",
        ),
        ("a.txt", "4 4/1 2 5/2 3 1/3 4 2/1 3 2", "numbers of nodes", KITE),
        ("a.mtx", "4 4 4/2 1/3 2/4 3/3 1", "numbers of nodes", KITE),
    ],
)
def test_the_advice_of_a_refusal_gives_the_network(read, tmp_path, name, text, cause, pairs):
    assert cause in refusal(read, lines(text), name)
    assert follow(read, lines(text), name, tmp_path).pairs == pairs


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("DL N=3\nFORMAT = FULLMATRIX\nDATA:\n0 1 0\n1 0 1\n0 1 0\n", "UCINET DL"),
        (nx.to_graph6_bytes(nx.petersen_graph()), "graph6"),
        (nx.to_graph6_bytes(nx.petersen_graph(), header=False), "graph6"),
        (nx.to_sparse6_bytes(nx.petersen_graph(), header=False), "sparse6"),
        ("c x\np aux sp co 2\nv 1 -73 41\nv 2 -74 40\n", "DIMACS coordinates"),
        ('def case():\n    ppc = {}\n    ppc["bus"] = array([\n[1, 3],\n])\n', "PYPOWER"),
        ("/* made today */\nstrict graph {\n1 -- 2\n}", "DOT"),
        ("0, 100.00, 33, 0, 0, 60.00 / PSS(R)E 33\ncase\n\n1,'A',138.0,3\n", "PSS/E"),
        ("0 100.0\nx\ny\n1,'A',138.0,3\n0 / END OF BUS DATA, BEGIN LOAD DATA\n", "PSS/E"),
        ('{"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": {}}', "pandapower"),
        *[(pickle.dumps(nx.path_graph(3), protocol), "pickle") for protocol in (0, 1, 2, 5)],
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400), "MATLAB 7.3.*-v7"),
        ("\n".join(nx.generate_multiline_adjlist(nx.path_graph(4))), "multiline adjacency list"),
        ('{"source": 1, "target": 2}\n{"source": 2, "target": 3}\n', "JSON Lines"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_a_format_that_is_not_read_is_refused_by_name(read, content, name):
    assert re.search(name, refusal(read, content))


def coordinates(rng):
    whole, axes = rng.random() < 0.3, rng.choice([2, 2, 3])
    ids = rng.choice(
        [None, range(1, 99), rng.sample(range(400000, 410000), 99), [f"s{i}" for i in range(99)]]
    )
    ids = range(1, 99) if whole and ids is None else ids
    header = rng.choice([None, None, ["x", "y", "z"], ["lat", "lon", "height"]])
    text, mark = io.StringIO(), rng.choice(" ,\t")
    if header:
        print(*["id"] * (ids is not None), *header[:axes], sep=mark, file=text)
    for row in range(rng.randint(6, 40)):
        point = [rng.randrange(1000) if whole else round(rng.uniform(-80, 80), 2) for _ in range(axes)]
        print(*([] if ids is None else [ids[row]]), *point, sep=mark, file=text)
    return text.getvalue()


@pytest.mark.parametrize("largest", [False, True])
def test_coordinates_are_never_edges(read, largest):
    for seed in range(80):
        message = refusal(read, coordinates(random.Random(seed)), largest_component=largest)
        assert "--radius" in message
        assert not re.search(FLAGS, message)


@pytest.mark.parametrize("text", ["1 0 0/2 1 0/3 2 0/4 0 1/5 1 1/6 2 1", "x,y/0,0/1,0/2,0/0,1/1,1/2,1"])
def test_the_points_of_a_lattice_are_not_edges_though_they_would_be_connected(read, text):
    assert "--radius" in refusal(read, lines(text))


def test_contact_lists_are_never_read_with_their_times_as_nodes(read, tmp_path):
    for seed in range(40):
        rng = random.Random(seed)
        graph = nx.connected_watts_strogatz_graph(rng.randint(6, 30), 4, 0.3, seed=seed)
        start, step = rng.choice([(0, 20), (28800, 20), (7, 5), (0, 300), (1_600_000_000, 1)])
        text = "".join(f"{start + step * rng.randrange(99)} {u} {v}\n" for u, v in [*graph.edges] * 2)
        assert set(follow(read, text, "a.dat", tmp_path).edges) == {
            frozenset(map(str, e)) for e in graph.edges
        }


@pytest.mark.parametrize(
    ("name", "text", "pairs"),
    [
        ("a.txt", "2 1 5/3 1 2/4 3 2/5 3 1/6 5 4", "1-2 1-3 3-4 3-5 5-6"),
        ("a.txt", "2 1 5/3 1 0/4 3 2/5 3 1/6 5 4", "1-2 1-3 3-4 3-5 5-6"),
        ("a.txt", "1 2 5/2 3 0/3 4 2/4 5 4/5 1 2", "1-2 1-5 2-3 3-4 4-5"),
        ("a.txt", "10 1 5/20 10 2/30 10 2/40 30 1/50 30 4", "1-10 10-20 10-30 30-40 30-50"),
        ("a.txt", "1 2 4/1 3 5/3 4 2/3 5 1/5 6 3", "1-2 1-3 3-4 3-5 5-6"),
        ("a.txt", "1600000001 1600000002 3/1600000002 7 1", "1600000001-1600000002 1600000002-7"),
        ("a.txt", "a hub 1/b hub 2/c hub 7/d hub 1", "a-hub b-hub c-hub d-hub"),
        ("a.txt", "# 1/1 2/1 3/# 2/2 3/# 3/3 4", KITE),
        ("a.txt", "1 2/2 3/3 1/#/3 4", KITE),
        ("a.gr", "c PACE/p tw 4 3/1 2/2 3/3 4", PATH),
        ("a.graph", "1 2/2 3/3 4", PATH),
        ("a.adjlist", "1 2 0.5/2 3 1.5/3 4 2.5/1 3 2", KITE),
        ("a.sif", "1 2 0.5/2 3 1/3 4 2/1 3 2", KITE),
        ("a.sif", "1 2/2 3/3 4", PATH),
        ("a.mtx", "1 2/2 3/3 4", PATH),
        ("a.gml", "1 2/2 3/3 4", PATH),
        ("a.mat", "0 1 0 0/1 0 1 0/0 1 0 1/0 0 1 0", "0-1 1-2 2-3"),
    ],
)
def test_edges_that_resemble_something_else_are_still_edges(read, name, text, pairs):
    assert read(lines(text), name).pairs == pairs


def test_a_sliver_is_not_offered_as_the_network(read):
    text = "".join(f"a{i} b{i}\n" for i in range(20))
    assert "--largest-component" not in refusal(read, text)
    assert "misread" in read(text, largest_component=True).notices


def test_probabilities_are_not_offered_as_weights(read):
    text = lines("source,target,delivery_rate/a,b,0.9/b,c,0.5")
    for message in (read(text).notices, refusal(read, text, weights="conductance")):
        assert '--link-probability-column "delivery_rate"' in message
        assert not re.search("give --weight", message)


@pytest.mark.parametrize("first", [lambda row: row // 3, lambda row: 1000 + row * row, lambda row: row % 2])
def test_ends_that_never_meet_outweigh_a_first_column_with_no_common_step(read, tmp_path, first):
    graph = nx.petersen_graph()
    arcs = list(graph.to_directed().edges) * 2
    text = "".join(f"{first(row)} {u} {v}\n" for row, (u, v) in enumerate(arcs))
    assert set(follow(read, text, "a.dat", tmp_path).edges) == {frozenset(map(str, e)) for e in graph.edges}


def test_the_command_that_converts_a_compressed_file_unpacks_it(read, tmp_path):
    content = gzip.compress(lines("p sp 4 3/a 1 2 7/a 2 3 1/a 3 4 2").encode())
    assert follow(read, content, "roads.gr.gz", tmp_path).pairs == PATH


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("1 2 2 3/2 2 1 3/3 3 1 2 4/4 1 3", "remove column 2"),
        ("edges:/- [1, 2]/- [2, 3]/- [3, 4]", "remove the brackets"),
        ("R1 1 2 5/R2 2 3 1/R3 3 4 2/.end", "remove the row"),
    ],
)
def test_what_must_be_removed_first_is_named(read, text, advice):
    assert advice in refusal(read, lines(text))


def test_unnamed_fractions_may_be_probabilities(read):
    assert '--link-probability-column "column 3"' in read(lines("1 2 0.9/2 3 1/3 4 0.5/4 5 0.5")).notices
    assert "probab" not in read(lines("1 2 0.9/2 3 1.5/3 4 0.5/4 5 0.5")).notices


def test_scattered_pairs_of_whole_numbers_may_be_points(read):
    assert "--radius" in refusal(read, "".join(f"{i * 7 % 23} {i * i % 31}\n" for i in range(15)))


@pytest.mark.parametrize("start", [0, 1_600_000_000])
def test_the_times_of_a_contact_list_are_not_offered_as_weights(read, start):
    text = "".join(f"{start + 20 * i} {i} {i + 1}\n" for i in range(5))
    notices = read(text, source_column=2, target_column=3).notices
    assert notices.count("at once") == 1
    assert "--weights" not in notices
