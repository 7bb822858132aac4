"""Throwaway copies of the project, to run the workflow in."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter

from cases import ROOT

SMALL = (
    "max_nodes=8",
    "grid_max_side=5",
    "grid_exact_nodes=27",
    "scaling_max_nodes=30",
    "estimate_max_nodes=64",
    "activation_sweep=[0.5,0.9]",
)
TRACKED = (
    "Snakefile",
    "config.yaml",
    "Makefile",
    "pyproject.toml",
    "requirements.lock",
    "README.md",
    "LICENSE",
)


class Project:
    def __init__(self, path):
        self.path = path

    @classmethod
    def cloned(cls, path):
        """What a fresh clone has: the tracked figures, and no cache."""
        for folder in ("scripts", "workflow", "profiles", "figures"):
            shutil.copytree(ROOT / folder, path / folder, copy_function=shutil.copy)
        for file in TRACKED:
            shutil.copy(ROOT / file, path)
        return cls(path)

    def copy(self, path):
        return Project(shutil.copytree(self.path, path))

    def start(self, *words, config=(), cores=2):
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "--cores",
            str(cores),
            *words,
            "--config",
            *SMALL,
            *config,
        ]
        environment = {key: value for key, value in os.environ.items() if key != "OPENBLAS_NUM_THREADS"}
        options = {
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
            "text": True,
            "start_new_session": True,
        }
        return subprocess.Popen(command, cwd=self.path, env=environment, **options)

    def run(self, *words, fails=False, **options):
        process = self.start(*words, **options)
        output = process.communicate()[0]
        assert (process.returncode != 0) == fails, output
        return output

    def planned(self, *words, **options):
        """How many jobs of each rule a run would start."""
        output = self.run("--dry-run", *words, **options)
        rules = Counter(re.findall(r"^ *(?:local)?(?:rule|checkpoint) (\w+):", output, re.MULTILINE))
        return {rule: count for rule, count in rules.items() if rule != "figures"}

    def edit(self, name, old, new):
        text = (self.path / name).read_text()
        assert old in text
        (self.path / name).write_text(text.replace(old, new, 1))

    def contents(self, *patterns):
        return {str(f.relative_to(self.path)): f.read_bytes() for p in patterns for f in self.path.glob(p)}
