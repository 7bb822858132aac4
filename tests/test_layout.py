"""The repository as a whole. The order of the layers is kept by import-linter: see pyproject.toml."""

import runpy
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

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


def test_the_lock_pins_every_declared_package_within_its_range():
    """The lock only constrains an installation, so a package that it lacked would come at any version."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    declared = project["project"]["dependencies"] + project["build-system"]["requires"]
    for group in project["dependency-groups"].values():
        declared += [entry for entry in group if isinstance(entry, str)]
    pins = map(Requirement, (ROOT / "requirements.lock").read_text().splitlines())
    pinned = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    for requirement in map(Requirement, declared):
        assert requirement.name in pinned, "run `make lock`"
        assert pinned[requirement.name] in requirement.specifier, "run `make lock`"


def test_conda_brings_a_python_that_needs_no_compiler():
    dependencies = yaml.safe_load((ROOT / "environment.yaml").read_text())["dependencies"]
    version = tuple(map(int, dependencies[0].removeprefix("python=").split(".")))
    assert runpy.run_path(str(ROOT / "workflow/check_python.py"))["obstacle"](version, False) is None
