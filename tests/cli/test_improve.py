import csv
import json
import os
import re
import shlex
import signal
import subprocess
import sys

import networkx as nx
import pytest

from cases import ROOT
from noisy_consensus.cli.main import main

KITE = nx.krackhardt_kite_graph()


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(words, status=0):
        assert main(shlex.split(words)) == status, capsys.readouterr().err
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in words else out

    return command


def write(name, rows):
    with open(name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)


def saved_rows():
    with open("w.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "names",
    [
        ["=A1", "+x", "-y", "@z", "plain"],
        ["007", "7", "1e3", "-4", "2.5"],
        ["a,b", 'say "hi"', "c;d", "two\nlines", "é|ü"],
        ["#a", "%b", "//c", "d e", "NA"],
    ],
)
def test_saved_weights_give_the_same_j_with_any_names_and_the_same_node_table(run, names):
    graph = nx.relabel_nodes(nx.lollipop_graph(3, 2), dict(enumerate(names)))
    nx.write_graphml(graph, "g.graphml")
    write("n.csv", [("node", "activation"), *((name, 0.5 + i / 10) for i, name in enumerate(names))])
    found = run("improve g.graphml --node-table n.csv --only weights --save-weights w.csv --json")
    again = run("index w.csv --node-table n.csv --weights conductance --step 1 --json")
    assert again["exact"] == pytest.approx(found["best_weights_exact"], rel=1e-9)
    assert list(saved_rows()[0]) == ["source", "target", "weight"]
    assert not any(row[end].startswith(("=", "@")) for row in saved_rows() for end in ("source", "target"))


@pytest.mark.parametrize(
    "names",
    [["1", "1.0", "2", "3"], ["=a", "'=a", "b", "c"], ["a", " a", "b", " "], ["source", "target", "x", "y"]],
)
def test_names_that_a_table_would_merge_or_drop_are_saved_as_numbers(run, names):
    nx.write_graphml(nx.path_graph(names), "g.graphml")
    found = run("improve g.graphml --only weights --save-weights w.csv --json")
    again = run("index w.csv --weights conductance --step 1 --json")
    assert (again["nodes"], again["exact"]) == (4, pytest.approx(found["best_weights_exact"], rel=1e-9))


@pytest.mark.parametrize(("column", "given"), [("pdr", "pdr"), ("pdr", "3"), ("weight", "weight")])
def test_the_saved_file_keeps_the_probabilities_and_the_printed_flags_read_it(run, column, given):
    rows = [(i, j, 0.2 + 0.08 * max(i, j), 1e7 * (1 + i)) for i, j in KITE.edges]
    write("g.csv", [("source", "target", column, "ohms"), *rows])
    words = f"improve g.csv --link-probability-column {given} --weights resistance --weight-column ohms"
    flags = re.search("use it with (.*)", run(f"{words} --only weights --save-weights w.csv"))[1]
    best = run(f"{words} --only weights --json")["best_weights_exact"]
    assert run(f"index w.csv {flags} --json")["exact"] == pytest.approx(best, rel=1e-9)
    assert flags.endswith("pdr") == (given == "pdr")


def test_a_link_that_is_of_no_use_stays_in_the_file(run):
    nx.write_edgelist(nx.karate_club_graph(), "g.txt", data=False)
    found = run("improve g.txt --only weights --save-weights w.csv --json")
    again = run("index w.csv --weights conductance --step 1 --json")
    assert (again["edges"], again["exact"]) == (78, pytest.approx(found["best_weights_exact"], rel=1e-9))
    assert min(float(row["weight"]) for row in saved_rows()) < 1e-4


