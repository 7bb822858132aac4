"""Histories in which dates and Snakemake's records would leave a stale result."""

import json
import os
import shutil
import time

import pandas as pd
import pytest

from histories.laboratory import FAILING, FIGURES, PACKAGE

FIGURE_6, NETWORK_FIGURE = FIGURES


def run(folder, *words):
    succeeded, output = folder.run(*words)
    assert succeeded, output
    return output


def require_rebuilt(folder, file, *flags):
    """A run changes the file into that of a cold run, and the next run does nothing."""
    before = folder.checksum(file)
    run(folder, *flags, "--", file)
    assert before != folder.checksum(file) == folder.laboratory.cold(folder.state, file)
    assert "Nothing to be done" in run(folder, *flags, "--", file)


def provenance(folder):
    return json.loads((folder.path / "results/provenance.json").read_text())


@pytest.mark.parametrize(
    ("choice", "figure", "cause"),
    [("edge_probability", FIGURE_6, "connected"), ("mine.gml", NETWORK_FIGURE, "disconnected")],
)
def test_a_run_that_failed_fails_again(folder, choice, figure, cause):
    folder.choose(choice, FAILING[choice])
    for _ in range(2):
        succeeded, output = folder.run(figure)
        assert not succeeded
        assert cause in output.splitlines()[-1]


def test_a_figure_that_came_with_the_clone_is_not_taken_for_a_result(laboratory, tmp_path):
    clone = laboratory.clone(tmp_path / "clone")
    clone.choose("gain", 1)
    require_rebuilt(clone, FIGURE_6)


@pytest.mark.parametrize(
    ("deleted", "figure"), [(".snakemake", FIGURE_6), ("results/networks/mine", NETWORK_FIGURE)]
)
def test_a_new_setting_is_seen_after_a_folder_was_deleted(folder, deleted, figure):
    shutil.rmtree(folder.path / deleted)
    folder.choose("gain", 1)
    require_rebuilt(folder, figure)


@pytest.mark.parametrize(
    ("edited", "result"),
    [
        ("noise.csv", NETWORK_FIGURE),
        (f"{PACKAGE}/reading/formats/gml.py", NETWORK_FIGURE),
        (f"{PACKAGE}/exact/bounds.py", "results/networks/mine.parquet"),
        (f"{PACKAGE}/plots/paper.mplstyle", FIGURE_6),
    ],
)
def test_an_edit_is_seen_whatever_its_date_and_however_the_file_is_loaded(folder, edited, result):
    os.utime(folder.choose(edited, 1), (0, 0))
    require_rebuilt(folder, result)


def test_a_module_that_is_put_among_the_models_reruns_the_jobs_that_would_discover_it(folder):
    (folder.path / PACKAGE / "models/new.py").write_text("")
    assert "compute_network: results" in run(folder, NETWORK_FIGURE)


def test_a_figure_takes_its_labels_from_its_table_and_not_from_the_config(folder):
    before = folder.checksum(FIGURE_6)
    folder.choose("gain", 1)
    folder.choose("edge_probability", 1)
    output = run(folder, "--force", "--allowed-rules", "plot_size_sweep", "--", FIGURE_6)
    assert "plot_size_sweep: figures" in output
    assert folder.checksum(FIGURE_6) == before


def test_provenance_says_which_tables_a_partial_run_has_left_behind(folder):
    folder.choose("gain", 1)
    run(folder, "--until", "compute_exact", "--", FIGURE_6)
    record = provenance(folder)
    assert record["settings"]["gain"] is None
    files_by_gain = {entry["value"]: entry["files"] for entry in record["mixed_settings"]["gain"]}
    assert files_by_gain[0.5] == ["results/erdos_renyi/exact.parquet"]
    for gain, file in [(0.5, "results/erdos_renyi/exact.parquet"), (0.8, "results/erdos_renyi.parquet")]:
        table = pd.read_parquet(folder.path / file)
        assert file in files_by_gain[gain]
        assert list(table.step * (table.nodes - 1)) == pytest.approx([gain] * 2)


def test_provenance_is_restored_by_a_run_with_nothing_to_do_but_not_by_a_dry_run(folder):
    before = provenance(folder)
    (folder.path / "results/provenance.json").unlink()
    for flag in ("--dry-run", "--summary"):
        run(folder, flag, "--", *FIGURES)
        assert not (folder.path / "results/provenance.json").exists()
    assert "Nothing to be done" in run(folder, *FIGURES)
    assert provenance(folder)["results"] == before["results"]


def test_a_table_that_is_dated_tomorrow_does_not_fail_its_figure(folder):
    os.utime(folder.path / "results/erdos_renyi.parquet", (time.time() + 86_400,) * 2)
    folder.choose(f"{PACKAGE}/plots/paper.mplstyle", 1)
    require_rebuilt(folder, FIGURE_6)


def test_snakemakes_old_records_do_not_repeat_a_job(folder):
    for file in (folder.path / ".snakemake/metadata").iterdir():
        file.write_text(json.dumps(json.loads(file.read_text()) | {"code": "a command of an older release"}))
    folder.choose("gain", 1)
    require_rebuilt(folder, FIGURE_6, "--drop-metadata")


def test_code_that_is_edited_while_its_job_runs_is_not_taken_for_what_ran(folder):
    script = folder.path / "scripts/plot/plot_size_sweep.py"
    edits_itself_once = """
if Path("edit").exists():
    Path("edit").unlink()
    Path(__file__).write_text(Path(__file__).read_text() + "# edited")
"""
    script.write_text(script.read_text() + edits_itself_once)
    (folder.path / "edit").touch()
    assert ["Nothing to be done" in run(folder, FIGURE_6) for _ in range(3)] == [False, False, True]
