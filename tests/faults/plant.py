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

# Our stored tables do not apply here, so they catch nothing, and a default would hide a setting that is lost.
UNUSUAL = ("activation=0.85", "gain=0.7", "noise_variance=2")
SETTINGS = {
    "verify": (*UNUSUAL, "max_nodes=50", "grid_max_side=8"),  # the least at which every claim is judged
    "extensions": (*UNUSUAL, "max_nodes=12"),
}
EXTENSIONS_PASSED = "results/checks/extensions-passed.txt"  # the target's checks, without its figures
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
        process = project.start("verify", *options, config=SETTINGS["verify"])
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


def by_extensions(project):
    """Whether the check of the extensions' tables failed, and in which columns. A crash does not count."""
    process = project.start(EXTENSIONS_PASSED, config=SETTINGS["extensions"])
    output = process.communicate()[0]
    if process.returncode == 0:
        return False, "the extensions passed"
    if "of the checks failed" not in output:
        return False, f"the extensions broke before their checks:\n{output[-2000:]}"
    failed = [row["case"] for row in read(project, "checks/extensions") if row["result"] == "failed"]
    return True, f"extensions: {'; '.join(failed)}"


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
        built = {}  # a fault is planted in a copy of one of these, so that only what it touches reruns
        for target in {fault.target for fault in faults.values() if not fault.tests}:
            built[target] = sound.copy(Path(folder, target))
            built[target].run(target if target == "verify" else EXTENSIONS_PASSED, config=SETTINGS[target])
        for name, fault in faults.items():
            project = (sound if fault.tests else built[fault.target]).copy(Path(folder, name))
            project.edit(fault.file, fault.old, fault.new)
            if fault.tests:
                caught, how = by_tests(project, fault.tests)
            elif fault.target == "verify":
                caught, how = by_verify(project, built["verify"])
            else:
                caught, how = by_extensions(project)
            print(f"{'caught' if caught else 'SURVIVED':<9}{name:<38}{how}", flush=True)
            survivors += [] if caught else [name]
            shutil.rmtree(project.path)
    print(f"{len(faults) - len(survivors)} of {len(faults)} faults were caught.")
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
