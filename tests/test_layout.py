import re
import runpy

import pytest

from cases import ROOT

PACKAGE = ROOT / "scripts/noisy_consensus"
LAYERS = [
    {"cli", "api", "drawing"},
    {"reproduction", "plots"},
    {"improving"},
    *(
        {name}
        for name in ["pipeline", "engine", "exact", "estimation", "models", "reading", "graphs", "support"]
    ),
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def test_each_folder_imports_only_from_its_own_layer_and_those_below():
    upward = [
        f"{file.relative_to(PACKAGE)} imports {imported}"
        for file in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}
        for imported in re.findall(r"from noisy_consensus(?:\.| import )(\w+)", file.read_text())
        if DEPTH[imported] < DEPTH[file.relative_to(PACKAGE).parts[0].removesuffix(".py")]
    ]
    assert upward == []


def test_the_project_depends_on_no_symbolic_link():
    folders = [path for path in ROOT.iterdir() if not path.name.startswith(".")]
    assert [path for folder in folders for path in (folder, *folder.rglob("*")) if path.is_symlink()] == []


@pytest.mark.parametrize(
    ("version", "compiler", "cause"),
    [
        ((3, 10), True, "too old"),
        ((3, 11), False, None),
        ((3, 13), False, None),
        ((3, 14), False, "C compiler"),
        ((3, 14), True, None),
    ],
)
def test_make_names_a_python_that_will_not_do(version, compiler, cause):
    message = runpy.run_path(str(ROOT / "workflow/check_python.py"))["obstacle"](version, compiler)
    assert cause in message if cause else message is None
