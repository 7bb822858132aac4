"""From the flags that `index` and `tune` share to checked options, before any long work starts."""

import dataclasses
import os
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path
from typing import TypeVar

from noisy_consensus.reading.options import flag
from noisy_consensus.support.errors import InputError

PLOT_SUFFIXES = (".png", ".pdf", ".svg")
Options = TypeVar("Options")


def options(kind: type[Options], arguments: Namespace) -> Options:
    """The dataclass ``kind``, filled from the flags that have the names of its fields."""
    names = {field.name for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    return kind(**{name: value for name, value in vars(arguments).items() if name in names})


def check_output(arguments: Namespace, name: str, suffixes: Collection[str]) -> None:
    """Refuse an output that cannot be written, or that would replace an input."""
    path: Path | None = getattr(arguments, name)
    if path is None:
        return
    inputs = [file for file in (arguments.graph, arguments.node_table) if file and os.path.exists(file)]
    if os.path.exists(path) and any(path.samefile(file) for file in inputs):
        problem = "it is an input, and would be lost"
    elif path.suffix.lower() not in suffixes:
        problem = f"its name must end in {' or '.join(suffixes)}"
    elif os.path.isdir(path):
        problem = "it is a folder"
    elif not os.path.isdir(path.parent):
        problem = f"there is no folder {path.parent}"
    elif not os.access(path.parent, os.W_OK):
        problem = f"the folder {path.parent} is not writable"
    else:
        return
    raise InputError(f"{flag(name)} cannot write {path}: {problem}")
