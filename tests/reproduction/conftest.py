"""The tables of one run, made by the workflow's own scripts at settings of which no two are alike."""

import pytest

from reproduction import articles
from reproduction.runs import Run


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    return Run(tmp_path_factory.mktemp("run"))


@pytest.fixture(scope="session")
def judged(run):
    return articles.judged(run)
