"""The library files that a script runs. Snakemake does not see imports, so rules carry their checksum."""

import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_DATA = ("*.mplstyle", "templates/*")
_IMPORT = re.compile(r"^ *from noisy_consensus([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def checksum(*scripts: Path) -> str:
    """A checksum of these scripts and of their `sources`."""
    return hashlib.sha256(b"".join(f.read_bytes() for f in (*scripts, *sources(*scripts)))).hexdigest()[:16]


def sources(*scripts: Path) -> list[Path]:
    """The library modules that scripts import, directly or not, and the styles and templates beside them.

    The project imports itself only as ``from noisy_consensus… import …``, which a test holds it to.
    """
    found: set[Path] = set()
    waiting = list(scripts)
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(
        found | {data for folder in {f.parent for f in found} for kind in _DATA for data in folder.glob(kind)}
    )


@cache
def _imports(file: Path) -> set[Path]:
    candidates = set()
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        base = PACKAGE.joinpath(*module.split("."))
        candidates |= {base.with_suffix(".py"), *(base / f"{name}.py" for name in re.findall(r"\w+", names))}
    return {candidate for candidate in candidates if candidate.is_file()}
