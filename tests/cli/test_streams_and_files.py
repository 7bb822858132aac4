import json
import os
import subprocess
import sys

import pytest

from noisy_consensus.support import files, ram

PROGRAM = "from noisy_consensus.cli.main import run; run()"


def in_shell(words, folder, program=PROGRAM):
    (folder / "g.txt").write_text("a b 2\nb c 3\n")  # its weights earn a notice
    command = ["sh", "-c", f'"$0" -c "$1" {words}', sys.executable, program]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full", "2</dev/null", "<&- 2>&-"])
def test_a_notice_that_cannot_be_delivered_does_not_cost_the_result(redirection, tmp_path):
    if "full" in redirection and not os.path.exists("/dev/full"):
        pytest.skip("no /dev/full")
    done = in_shell(f"index g.txt --json {redirection}", tmp_path)
    assert (done.returncode, json.loads(done.stdout)["exact"]) == (0, pytest.approx(1.064282673))


@pytest.mark.parametrize("words", ["index star:3 --per-node n.csv", "tune star:3", "--version"])
def test_a_closed_stdout_gets_one_message_and_files_are_still_written(words, tmp_path):
    done = in_shell(f"{words} >&-", tmp_path)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert done.stderr.endswith("error: standard output is closed, so the result could not be printed\n")
    assert (tmp_path / "n.csv").exists() == ("n.csv" in words)


def test_any_long_step_shows_signs_of_life(tmp_path):
    slow = "import time; from noisy_consensus.cli import main, streams; streams.SHORTEST_SILENCE = 0.1; "
    done = in_shell("", tmp_path, slow + "main.main = lambda: time.sleep(1); main.run()")
    assert "Still working, after" in done.stderr


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444, 0o750])
def test_a_replaced_file_keeps_its_permissions_and_is_private_until_then(mode, tmp_path):
    (path := tmp_path / "errors.csv").write_text("old")
    path.chmod(mode)
    with files.whole(path) as partial:
        partial.write_text("new")
        assert partial.stat().st_mode & 0o777 == 0o600
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", mode)


@pytest.mark.parametrize(
    ("controller", "names"),
    [
        ("", ("memory.max", "memory.current", "inactive_file")),
        ("memory", ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")),
    ],
)
def test_other_processes_in_a_control_group_count_and_cached_files_do_not(
    controller, names, tmp_path, monkeypatch
):
    (group := tmp_path / controller / "job").mkdir(parents=True)
    (group / names[0]).write_text("90000000000\n")
    (group / names[1]).write_text("89990000000\n")
    (group / "memory.stat").write_text(f"anon 5\n{names[2]} 20000000\n")
    (tmp_path / "membership").write_text(f"0:{controller}:/job/step\n")
    monkeypatch.setattr(ram, "CGROUPS", tmp_path)
    monkeypatch.setattr(ram, "MEMBERSHIP", tmp_path / "membership")
    assert ram.available() == 30e6
