import pytest

from histories import warm
from histories.laboratory import Laboratory


@pytest.fixture(scope="session")
def laboratory(tmp_path_factory):
    with warm.Server() as python:
        yield Laboratory(tmp_path_factory.mktemp("laboratory"), python)


@pytest.fixture
def folder(laboratory, tmp_path):
    """A finished build of Figure 6 and of a user's network."""
    return laboratory.finished_build(tmp_path / "project")
