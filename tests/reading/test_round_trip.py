"""Random graphs, written by other libraries in every format and spelling, are read back the same."""

import bz2
import csv
import gzip
import io
import json
import lzma
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from noisy_consensus.support.errors import InputError

ROUNDS = 25
ODD_NAMES = [
    *[
        "New York",
        "Smith, J",
        "a;b",
        'say "hi"',
        "O'Neil",
        "Zoë",
        "Łódź",
        "東京",
        "=1+1",
        "$x$",
        "<b>",
        "R&D",
    ],
    *[
        "#1",
        "%a",
        "007",
        "7",
        "1.10",
        "1.1",
        "NA",
        "null",
        "source",
        "target",
        "graph",
        "*",
        "a|b",
        "[x]",
        "-5",
    ],
]
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}


def random_graph(rng, names=None):
    nodes = rng.choice([2, 3, 3, 4, 5, 8, 13])
    graph = nx.random_labeled_tree(nodes, seed=rng)
    graph.add_edges_from(rng.sample(range(nodes), 2) for _ in range(rng.randrange(nodes)))
    whole = rng.random() < 0.3
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.randint(1, 9) if whole else round(rng.uniform(0.1, 50), 2)
    pool = names or rng.choice([ODD_NAMES, range(14), range(100, 999), [f"n{i}" for i in range(14)]])
    chosen = pool[:nodes] if names else rng.sample(pool, nodes)
    return nx.relabel_nodes(graph, dict(enumerate(map(str, chosen))))


def delimited(rng, rows, title):
    """Rows as a spreadsheet might save them, and the options that spell out how."""
    delimiter, decimal = rng.choice(list(DELIMITERS)), rng.choice(["point", "point", "comma"])
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=DELIMITERS[delimiter], quoting=quoting, lineterminator="\n")
    if title:
        text.write(rng.choice(["", "", "Network\n", "# a comment, with a comma\n", "Survey-2020\n\n"]))
    for row in rows:
        writer.writerow(
            str(c).replace(".", ",") if decimal == "comma" and isinstance(c, float) else c for c in row
        )
        text.write(rng.choice(["", "", "", "", "\n", DELIMITERS[delimiter] * 2 + "\n"]))
    return text.getvalue(), {"delimiter": delimiter, "decimal": decimal}


def edge_table(rng):
    graph = random_graph(rng)
    rows = [[*rng.sample([u, v], 2), w] for u, v, w in graph.edges(data="weight")]
    rng.shuffle(rows)
    header = rng.choice([None, None, "Source Target Weight", "FROM TO WEIGHT", "node_1 node_2 value"])
    if header:
        order = rng.sample(range(3), 3)
        rows = [[row[i] for i in order] for row in [header.split(), *rows]]
    text, settled = delimited(rng, rows, title=True)
    comments = {} if text.startswith("# a") else {"comments": False}
    return graph, text, {**settled, **comments, "header": bool(header), "format": "edgelist"}


def matrix_table(rng):
    top, left = rng.random() < 0.6, rng.random() < 0.6
    graph = random_graph(rng, None if top and left else [f"n{i}" if top or left else i for i in range(14)])
    names = list(graph)
    rows = [[u] * left + [graph[u].get(v, {"weight": 0})["weight"] for v in names] for u in names]
    corner = [rng.choice(["", "name"])] * left
    text, settled = delimited(rng, [corner + names] * top + rows, title=False)
    return graph, text, {**settled, "header": top, "format": "matrix", "comments": False}


def by_networkx(generate, names=None):
    def write(rng):
        graph = random_graph(rng, names)
        return graph, "\n".join(generate(graph)), {}

    return write


def matrix_market(rng):
    graph = random_graph(rng, range(1, 15))
    matrix, stream = nx.to_scipy_sparse_array(graph), io.BytesIO()
    scipy.io.mmwrite(
        stream, rng.choice([matrix, matrix.toarray()]), symmetry=rng.choice(["general", "symmetric"])
    )
    return graph, rng.choice([str, str.upper, str.lower])(stream.getvalue().decode()), {}


