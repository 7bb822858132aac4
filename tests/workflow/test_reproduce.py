import base64
import json
import os
import subprocess
import sys
import tarfile
import zipfile

import pytest

from cases import ROOT
from noisy_consensus.cli.ownership import Ownership
from noisy_consensus.support.errors import InputError
from projects import SMALL


def test_a_wheel_runs_the_workflow_without_a_checkout_and_overwrites_no_file_of_the_users(built, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-d", tmp_path, "-t"]
    subprocess.run([*build, "sdist"], cwd=ROOT, check=True)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:  # `uv build` makes the wheel from this
        assert not [member.name for member in sdist if member.issym()]
        sdist.extractall(tmp_path / "source", filter="data")
    subprocess.run([*build, "wheel"], cwd=next((tmp_path / "source").iterdir()), check=True)
    site, out = tmp_path / "site packages", tmp_path / "my results"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert (site / "noisy_consensus/py.typed").exists()
    assert (site / "noisy_consensus/_workflow/workflow/profiles/slurm/profile.yaml").exists()

    def reproduce(*words):
        program = "from noisy_consensus.cli import main; assert 'site packages' in main.__file__; main.run()"
        command = [
            sys.executable,
            "-c",
            program,
            "reproduce",
            out.name,
            "--cores",
            "2",
            *words,
            "--config",
            *SMALL,
        ]
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    (out / "figures").mkdir(parents=True)
    for name in ("fig2_star.png", "notes.txt"):
        (out / "figures" / name).write_text("mine")
    refused = reproduce()
    assert (refused.returncode, "fig2_star.png would be overwritten" in refused.stderr) == (2, True)
    assert (out / "figures/fig2_star.png").read_text() == "mine"

    (out / "figures/fig2_star.png").unlink()
    (tmp_path / "mine.txt").write_text("1 2\n2 3\n")
    done = reproduce("--config", "networks=[mine.txt]")
    assert done.returncode == 0, done.stderr
    for name, content in built.contents("figures/fig*", "results/*.csv").items():
        assert (out / name).read_bytes() == content
    assert ((out / "figures/notes.txt").read_text(), (out / "figures/networks/mine.pdf").exists()) == (
        "mine",
        True,
    )

    # What a kill leaves: a lock, and Snakemake's mark on a file that it was making.
    (out / ".snakemake/locks").mkdir(exist_ok=True)
    (out / ".snakemake/locks/0.output.lock").write_text("results/star.csv\n")
    (out / ".snakemake/incomplete" / base64.urlsafe_b64encode(b"results/star.csv").decode()).write_text("{}")
    resumed = reproduce("results/star.csv")
    assert (resumed.returncode, "join_tables: results/star.csv" in resumed.stderr) == (0, True), (
        resumed.stderr
    )

    assert reproduce("results/star.csv", "--config", "gain=0.5").returncode == 0
    (out / "results/star.csv").write_text("edited")
    assert (reproduce().returncode, (out / "results/star.csv").read_text()) == (2, "edited")


def test_after_a_kill_only_the_files_from_that_run_count_as_its_own(tmp_path):
    for folder in ("figures", ".snakemake"):
        (tmp_path / folder).mkdir()
    record, figure = tmp_path / ".snakemake/noisy-consensus.json", tmp_path / "figures/a.png"
    figure.write_text("written just now")
    now = figure.stat().st_ctime
    record.write_text(json.dumps({"files": {}, "running_since": now - 60}))
    os.utime(record, (now, now))
    Ownership(tmp_path).refuse_to_overwrite(lambda: {"figures/a.png"})
    os.utime(record, (now - 30, now - 30))
    with pytest.raises(InputError, match="would be overwritten"):
        Ownership(tmp_path).refuse_to_overwrite(lambda: {"figures/a.png"})
