"""What was written for a release, or by it, still works. Each folder here was made by one release.

version_1 is commit 6ef5321. Never edit it: printed.json is what its program.py printed, and results/ is what
`snakemake` wrote with its config.yaml.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from cases import ROOT
from noisy_consensus.pipeline import graph_store, tables

RELEASES = sorted(Path(__file__).parent.glob("version_*"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_a_program_gets_every_answer_that_it_got(release):
    done = subprocess.run([sys.executable, "program.py"], cwd=release, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    now = json.loads(done.stdout)
    for name, fields in json.loads((release / "printed.json").read_text()).items():
        for key, value in fields.items():
            tolerance = 1e-4 if "tune" in name and key in ("step", "gain") else 1e-8  # a minimum is flat
            same = value if value is None or isinstance(value, bool) else pytest.approx(value, rel=tolerance)
            assert now[name][key] == same, (name, key)


def test_stored_tables_open_whole(release):
    stored = sorted(release.glob("results/*.parquet")) + sorted(release.glob("results/networks/*.parquet"))
    assert len(stored) == 8
    for file in stored:
        assert pd.DataFrame(tables.read(file)).shape == pd.read_parquet(file).shape
    (valley,) = graph_store.read(release / "results/networks/valley/graph.parquet")
    assert sorted(valley.network.weight) == pytest.approx([0.25, 0.5, 4 / 3, 2])


def test_a_config_file_gives_the_same_tables_under_the_same_names_in_a_folder_that_has_the_old(
    release, tmp_path
):
    folder = shutil.copytree(release, tmp_path / "stored")
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        ROOT / "Snakefile",
        "--cores",
        "2",
        "--forceall",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for file in (path for path in release.glob("results/**/*") if path.is_file()):
        read = pd.read_csv if file.suffix == ".csv" else pd.read_parquet
        before, now = read(file), read(folder / file.relative_to(release))
        pd.testing.assert_frame_equal(now[list(before)], before, rtol=1e-9, atol=1e-12, obj=str(file))
    assert len(list(folder.glob("figures/**/*.p[nd][gf]"))) == 16
