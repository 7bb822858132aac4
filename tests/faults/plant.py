"""Plant each fault in a throwaway copy of the project, and show what caught it. Fails if one survives.

python tests/faults/plant.py [NAME ...]
"""

import csv
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))

from cases import ROOT
from faults.catalogue import FAULTS
from projects import Project

# Our stored tables do not apply here, so they catch nothing. A variance of 1 would hide a lost σ².
SETTINGS = ("max_nodes=12", "grid_max_side=5", "noise_variance=2")
# These take most of the time, so they rerun only for a fault that the other rules have let through.
SLOW = ("plot_", "check_simulation", "check_persistence")


def read(project, table):
    with (project.path / f"results/{table}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def pytest(project, *tests):
    command = [sys.executable, "-m", "pytest", "--exitfirst", "--quiet", "--tb=no", *tests]
    return subprocess.run(command, cwd=project.path, capture_output=True, text=True, check=False)


def by_verify(project, sound):
    """Whether `verify` failed as it should, and how. A crash does not count, nor does a changed verdict."""
    files = sound.path.glob("workflow/rules/*.smk")
    rules = [name for file in files for name in re.findall(r"(?m)^rule (\w+):", file.read_text("utf-8"))]
    for options in (["--allowed-rules", *(rule for rule in rules if not rule.startswith(SLOW))], []):
        process = project.start("verify", *options, config=SETTINGS)
        output = process.communicate()[0]
        if process.returncode != 0:
            break
    else:
        return False, "verify passed"
    if "of the checks failed" not in output:
        return False, f"verify broke before its checks:\n{output[-2000:]}"
    claims = read(project, "claims")
    allowed = {row["id"]: (row["verdict"], "not judged") for row in read(sound, "claims")}
    if blamed := [
        f"{row['id']} {row['verdict']}" for row in claims if row["verdict"] not in allowed[row["id"]]
    ]:
        return False, f"verify failed, but changed its verdicts: {', '.join(blamed)}"
    failed = [row for row in read(project, "checks") if row["result"] == "failed"]
    checks = ", ".join(f"{name} ({count})" for name, count in Counter(r["check"] for r in failed).items())
    withheld = sum(bool(row["withheld_by"]) for row in claims)
    return True, f"verify: {checks}, first at {failed[0]['case']}; verdicts withheld: {withheld}"


def by_tests(project, tests):
    run = pytest(project, tests)
    failed = re.search(r"^FAILED ([^\s\[]+)", run.stdout, re.MULTILINE)
    return bool(failed), failed[1] if failed else f"no test of {tests} failed:\n{run.stdout[-2000:]}"


def main(names):
    if unknown := [name for name in names if name not in FAULTS]:
        sys.exit(f"error: there is no fault {unknown[0]}; the faults are {', '.join(FAULTS)}")
    faults, survivors = {name: FAULTS[name] for name in names or FAULTS}, []
    with tempfile.TemporaryDirectory() as folder:
        print("Building a sound copy first.", flush=True)
        sound = Project.cloned(Path(folder, "sound"))
        for extra in ("tests", "docs"):
            shutil.copytree(ROOT / extra, sound.path / extra)
        tests = {fault.tests for fault in faults.values() if fault.tests}
        if tests and (run := pytest(sound, *tests)).returncode:
            sys.exit(f"error: the tests fail without any fault:\n{run.stdout}{run.stderr}")
        if any(fault.tests is None for fault in faults.values()):
            sound.run("verify", config=SETTINGS)
        for name, fault in faults.items():
            project = sound.copy(Path(folder, name))  # with its cache, so only what the fault touches reruns
            project.edit(fault.file, fault.old, fault.new)
            caught, how = by_tests(project, fault.tests) if fault.tests else by_verify(project, sound)
            print(f"{'caught' if caught else 'SURVIVED':<9}{name:<37}{how}", flush=True)
            survivors += [] if caught else [name]
            shutil.rmtree(project.path)
    print(f"{len(faults) - len(survivors)} of {len(faults)} faults were caught.")
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