def parquet(rng):
    graph = random_graph(rng)
    frame = nx.to_pandas_edgelist(graph).sample(frac=1, random_state=1)
    return graph, frame.astype({"source": rng.choice(["category", str])}).to_parquet(), {}


def arrays(rng):
    graph = random_graph(rng, range(14))
    matrix, stream = nx.to_scipy_sparse_array(graph), io.BytesIO()
    dense, sparse = (
        matrix.toarray(rng.choice("CF")),
        matrix.asformat(rng.choice(["csr", "csc", "coo", "dia", "bsr"])),
    )
    either, packed = rng.choice([dense, scipy.sparse.csc_matrix(matrix)]), rng.random() < 0.3
    rng.choice(
        [
            lambda: np.save(stream, dense.astype(rng.choice(["<f8", ">f8"]))),
            lambda: (np.savez_compressed if packed else np.savez)(stream, ids=np.arange(5), adjacency=dense),
            lambda: scipy.sparse.save_npz(stream, sparse, packed),
            lambda: scipy.io.savemat(stream, {"A": either, "n": 3, "note": "text"}, do_compression=packed),
            lambda: scipy.io.savemat(stream, {"Problem": {"name": "x", "A": either}}, do_compression=packed),
        ]
    )()
    return graph, stream.getvalue(), {}


def matlab_4(rng):
    graph, stream = random_graph(rng, range(14)), io.BytesIO()
    matrix = scipy.sparse.csc_matrix(nx.to_scipy_sparse_array(graph))
    scipy.io.savemat(stream, {"A": rng.choice([matrix, matrix.toarray()])}, format="4")
    return graph, stream.getvalue(), {}


def excel(rng):
    graph, stream = random_graph(rng, [name for name in ODD_NAMES if name[0] not in "=#%"]), io.BytesIO()
    frame = rng.choice([nx.to_pandas_edgelist, nx.to_pandas_adjacency])(graph)
    frame.to_excel(stream, startrow=rng.randrange(3), startcol=rng.randrange(2), engine="openpyxl")
    return graph, stream.getvalue(), {}


def node_link(rng):
    graph = random_graph(rng)
    data = rng.choice(
        [nx.cytoscape_data, lambda g: nx.node_link_data(g, edges=rng.choice(["links", "edges"]))]
    )
    return graph, json.dumps(data(graph), indent=rng.choice([None, 1])), {}


def metis(rng):
    graph = random_graph(rng, range(1, 15))
    rows = [
        " ".join(f"{v} {data['weight']}" for v, data in graph[str(u + 1)].items()) for u in range(len(graph))
    ]
    return graph, "\n".join(["% a note", f"{len(graph)} {graph.size()} 001", *rows]), {}


def matpower(rng):
    graph = random_graph(rng, range(1, 15))
    buses = "".join(f"\t{u}\t1\t0;\n" for u in graph)
    lines = "".join(
        f"\t{u}\t{v}\t0\t{w}\t0 0 0 0 0 0 1; % a line\n" for u, v, w in graph.edges(data="weight")
    )
    return (
        graph,
        f"function mpc = c\nmpc.bus = [\n{buses}];\nmpc.branch = [\n{lines}];\n",
        {"weight_column": "x"},
    )


def adjacency_list(rng):
    graph = random_graph(rng, rng.choice([range(14), [f"n{i}" for i in range(14)]]))
    nx.set_edge_attributes(graph, 1, "weight")
    rows = nx.generate_adjlist(rng.choice([graph, graph.to_directed()]), rng.choice(" ,\t"))
    return graph, "\n".join(["#script", "# GMT Mon Jan  1", "# ", *rows]), {"parallel_edges": "sum"}


