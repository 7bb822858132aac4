"""The formats that have a grammar, files that are no network, and the limits."""

import gzip
import tracemalloc

import pandas as pd
import pytest

from noisy_consensus.reading import limits
from noisy_consensus.reading.text import decode
from noisy_consensus.support.errors import InputError, Notice

NODES = '<node id="a"/><node id="b"/><node id="c"/>'
LINKS = '<edge source="a" target="b"/><edge source="b" target="c"/>'
GML_NODES = "node [ id 1 ] node [ id 2 ]"
BANNER = "%%MatrixMarket matrix coordinate"


def graphml(content, keys="", direction="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{direction}">\n{content}</graph></graphml>'


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        (
            graphml(LINKS + NODES, '<key id="w" for="edge" attr.name="weight"><default>3</default></key>'),
            [3, 3],
        ),
        (
            f'<gexf><graph><nodes>{NODES}</nodes><edges><edge source="a" target="b" weight="2"/>'
            '<edge source="b" target="c"/></edges></graph></gexf>',
            [2, 1],
        ),
        (
            f'Creator "x"\nGRAPH [ {GML_NODES} # note\nEdge [ Source 1 Target 2 value 4 graphics [ w 9 ] ] ]',
            [4],
        ),
        ("% note\n*Network x\n*Vertices 3\n*Arcs\n*Edges\n1 2 5 c Blue\n2 3\n", [5, 1]),
        ("*vertices 2\n*matrix\n0 3\n3 0\n*Vector v\n*Vertices 2\n1\n2\n", [3]),
        (f"{BANNER} real general\n2 2 3\n1 2 1.5D0\n2 1 1.5\n1 1 0\n", [1.5]),
    ],
)
def test_weights_and_their_defaults_follow_the_format(read, text, weights):
    assert read(text, weights="conductance").weights == weights


def test_pajek_vertices_that_share_a_label_stay_apart(read):
    assert read('*Vertices 3\n1 "x"\n2 "y"\n3 "x"\n*Edgeslist\n2 1 3\n').pairs == "1-2 2-3"


@pytest.mark.parametrize(
    "text",
    [
        graphml(NODES + LINKS, direction="directed"),
        graphml(NODES + LINKS.replace("/>", ' directed="true"/>')),
        f'<gexf><graph defaultedgetype="directed"><nodes>{NODES}</nodes>'
        f"<edges>{LINKS}</edges></graph></gexf>",
        f"graph [ directed 1 {GML_NODES} node [ id 3 ] "
        "edge [ source 1 target 2 ] edge [ source 3 target 2 ] ]",
        "*Vertices 3\n*Arcs\n1 2\n2 1\n2 3\n",
        f"{BANNER} pattern general\n3 3 2\n1 2\n2 3\n",
    ],
)
def test_declared_direction_needs_symmetrize(read, text):
    with pytest.raises(InputError, match=r"line \d.*--symmetrize"):
        read(text)
    assert len(read(text, symmetrize=True).edges) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (bytes(range(256)), "binary"),
        (b"PK\x03\x04", "spreadsheet"),
        (gzip.compress(b"1 2\n2 3\n", mtime=0)[:-5], "truncated"),
        ('{"nodes": [], "adjacency": []}', "node-link JSON"),
        ("digraph g {\na -> b\n}", "DOT"),
        ("<!DOCTYPE html>\n<html></html>", "web page"),
        ('<!DOCTYPE g [<!ENTITY e "a">]>' + graphml(NODES + LINKS), "entities"),
        ('<!DOCTYPE g [<!ENTITY e SYSTEM "other.txt">]>' + graphml("&e;"), "entities"),
        (graphml("<x>" * 200), "limit of 100"),
        ("graph [ " + "x [ " * 200, "limit of 100"),
        (graphml(NODES + '<edge source="a" target="z"/>'), 'line 2.*"z"'),
        (graphml(NODES + NODES), "line 2: two nodes"),
        (graphml(NODES + "<hyperedge/>"), "hyperedge"),
        (graphml('<node id="a"><graph/></node>'), "nested"),
        (graphml(NODES + '<edge source="a" target="b"/>'), "sizes 2, 1"),
        (f"graph [\n{GML_NODES}\nedge [ source 1 ] ]", "line 3.*target"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3.*outside"),
        ('*Vertices 2\n1 "a"\n', "cut short"),
        ("*Vertices 999999999999\n*Edges\n1 2\n", "limit"),
        (f"{BANNER} pattern symmetric\n3 3 3\n2 1\n3 2\n", "line 2: declares 3 entries"),
        (f"{BANNER} pattern symmetric\n3 3 2\n1 0\n2 1\n", "line 3.*outside"),
        (f"{BANNER} pattern general\n3 4 1\n2 1\n", "square"),
        (f"{BANNER} complex hermitian\n2 2 1\n2 1 1 1\n", "line 1.*real"),
    ],
    ids=lambda value: value if len(value) < 30 and isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_path_that_is_no_file_is_refused(read, tmp_path):
    for path, message in ((tmp_path / "absent.csv", "no such file"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=message):
            read(path)


@pytest.mark.parametrize(
    "text", ["*Vertices {0}\n*Edges\n1 2\n", BANNER + " pattern symmetric\n{0} {0} 1\n2 1\n"]
)
def test_a_declared_size_is_not_allocated(read, text):
    read(text.format(2))  # imports
    tracemalloc.start()
    try:
        pairs = read(text.format(limits.NODES), largest_component=True).pairs
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert pairs == "1-2"
    assert peak < 2 * limits.NODES


@pytest.mark.parametrize(("limit", "pack"), [("BYTES", bytes), ("BYTES", gzip.compress), ("EDGES", bytes)])
def test_input_beyond_a_limit_is_refused(read, monkeypatch, limit, pack):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match="limit"):
        read(pack(b"1 2\n" * 101))


def test_parquet_ids_stored_as_floats_are_the_same_nodes(read):
    frame = pd.DataFrame({"source": [1, 12345678901], "target": [12345678901.0, 3.0]})
    assert read(frame.to_parquet()).pairs == "1-12345678901 12345678901-3"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le"])
def test_unicode_is_decoded_with_any_line_ending(encoding):
    assert decode("gain: é\r\nb\rc\n".encode(encoding), "config.yaml") == "gain: é\nb\nc\n"


def test_a_code_page_is_assumed_with_a_notice_unless_it_is_given():
    with pytest.warns(Notice, match="line 2.*--encoding"):
        assert decode("é\n".encode() + "é €".encode("cp1252"), "f") == "é\né €"
    assert decode("Київ".encode("cp1251"), "f", "cp1251") == "Київ"
    with pytest.raises(InputError, match="--encoding"):
        decode(b"a", "f", "no-such-encoding")
