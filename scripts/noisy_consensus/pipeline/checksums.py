"""What a stamp compares: checksums of files and of the project's code, and versions of libraries."""

import hashlib
import os
import platform
import sys
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from noisy_consensus.pipeline import places

DIGITS = 16
"""Hexadecimal digits of SHA-256 that are kept. They guard against accidents, and not against forgery."""

LIBRARIES = {
    "docutils": "docutils",
    "fontTools": "fonttools",
    "jinja2": "jinja2",
    "matplotlib": "matplotlib",
    "networkx": "networkx",
    "numpy": "numpy",
    "openpyxl": "openpyxl",
    "pandas": "pandas",
    "PIL": "pillow",
    "pyamg": "pyamg",
    "pyarrow": "pyarrow",
    "pymetis": "pymetis",
    "scipy": "scipy",
}
"""The libraries that can change the bytes of a result: the name to import, and the name to install."""


def of_file(path: str | Path) -> str | None:
    """The checksum of a file's content, or None if there is no such file to read."""
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:DIGITS]
    except OSError:
        return None


def of_modules() -> dict[str, str | None]:
    """A checksum for every rule's script and every module of the library, under its name in ``sys.modules``.

    A job's stamp keeps those of the modules that the job loaded, so it does not matter how they came to be
    imported. The checksum of a package also covers its data files, such as styles and templates, and the
    names of its modules, because a package may discover a module that is put into it.
    """
    found = {"launch": of_file(places.SCRIPTS / "launch.py")}
    for folder in _entries(places.SCRIPTS):
        if folder.is_dir() and folder != places.PACKAGE:
            found |= {f"{folder.name}.{script.stem}": of_file(script) for script in folder.glob("*.py")}
    return found | dict(_of_package(places.PACKAGE, places.PACKAGE.name))


def _of_package(folder: Path, name: str) -> Iterator[tuple[str, str | None]]:
    contents = []
    for entry in _entries(folder):
        contents.append(entry.name)
        if entry.suffix == ".py" and entry.stem != "__init__":
            yield f"{name}.{entry.stem}", of_file(entry)
        elif (entry / "__init__.py").exists():
            yield from _of_package(entry, f"{name}.{entry.name}")
        else:
            contents += _of_data(entry)
    yield name, hashlib.sha256(os.fsencode("\n".join(contents))).hexdigest()[:DIGITS]


def _of_data(path: Path) -> Iterator[str]:
    if path.is_dir():
        for entry in _entries(path):
            yield from _of_data(entry)
    else:
        yield f"{path.name} {of_file(path)}"


def _entries(folder: Path) -> list[Path]:
    """What a folder holds, without bytecode, the files that editors leave, and a wheel's workflow."""
    return [
        folder / name
        for name in sorted(os.listdir(folder))
        if name not in ("__pycache__", places.BUNDLE.name)
        and not name.startswith((".", "#"))
        and not name.endswith("~")
    ]


def loaded_libraries() -> list[str]:
    """Python itself, and those of the `LIBRARIES` that this process has imported."""
    return ["python", *(name for module, name in LIBRARIES.items() if sys.modules.get(module))]


@cache
def version(library: str) -> str | None:
    """The installed version of a library or of "python", found without importing it."""
    if library == "python":
        return platform.python_version()
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None
