"""Everything that varies from one run to another, in one file, so that no table or figure need carry it."""

import json
import os
import platform
import subprocess
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from noisy_consensus.support import files

PACKAGES = ("noisy-consensus", "snakemake", "numpy", "scipy", "networkx", "matplotlib", "pandas", "pyarrow")


def write(path: Path, settings: Mapping[str, Any], root: Path) -> None:
    """Record the versions, the machine, the commit and the settings, and what each job in the cache cost."""
    blas = np.show_config(mode="dicts").get("Build Dependencies", {}).get("blas", {})
    record = {
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _commit(root),
        "platform": platform.platform(),
        "cores": os.cpu_count(),
        "versions": {"python": platform.python_version()} | {name: _version(name) for name in PACKAGES},
        "blas": f"{blas.get('name')} {blas.get('version')}",
        "settings": settings,
        "jobs": _costs(path.parent / "logs"),
    }
    path.parent.mkdir(exist_ok=True)
    files.write_text(path, json.dumps(record, indent=1) + "\n")


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _commit(root: Path) -> str | None:
    """The commit, with "-modified" if a tracked file other than a figure differs from it."""
    if not (root / ".git").exists():
        return None
    try:
        commit, changes = (
            subprocess.run(
                ["git", *words], cwd=root, capture_output=True, text=True, check=True
            ).stdout.strip()
            for words in (["rev-parse", "HEAD"], ["status", "--porcelain", "-uno", "--", ".", ":!figures"])
        )
    except (OSError, subprocess.CalledProcessError):
        return None
    return commit + "-modified" * bool(changes)


def _costs(logs: Path) -> dict[str, Any]:
    costs = {}
    for log in sorted(logs.rglob("*.log")):
        try:
            costs[log.relative_to(logs).with_suffix("").as_posix()] = json.loads(
                log.read_bytes().splitlines()[-1]
            )
        except (ValueError, IndexError):  # the job was killed before it could say
            continue
    return costs
