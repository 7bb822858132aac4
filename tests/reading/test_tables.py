"""Edge lists and adjacency matrices as text."""

import pytest

from noisy_consensus.support.errors import InputError

CONDUCTANCE = {"weights": "conductance"}


@pytest.mark.parametrize(
    ("text", "pairs", "notice"),
    [
        ("0 1\n1 2\n", "0-1 1-2", ""),
        ("1\t2\n2   3 # the last\n", "1-2 2-3", ""),
        ("a, b\nb, c\n", "a-b b-c", ""),
        ("'a a' 'b'\n'b' 'c'\n", "a a-b b-c", ""),
        ("New York,Los Angeles\nNew York,San Jose\n", "Los Angeles-New York New York-San Jose", ""),
        ('source,target\n"a\nz",b\nb,c\n', "a\nz-b b-c", ""),
        ("sep=;\n;Source;Target;\n;a;b;\n;;;\n;b;c;\n", "a-b b-c", ""),
        ("source,target\na,b\nsource,target\nb,c\n", "a-b b-c", ""),
        ("# id source target\n7 a b\n8 b c\n", "a-b b-c", ""),
        ("Roads, by county\n\nfrom,to\na,b\nb,c\n", "a-b b-c", "skipped the title"),
        ("My little network\n1 2\n2 3\n", "1-2 2-3", "skipped the title"),
        ("parent,child\n1,2\n2,3\n", "1-2 2-3", "--no-header"),
        ("1.000000e+00 2.000000e+00\n2.000000e+00 1.000000e+01\n", "1-2 10-2", ""),
        ("1.1 1.10\n2 1.10\n", "1.1-1.10 1.10-2", ""),
        ("1 2\n2 3\n3 4\nTotal 3\n", "1-2 2-3 3-4 3-Total", 'line 4: "Total"'),
        ("0,1\n1,2\n1,3\n1,4\n1,5\n", "0-1 1-2 1-3 1-4 1-5", "--header"),
        ("1 100000\n1e+05 2\n", "1-100000 100000-2", ""),
        ("a Zoe\u0308\nZo\xeb b\n", "Zo\xeb-a Zo\xeb-b", ""),
        (",source,target,c\nsource,0,1,0\ntarget,1,0,1\nc,0,1,0\n", "c-target source-target", ""),
        (",A,B\na,0,1\nb,1,0\n", "a-b", ""),
        ('"to" "from"\n"a, x" "b"\n"a, x" "c"\n', "a, x-b a, x-c", ""),
        ("a|b|0,5\n", "a-b", "ignored"),
        ("007 7\n7 8\n", "007-7 7-8", "taken as two nodes"),
        ("Ann Bob\nBob ann\n", "Ann-Bob Bob-ann", "taken as two nodes"),
        ("NA EU\nEU AS\n", "AS-EU EU-NA", "missing value"),
        ("a,#b\n#b,c\n", "#b-a #b-c", ""),
        ("1 2\n#1 3\n2 3\n", "1-2 2-3", "commented out"),
        ("# Directed graph\n1 2\n2 3\n", "1-2 2-3", "says that it is directed"),
        ("# Undirected graph\n# Nodes: 3 Edges: 2\n1 2\n2 3\n", "1-2 2-3", ""),
        ("Source,Target,Type\na,b,Directed\n", "a-b", "says that it is directed"),
        ("% bip unweighted\n% 2 1 2\n1 1\n1 2\n", "left 1-right 1 left 1-right 2", "bipartite"),
        ("% sym posweighted\n1 2 1 99\n2 3 1 99\n3 4 1 99\n4 5 1 99\n", "1-2 2-3 3-4 4-5", "ignored"),
        ("a b {}\nb c {}\n", "a-b b-c", ""),
        ("a b\nb a\nb c\n", "a-b b-c", "1 repeated edge"),
        ("a b\nb b\n", "a-b", "1 self-loop"),
        ("a b 2\nb c -1\n", "a-b b-c", "are ignored"),
        ("0 1 0\n1 0 1\n0 1 0\n", "0-1 1-2", "--format edgelist"),
        (",c,a,b\na,,,1\nb,1,1,\nc,,,1\n", "a-b b-c", ""),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', "a-b b-c", ""),
        ("0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "0-1 1-2 2-3", ""),
    ],
)
def test_a_table_gives_its_edges_and_says_what_was_assumed(read, text, pairs, notice):
    reading = read(text)
    assert reading.pairs == pairs
    assert notice in reading.notices if notice else not reading.notices


@pytest.mark.parametrize(
    ("text", "message", "options", "pairs"),
    [
        ("1 2 3\n2 3 1\n3 1 2\n", "--format", {"format": "edgelist"}, "1-2 1-3 2-3"),
        ("3 2\n1 2\n2 3\n", "line 1.*--header", {"header": True}, "1-2 2-3"),
        ("source target\nsource a\n", "line 1.*--no-header", {"header": False}, "a-source source-target"),
        ("Figure 1\n1 2\n2 3\n", "line 1.*--header", {"header": True}, "1-2 2-3"),
        ("boss,aide\na,b\nb,c\n", "--header", {"header": True}, "a-b b-c"),
        ("a b\n#c b\n", "line 2.*--no-comments", {"comments": False}, "#c-b a-b"),
        ("a,x b,x\nb,x c,x\n", "--delimiter", {"delimiter": "space"}, "a,x-b,x b,x-c,x"),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "DIMACS", {"source_column": "2", "target_column": "3"}, "1-2 2-3"),
        ("a pp b\nb pp c\n", "--source-column", {"source_column": "1", "target_column": "3"}, "a-b b-c"),
        ("line,p,q\nl1,a,b\n", "--source-column", {"source_column": "P", "target_column": "q"}, "a-b"),
        ("0 1 0\n0 0 1\n0 0 0\n", "line 1.*--symmetrize", {"symmetrize": True}, "0-1 1-2"),
        (",V1,V2\n1,0,1\n2,1,0\n", "--format matrix", {"format": "matrix"}, "1-2"),
        ("a b\nb c\nd e\n", "sizes 3, 2.*--largest-component", {"largest_component": True}, "a-b b-c"),
        ("# Nodes: 3 Edges: 1\n1 2\n", "sizes 2, 1", {"largest_component": True}, "1-2"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_flag_that_settles_it(read, text, message, options, pairs):
    with pytest.raises(InputError, match=message):
        read(text)
    assert read(text, **options).pairs == pairs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "empty"),
        ("source,target\n", "no edge"),
        ("node,activation\n1,0.9\n2,0.9\n3,0.9\n", "line 1.*not a network"),
        ("0,NA,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n", 'line 1: entry "NA"'),
        ("a a\n", "at least two nodes"),
        ("1 2\n2 3\n3", "line 3.*cut short"),
        ("source,target\na,b\n,c\n", "line 3.*missing"),
        ("1 2\n2 3\n3 NA\n", "line 3.*missing value"),
        ('source,target\na,b\nb,"c\nc,d\n', "line 3.*never closed"),
        ("source,target,weight\na,b,0,5\n", "line 2.*4 cells"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", "line 1.*declares"),
        ("% sym unweighted\n% 5 3 3\n1 2\n2 3\n", "line 2.*declares"),
        ("1 2 3\n2 4\n3 4\n", "neighbour"),
        ("a,1,2\nb,2,\n", "adjacency matrix or a list of 2 edges"),
        ("Dear all, here are the minutes.\nWe met on Monday at noon.\nBest wishes to all of you\n", "--"),
        ("0,1,0,0,1\n1,0,1,0,0\n0,1,0,1,0\n0,0,1,0,1\n", "square"),
        ("0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1", "line 4.*cut short"),
        ("1,-1,0,0\n-1,2,-1,0\n0,-1,2,-1\n0,0,-1,1\n", "line 1.*Laplacian"),
        (",a,b,c\na,0,1,1\nb,1,0,n/a\nc,1,1,0\n", 'line 3: entry "n/a" is not a number'),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "options", "weights"),
    [
        ("a b 0,5\nb c 2\n", CONDUCTANCE, [0.5, 2]),
        ("a;b;1,250\nb;c;2\n", CONDUCTANCE, [1.25, 2]),
        ("a;b;1.250,5\nb;c;2\n", CONDUCTANCE, [1250.5, 2]),
        ('a,b,"1,250.5"\nb,c,2\n', CONDUCTANCE, [1250.5, 2]),
        ("a\tb\t1,250\nb\tc\t2\n", {**CONDUCTANCE, "decimal": "point"}, [1250, 2]),
        ("a b {'weight': np.float64(2.0), 'c': 'x y'}\nb c {'weight': 3}\n", CONDUCTANCE, [2, 3]),
        ("a b 2\nb c 4\n", {"weights": "resistance"}, [0.5, 0.25]),
        ("a b 2\nb a 2\nb c 4\n", CONDUCTANCE, [2, 4]),
        ("a b 2\nb a 3\nb c 4\n", {**CONDUCTANCE, "parallel_edges": "sum"}, [5, 4]),
        ("a b 2\na b 4\nb c 4\n", {"weights": "resistance", "parallel_edges": "sum"}, [0.75, 0.25]),
        ("a b\na b\nb c\n", {**CONDUCTANCE, "parallel_edges": "sum"}, [2, 1]),
        ("a b 2\nb c 3\na c 0\n", CONDUCTANCE, [2, 3]),
        ("0,2,0\n2,0,3\n0,3,0\n", {**CONDUCTANCE, "parallel_edges": "sum"}, [2, 3]),
        ("from,to,x,y\na,b,2,3\n", {**CONDUCTANCE, "weight_column": "4"}, [3]),
        ("a b 2\nb a 3\n", {"weights": "ignore"}, [1]),
    ],
)
def test_weights_become_conductances(read, text, options, weights):
    assert read(text, **options).weights == weights


@pytest.mark.parametrize(
    ("text", "weights", "message"),
    [
        ("a b 1\nb c -2\n", "conductance", "line 2: weight -2 is negative"),
        ("a b 1\nb c inf\n", "conductance", 'line 2: weight "inf" is not finite'),
        ("a b 1\nb c n/a\n", "conductance", 'line 2: weight "n/a" is not a number'),
        ("a,b,1\nb,c,\n", "conductance", "line 2: the weight is missing"),
        ("a b 1\nb c 0\n", "resistance", "line 2.*infinite conductance"),
        ("a b 1e308\nb c 1e308\n", "conductance", "overflow"),
        ("a b\nb c\n", "conductance", "no weights"),
        ("a\tb\t1,250\nb\tc\t2\n", "conductance", "line 1.*--decimal"),
        ("a;b;1.250\nb;c;2\n", "conductance", "line 1.*--decimal"),
        ("source,target,resistance\na,b,2\n", "conductance", "--weights resistance"),
        ("source,target,year\na,b,1999\n", "conductance", "--weight-column"),
    ],
)
def test_unusable_weights_are_refused(read, text, weights, message):
    with pytest.raises(InputError, match=message):
        read(text, weights=weights)


def test_ignoring_weights_on_request_gives_no_notice(read):
    assert read("a b 2\nb c 3\n", weights="ignore").notices == ""
