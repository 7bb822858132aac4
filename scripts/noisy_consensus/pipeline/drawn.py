"""Notice a figure that is not the one its job drew.

The figures are tracked, so git can swap them for others, and Snakemake looks only at a job's inputs. Each
job that draws has a revision among its params, which changes when its files have been replaced.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from noisy_consensus.support import files

_SUFFIXES = (".pdf", ".png")
RECORDS = Path(".snakemake/drawn")


@cache  # one answer in a run: Snakemake asks again after the job, to record it
def revision(*job: str) -> str:
    """The revision that a job ran under if its figures are as it left them, and else a new one.

    ``job`` is whatever tells it from other jobs. Snakemake ignores a param that is derived from the outputs.
    """
    name = _digest(json.dumps(job).encode())
    try:
        made_under, figures, checksum, _ = json.loads((RECORDS / name).read_bytes())
        now = _checksum(figures)
    except (OSError, ValueError):  # it draws nothing, or has not yet
        return name
    return made_under if now == checksum else f"{name}-{_digest(f'{made_under} {now}'.encode())}"


def record(outputs: list[Path], inputs: list[Path], made_under: str) -> None:
    """Note what a job has drawn, if anything."""
    if figures := [str(path) for path in outputs if path.suffix in _SUFFIXES]:
        RECORDS.mkdir(parents=True, exist_ok=True)
        text = json.dumps([made_under, figures, _checksum(figures), list(map(str, inputs))])
        files.write_text(RECORDS / made_under.partition("-")[0], text)


def built(paths: Iterable[str]) -> list[str]:
    """Those of these files that a run has made here. A figure that only came with the clone is not one."""
    ours = set()
    for file in RECORDS.glob("[!.]*"):
        with suppress(OSError, ValueError):
            _, figures, _, inputs = json.loads(file.read_bytes())
            if all(map(os.path.exists, figures + inputs)):
                ours |= set(figures)
    return [
        path for path in paths if (path in ours if Path(path).suffix in _SUFFIXES else os.path.exists(path))
    ]


def _checksum(figures: list[str]) -> str:
    return _digest(b"".join(Path(figure).read_bytes() for figure in figures))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
