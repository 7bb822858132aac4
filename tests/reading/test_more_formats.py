"""Arrays, power cases, workbooks, JSON, lists of neighbours, and standard input."""

import io
import json
import struct
import sys
import uuid
import zipfile
import zlib
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from scipy import sparse

from noisy_consensus.graphs.network import Network
from noisy_consensus.reading import limits
from noisy_consensus.reading.node_table import read_node_table
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support import ram
from noisy_consensus.support.errors import InputError

PATH = np.array([[0, 2, 0], [2, 0, 4], [0, 4, 0]])
BUSES = [[1, 3], [2, 1], [5, 1], [7, 4]]
BRANCHES = [
    [u, v, 0, x, *[0] * 6, on] for u, v, x, on in [(1, 2, 2, 1), (2, 5, 4, 1), (1, 5, 1, 0), (5, 7, 1, 1)]
]
CASE = "function mpc = c\nmpc.bus = {};\n%{{\nmpc.bus = [9 1];\n%}}\nmpc.branch = {};\n".format(
    *(str(table).replace("], [", ";").replace("[[", "[").replace("]]", "]") for table in (BUSES, BRANCHES))
)


def saved(save, *arguments, **keywords):
    stream = io.BytesIO()
    save(stream, *arguments, **keywords)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


@pytest.mark.parametrize(
    "content",
    [saved(np.savez, A=PATH, B=np.ones((2, 2))), saved(scipy.io.savemat, {"A": PATH, "B": np.ones((2, 2))})],
    ids=["npz", "mat"],
)
def test_one_of_several_matrices_is_named(read, content):
    with pytest.raises(InputError, match='--variable with one of "A", "B"'):
        read(content)
    assert read(content, variable="A", weights="conductance").weights == [2, 4]


@pytest.mark.parametrize("save", [lambda stream, arrays: np.savez(stream, **arrays), scipy.io.savemat])
@pytest.mark.parametrize("other", [np.array([PATH, np.ones(2)], dtype=object), np.ones((9, 2))])
def test_the_only_square_matrix_gets_a_notice_if_another_variable_may_be_the_network(read, save, other):
    assert 'left "net: ' in read(saved(save, {"net": other, "gain": PATH})).notices
    assert "took" not in read(saved(save, {"xy": np.ones((3, 2)), "A": PATH})).notices


def test_a_field_or_a_power_case_is_named_by_its_own_name(read):
    content = saved(scipy.io.savemat, {"Problem": {"A": PATH, "Zeros": np.ones((2, 2))}})
    assert read(content, variable="A").pairs == "0-1 1-2"
    cases = {"old": {"bus": BUSES[:2], "branch": BRANCHES[:1]}, "new": {"bus": BUSES, "branch": BRANCHES}}
    content = saved(scipy.io.savemat, cases)
    with pytest.raises(InputError, match=r'--variable with one of "old\.branch", "new\.branch"'):
        read(content)
    assert [read(content, variable=name).pairs for name in ("old.branch", "new")] == ["1-2", "1-2 2-5"]


def test_an_array_that_python_2_saved_is_read(read):
    assert read(saved(np.save, PATH).replace(b"(3, 3), }  ", b"(3L, 3L), }")).pairs == "0-1 1-2"


def test_a_logical_sparse_matrix_is_read(read):
    assert read(saved(scipy.io.savemat, {"A": sparse.csc_matrix(PATH > 0)})).pairs == "0-1 1-2"


@pytest.mark.parametrize(
    "content", [CASE, saved(scipy.io.savemat, {"mpc": {"bus": BUSES, "branch": BRANCHES}})], ids=["m", "mat"]
)
def test_a_power_case_has_only_what_is_in_service(read, content):
    reading = read(content, weights="resistance", weight_column="x")
    assert (reading.pairs, reading.weights) == ("1-2 2-5", [0.5, 0.25])
    assert "code" not in reading.notices
    assert read(content, keep_out_of_service=True).pairs == "1-2 1-5 2-5 5-7"


