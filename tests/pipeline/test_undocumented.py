"""A Snakemake that has changed ends the run with a clear message, or costs a convenience."""

import logging
from types import SimpleNamespace

import pytest

from cases import ROOT
from noisy_consensus.pipeline import console, undocumented
from noisy_consensus.support.errors import InputError

NEEDED = {"basedir": ROOT, "is_main_process": True, "default_target": None}


@pytest.mark.parametrize("lost", NEEDED)
def test_the_loss_of_what_the_workflow_needs_is_named(lost):
    workflow = SimpleNamespace(**{name: value for name, value in NEEDED.items() if name != lost})
    with pytest.raises(InputError, match=f"Snakemake has no `{lost}`.*install Snakemake 9"):
        undocumented.invocation(workflow)


def test_a_rule_that_no_longer_shows_its_params_is_named():
    with pytest.raises(InputError, match="Snakemake has no `params`"):
        undocumented.planned_job(SimpleNamespace(), {})


def test_the_loss_of_a_convenience_leaves_snakemakes_own_behaviour():
    assert undocumented.handlers_to_shorten(SimpleNamespace(), SimpleNamespace()) == []
    assert not undocumented.was_a_real_run(SimpleNamespace())
    for event in ("job_info", "job_finished", "job_error", "progress", "a new event"):
        assert console.BriefJobs().filter(logging.makeLogRecord({"event": event, "levelno": logging.INFO}))
