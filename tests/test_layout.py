"""The repository as a whole. The order of the layers is kept by import-linter: see pyproject.toml."""

import runpy

import pytest

from cases import ROOT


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