def test_code_in_a_power_case_is_not_run(read):
    reading = read(CASE + "mpc.branch(3, 11) = 1;\n")
    assert reading.pairs == "1-2 2-5"
    assert "line 7: code" in reading.notices


@pytest.mark.parametrize(
    "header",
    [
        "fbus,tbus",
        "F_BUS,T_BUS",
        "Bus from,Bus to",
        "bus0,bus1",
        "Bus1,Bus2",
        "Sending end,Receiving end",
        "From Bus Number,To Bus Number",
    ],
)
def test_the_usual_names_of_a_branchs_ends_are_known(read, header):
    assert read(f"line,{header},kv\n7,1,2,110\n8,2,3,110\n").pairs == "1-2 2-3"


def test_buses_are_known_by_number_since_their_names_may_repeat(read):
    assert read("From Number,From Name,To Number,To Name\n1,Bay,2,Hill\n2,Hill,3,Bay\n").pairs == "1-2 2-3"


def test_rows_copied_from_a_power_case_keep_their_semicolons(read):
    assert read("% fbus tbus x status\n1 2 0.5 1;\n2 3 0.5 1;\n1 3 0.5 0;\n").pairs == "1-2 2-3"


def test_the_numbers_that_pandas_gives_to_a_sheets_columns_get_a_notice(read):
    content = saved(pd.DataFrame([(i, i + 1) for i in range(1, 6)]).to_excel, index=False)
    assert "pandas" in read(content).notices


def test_json_links_may_be_pairs(read):
    assert read('{"nodes": [5, 7, 9], "edges": [[5, 7], [9, 7]]}').pairs == "5-7 7-9"


def test_the_sheet_is_found_by_its_header_or_named(read, write):
    links = [["from", "to", "weight"], ["a", "b", 1.125], ["b", "c", 2]]
    nodes = [["node", "activation"], ["b", 0.5], ["a", "25%"]]
    content = workbook(nodes=nodes, links=links)
    assert read(content, weights="conductance", decimal="comma").weights == [1.125, 2]
    with pytest.warns(UserWarning, match='sheet "nodes"'):
        table = read_node_table(write(content), Network.from_edges(2, [0], [1], names="ab"), ReadOptions())
    assert table.activation.tolist() == [0.25, 0.5]
    content = workbook(old=links[:2], new=links)
    with pytest.raises(InputError, match='--sheet with one of "old", "new"'):
        read(content)
    assert read(content, sheet="new").pairs == "a-b b-c"
    assert 'left out "old"' in read(content, sheet="new").notices


