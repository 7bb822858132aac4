import ast
import pkgutil
import re

import pytest

from cases import ROOT
from noisy_consensus.engine import methods
from noisy_consensus.models import catalogue

PACKAGE = ROOT / "scripts/noisy_consensus"


@pytest.mark.parametrize("method", methods.METHODS, ids=lambda method: method.name)
def test_each_method_names_a_function(method):
    assert callable(pkgutil.resolve_name(method.runner))


def test_the_docs_table_of_what_combines_with_what_is_that_of_the_code():
    section = (ROOT / "docs/reference/models.md").read_text().split("## Methods")[1].split("\n## ")[0]
    head, _, *rows = [
        [cell.strip(" `") for cell in line.strip("|").split("|")]
        for line in re.findall(r"(?m)^\|.*\|$", section)
    ]
    tasks = [methods.Task.EXACT if title == "index" else methods.Task(title) for title in head[1:]]
    assert set(tasks) == set(methods.Task)

    def cell(task, declaration):
        method = methods.find(task, declaration.can_give)
        return method.name if method else "–"

    declarations = [kind.declaration for kind in catalogue.kinds()]
    assert sorted(rows) == sorted([each.name, *(cell(task, each) for task in tasks)] for each in declarations)


def test_nothing_but_the_models_and_their_checks_asks_for_a_models_class():
    classes = {kind.__name__ for kind in catalogue.kinds()} | {"Model", "MemorylessModel", "ChainModel"}
    asking = []
    for file in PACKAGE.rglob("*.py"):
        if file.relative_to(PACKAGE).parts[0] in ("models", "reproduction"):
            continue
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass"):
                named = set(re.findall(r"\w+", ast.unparse(node.args[1])))
                asking += [f"{file.name}:{node.lineno}"] if named & classes else []
    assert asking == []
