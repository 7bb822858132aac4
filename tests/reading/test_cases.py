"""Small files of the kinds that break other readers; EXPECTED.tsv cites the report of each."""

import argparse
import csv
import shlex
from pathlib import Path

import pytest

import noisy_consensus as nc
from noisy_consensus.reading.load import load_network, read_graph
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import add_flags

CASES = Path(__file__).parent / "cases"
ROWS = list(csv.DictReader((CASES / "EXPECTED.tsv").read_text().splitlines(), delimiter="\t"))

pytestmark = pytest.mark.filterwarnings("ignore::noisy_consensus.Notice")


def keywords(flags):
    parser = argparse.ArgumentParser()
    add_flags(parser, ReadOptions)
    return vars(parser.parse_args(shlex.split(flags)))


@pytest.mark.parametrize(
    "row", [row for row in ROWS if row["exact"] != "refuse"], ids=lambda row: row["file"]
)
def test_a_case_has_its_size_and_index(row):
    options = keywords(row["options"])
    network = load_network(CASES / row["file"], ReadOptions(**options))
    assert (network.nodes, network.edges) == (int(row["nodes"]), int(row["edges"]))
    result = nc.noise_index(read_graph(CASES / row["file"], **options))
    assert result.exact == pytest.approx(float(row["exact"]), rel=1e-8)


@pytest.mark.parametrize(
    "row", [row for row in ROWS if row["exact"] == "refuse"], ids=lambda row: row["file"]
)
def test_a_case_is_refused(row):
    with pytest.raises(InputError, match=row["file"]):
        read_graph(CASES / row["file"], **keywords(row["options"]))


def test_flags_become_options():
    assert ReadOptions(**keywords("")) == ReadOptions()
    given = ReadOptions(**keywords("--no-header --delimiter ';' --weights Resistance --symmetrize"))
    assert given == ReadOptions(header=False, delimiter="semicolon", weights="resistance", symmetrize=True)


@pytest.mark.parametrize(
    "options",
    [{"weights": "weight"}, {"weights": True}, {"symmetrize": "no"}, {"source_column": "a"}, {"encoding": 8}],
)
def test_unusable_options_are_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options)).replace("_", "-")):
        ReadOptions(**options)