@pytest.mark.parametrize(
    ("document", "pairs"),
    [
        ({"nodes": [{"name": "1"}, {"name": "0"}, {"name": "x"}], "links": [(0, 1), (0, 2)]}, "0-1 1-x"),
        ({"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [(0, 1), (0, 2)]}, "0-1 0-2"),
        ({"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [(0, 1), (0, 2)]}, "a-b a-c"),
        ({"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [([0, 0], [0, 1])]}, "(0, 0)-(0, 1)"),
        ({"links": [("a", "b")]}, "a-b"),
    ],
)
def test_links_give_their_ends_by_id_or_by_place(read, document, pairs):
    links = [{"source": source, "target": target} for source, target in document["links"]]
    assert read(json.dumps(document | {"links": links})).pairs == pairs


@pytest.mark.parametrize(
    ("name", "text", "pairs"),
    [
        ("a.adjlist", "0: 1, 2\n1: 0\n2: 0\n", "0-1 0-2"),
        ("a.adjlist", "New York,Boston,Albany\nBoston\n", "Albany-New York Boston-New York"),
        ("a.txt", "4 4\n2 4\n1 3\n2 4\n1 3\n", "1-2 1-4 2-3 3-4"),
        ("a.graph", "3 2 11 2\n7 7 2 5\n% a note\n8 8 1 5 3 6\n9 9 2 6\n\n", "1-2 2-3"),
        ("a.net", "*Vertices 3\n*Edges\n1: 1 2 [1-3]\n2: 2 3 1 [4-*]\n", "1-2 2-3"),
    ],
)
def test_lists_of_neighbours_are_read(read, name, text, pairs):
    assert read(text, name).pairs == pairs


def test_parquet_ids_may_be_uuids(read):
    first, second = (uuid.UUID(int=number) for number in (1, 2**127))
    ids = [pa.array([node.bytes], pa.binary(16)) for node in (first, second)]
    if hasattr(pa, "uuid"):
        ids[0] = pa.ExtensionArray.from_storage(pa.uuid(), ids[0])
    content = saved(lambda stream: pq.write_table(pa.table(ids, ["source", "target"]), stream))
    assert read(content).pairs == f"{first}-{second}"


def test_a_dash_is_standard_input(read, monkeypatch):
    for content in (
        b"0 1\n1 2\n",
        saved(np.save, PATH),
        pd.DataFrame({"u": [0, 1], "v": [1, 2]}).to_parquet(),
    ):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        assert read(Path("-")).pairs == "0-1 1-2"
    with pytest.raises(InputError, match="standard input: the file is empty"):
        read(Path("-"))


def with_type(code):
    content = bytearray(saved(scipy.io.savemat, {"A": np.eye(3)}))
    content[176:178] = code
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (saved(np.save, np.array([{}])), "a", "pickle"),
        (saved(np.save, PATH).replace(b"(3, 3), }" + b" " * 12, b"(3000000, 3000000), }"), "a", "cut short"),
        (saved(np.save, np.ones((5, 2))), "a", "no square matrix.*5 by 2.*--radius"),
        (saved(sparse.save_npz, sparse.coo_array((10**9, 10**9))), "a", "limit"),
        (
            saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[9], indptr=[0, 1, 1]),
            "a",
            "damaged",
        ),
        (
            saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[1], indptr=[0, 9, 0]),
            "a",
            "damaged",
        ),
        (with_type(b"\x63\x20"), "a", "damaged"),
        (saved(scipy.io.savemat, {"A": PATH * 1j}), "a", "not real"),
        ("999999999999 1\n2\n1 3\n2\n", "a.graph", "limit"),
        ("4 3\n2\n1 3\n2 4\n", "a.graph", "declares 4 nodes and 3 edges"),
        ("3 1\n2\n1\n\n", "a.graph", "sizes 2, 1"),
        (CASE[:-20], "a.m", "lacks one"),
        (workbook(m=[[0, "=1+0"], [1, 0]]), "a", "formula in cell B1"),
        (json.dumps({"directed": True, "links": [{"source": 1, "target": 2}]}), "a", "--symmetrize"),
        (json.dumps({"nodes": ["a", "b"], "links": [{"source": "a", "target": "c"}]}), "a", '"c"'),
        ('{"links": ' + "[" * 10**5, "a", "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_a_faulty_file_is_refused_with_its_cause(read, content, name, message):
    with pytest.raises(InputError, match=message):
        read(content, name)


@pytest.mark.parametrize("member", ["A.npy", "xl/workbook.xml", None])
def test_an_archive_that_expands_too_far_is_refused(read, monkeypatch, member):
    monkeypatch.setattr(limits, "EXPANSION_FROM", 1000)
    stream, packed = io.BytesIO(), zlib.compress(bytes(10**6))
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member or "unused", bytes(10**6))
    matlab = saved(scipy.io.savemat, {}) + struct.pack("=II", 15, len(packed)) + packed
    with pytest.raises(InputError, match="limit"):
        read(stream.getvalue() if member else matlab)


def test_a_small_file_whose_entries_outgrow_memory_is_refused_before_they_are_listed(read, monkeypatch):
    content = saved(np.savez_compressed, A=np.ones((4000, 4000), dtype=bool))
    monkeypatch.setattr(ram, "available", lambda: 10**8)
    monkeypatch.delattr(np, "nonzero")
    with pytest.raises(InputError, match="16,000,000 entries needs about"):
        read(content)