@pytest.mark.parametrize(
    ("graph", "order"),
    [("path:12", ["New links", "Best weights", "Key nodes"]), ("star:16", ["Best weights", "New links"])],
)
def test_the_largest_saving_comes_first_on_one_screen(run, graph, order):
    text = run(f"improve {graph}")
    assert sorted(order, key=text.index) == order
    assert len(text.splitlines()) <= 24


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("complete:4", "every pair of nodes is already joined"),
        ("cycle:6 --step 0.4", "no link lowers J and keeps --step below its limit"),
        ("cycle:6 --activation 1 --gain 0.5", "its p is 1; letting it fall to 0.99 raises J"),
        ("path:5 --noise-variance 0", "J = 0, no change"),
        ("path:5 --gossip", "left out: in this model a node has no probability"),
        ("path:5 --persistence 0.5", "left out: the search needs a model without memory"),
    ],
)
def test_the_summary_says_why_there_is_no_advice(run, words, said):
    assert said in run(f"improve {words}")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("path:5 --only links --save-weights w.csv", "--save-weights needs the weights"),
        ("path:5 --only nodes --plot p.png", "--plot needs the weights"),
        ("path:5 --gossip --save-weights w.csv", "nothing to write"),
        ("path:5 --persistence 0.5 --plot p.png", "nothing to draw"),
        ("path:5 --save-weights w.txt", "must end in .csv"),
        ("path:40 --persistence 0.5", "improve starts from the exact J"),
    ],
)
def test_what_cannot_be_done_is_refused_and_writes_nothing(run, words, message):
    assert message in run(f"improve {words}", status=2)
    assert os.listdir() == []


def test_ctrl_c_prints_and_saves_the_best_weights_so_far(run):
    nx.write_edgelist(nx.karate_club_graph(), "g.txt", data=False)
    endless = "from noisy_consensus.improving import weights as w; w.GAP, w.MAX_SOLVES = -1, 10**9"
    program = [sys.executable, "-c", f"{endless}; from noisy_consensus.cli.main import run; run()"]
    with subprocess.Popen(
        [*program, "improve", "g.txt", "--save-weights", "w.csv", "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": str(ROOT / "scripts")},
    ) as process:
        try:
            shown = b""
            while b"Ctrl-C keeps" not in shown:
                shown += (more := process.stderr.read1())
                assert more, shown
            process.send_signal(signal.SIGINT)
            found = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
    assert (process.returncode, found["interrupted"], found["links"]) == (130, True, None)
    assert found["best_weights_exact"] < found["metropolis_exact"]
    again = run("index w.csv --weights conductance --step 1 --json")
    assert again["exact"] == pytest.approx(found["best_weights_exact"], rel=1e-9)


def test_the_least_j_is_claimed_only_within_its_limit(run):
    """On this star, weights beyond the limit are stable, and halve J."""
    assert "least J of weights that sum to at most 0.999 at each node" in run(
        "improve star:8 --activation 0.3"
    )
    assert "no gain above 0.999 is tried" in run("improve star:8 --activation 0.3")
    assert run("improve star:8 --gain 0.9995 --json")["best_weights_limit"] == 0.9995


@pytest.mark.parametrize("graph", ["cycle:6", "path:6"])
def test_a_step_so_large_that_absences_help_is_called_too_large(run, graph):
    words = f"{graph} --gain 0.999"
    text = run(f"improve {words} --activation 1 --only nodes")
    assert "the step is too large" in text
    node, p, percent = re.search(
        r"(\d+): lowering its p from 1 to (\S+) lowers J by about (\S+)%", text
    ).groups()
    write("n.csv", [("node", "activation"), *((each, p if each == int(node) else 1) for each in range(6))])
    lowered = run(f"index {words} --node-table n.csv --json")["exact"]
    saved = 1 - lowered / run(f"index {words} --activation 1 --json")["exact"]
    assert 100 * saved == pytest.approx(float(percent), rel=0.1)


@pytest.mark.parametrize("words", ["cycle:6 --activation 1", "path:6 --activation 1", "star:6"])
@pytest.mark.parametrize("gain", [0.5, 0.99])
def test_the_step_is_too_large_exactly_if_tune_finds_a_smaller_one(run, words, gain):
    too_large = run(f"improve {words} --gain {gain} --only nodes --json")["step_too_large"]
    assert too_large == (run(f"tune {words} --json")["gain"] < gain)
    assert too_large == ("the step is too large" in run(f"improve {words} --gain {gain} --only nodes"))


@pytest.mark.parametrize(
    ("graph", "line"),
    [
        ("path:30", "node 16 matters as much as node 13"),
        ("cycle:5", "nodes 3 and 4 matter as much as node 2"),
        ("cycle:9", "nodes 3, 4 and 4 others matter as much as node 2"),
    ],
)
def test_nodes_that_tie_with_one_that_is_shown_are_named(run, graph, line):
    assert line in run(f"improve {graph} --only nodes")
