"""The stored reference values are those that their generator gives, and it stands apart from the package."""

import ast

import networkx as nx
import pytest

from cases import ROOT, reference
from data import generate


@pytest.mark.parametrize("name", generate.TABLES)
def test_the_generator_gives_the_stored_table(name):
    header, *rows = generate.TABLES[name]()
    for row, stored in zip(rows, reference(name), strict=True):
        label, *numbers = stored.values()
        assert (tuple(stored), label) == (header, row[0])
        # Another processor may round the last printed digit the other way.
        assert [float(cell) for cell in row[1:]] == pytest.approx([float(cell) for cell in numbers], rel=1e-8)


def test_the_generators_four_routes_agree_where_they_overlap():
    torus, complete = nx.grid_2d_graph(5, 5, periodic=True), nx.complete_graph(4)
    assert generate.torus(5, 0.6) == pytest.approx(generate.without_memory(torus, 0.6)[0], rel=1e-10)
    for rho in (0.7, 0):
        by_patterns = generate.with_memory(complete, 0.6, rho)
        assert generate.complete_with_memory(4, 0.6, rho) == pytest.approx(by_patterns, rel=1e-10)
    assert generate.without_memory(complete, 0.6)[0] == pytest.approx(by_patterns, rel=1e-10)


def test_the_generator_imports_nothing_from_the_package():
    tree = ast.parse((ROOT / "tests/data/generate.py").read_text(encoding="utf-8"))
    imports = [ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert [line for line in imports if "noisy_consensus" in line] == []