def coordinates(rng):
    points = {f"s{i}": (round(i + rng.random(), 2), round(rng.random(), 2)) for i in range(rng.randint(2, 9))}
    graph = nx.random_geometric_graph(points, 2.3, pos=points)
    nx.set_edge_attributes(graph, 1, "weight")
    frame = pd.DataFrame(points, ["x", "y"]).T
    return graph, frame.to_csv(sep=rng.choice(",;\t"), index_label="id"), {"radius": 2.3, "weights": None}


WRITERS = {
    "edge table": edge_table,
    "matrix table": matrix_table,
    "networkx edge list": by_networkx(nx.generate_edgelist, range(14)),
    "graphml": by_networkx(nx.generate_graphml),
    "gexf": by_networkx(nx.generate_gexf),
    "gml": by_networkx(nx.generate_gml),
    "pajek": by_networkx(nx.generate_pajek, [name for name in ODD_NAMES if '"' not in name]),
    "matrix market": matrix_market,
    "parquet": parquet,
    "arrays": arrays,
    "matlab 4": matlab_4,
    "excel": excel,
    "json": node_link,
    "metis": metis,
    "matpower": matpower,
    "adjacency list": adjacency_list,
    "coordinates": coordinates,
}


def saved(rng, content):
    if isinstance(content, str):
        text = content.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
        content = text.encode("utf-8" if encoding == "cp1252" and max(text) > "ÿ" else encoding)
    return rng.choice(
        [bytes, bytes, bytes, gzip.compress, bz2.compress, lambda b: lzma.compress(b, preset=0)]
    )(content)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_graph_is_read_back_the_same_or_a_flag_is_asked_for(read, kind):
    rounds, asked = ROUNDS * (5 if "table" in kind else 1), 0
    for seed in range(rounds):
        rng = random.Random(seed)
        graph, content, settled = WRITERS[kind](rng)
        data = saved(rng, content)
        if kind in ("matpower", "adjacency list", "coordinates"):  # they have no column called weight
            expected = {frozenset((u, v)): w for u, v, w in graph.edges(data="weight")}
            assert read(data, **{"weights": "conductance"} | settled).edges == expected, content
            continue
        try:
            edges, refusal = read(data, weights="conductance").edges, "--"
        except InputError as error:
            edges, refusal, asked = (
                read(data, weights="conductance", **settled).edges,
                str(error),
                asked + 1,
            )
        assert "--" in refusal, content
        assert edges == {frozenset((u, v)): w for u, v, w in graph.edges(data="weight")}, content
    assert asked <= rounds / 10


@pytest.mark.parametrize("kind", WRITERS)
def test_damaged_files_give_a_network_or_an_input_error(read, kind):
    refused = 0
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        _, content, settled = WRITERS[kind](rng)
        options = rng.choice([{}, {"weights": "resistance"}, settled])
        data = bytearray(content.encode() if isinstance(content, str) else content)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(data) + 1)
            insert = rng.choice(
                [b"", b'"', b"\n", b",", b" ", b"-", b"]", b"<", b"#", b"9" * 30, rng.randbytes(2)]
            )
            data[start : start + rng.choice([0, 1, 5, 10**6, *[len(insert)] * 3])] = insert
        try:
            assert read(bytes(data), **options).edges
        except InputError:
            refused += 1
    assert refused > 0


@pytest.mark.parametrize("kind", ["graphml", "gexf", "gml", "parquet", "json", "excel"])
def test_a_file_with_a_closing_mark_is_refused_wherever_it_is_cut(read, kind):
    content = WRITERS[kind](random.Random(1))[1]
    for end in range(0, len(content) - 1, len(content) // 40):
        with pytest.raises(InputError):
            read(content[:end], f"network.{kind}")


def test_pandas_writes_edge_lists_and_matrices_with_its_index(read):
    graph = nx.relabel_nodes(nx.path_graph(5), str)
    for frame in (
        nx.to_pandas_edgelist(graph),
        nx.to_pandas_adjacency(graph),
        pd.DataFrame(list(graph.edges)),
    ):
        assert read(frame.to_csv()).pairs == "0-1 1-2 2-3 3-4"
