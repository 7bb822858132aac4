"""From the flags that the commands share to checked options, before any long work starts."""

import os
from argparse import Namespace
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from noisy_consensus import drawing
from noisy_consensus.engine.options import ModelOptions, all_options
from noisy_consensus.engine.posing import pose
from noisy_consensus.engine.problem import Problem
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import flag, pick

PLOT_SUFFIXES = drawing.SUFFIXES


def problem(arguments: Namespace) -> Problem:
    """The graph and the model that the flags describe."""
    flags = vars(arguments)
    return pose(arguments.graph, ModelOptions.pick(flags), pick(ReadOptions, flags), arguments.seed)


def check_output(
    arguments: Namespace, name: str, suffixes: Collection[str], more_inputs: Iterable[Any] = ()
) -> None:
    """Refuse an output that cannot be written, or that would replace an input."""
    path: Path | None = getattr(arguments, name)
    if path is None:
        return
    input_options = [name for name, how in all_options().items() if how.kind is Path]
    given = [vars(arguments).get(name) for name in ("graph", "log", "candidates", *input_options)]
    inputs = [file for file in (*given, *more_inputs) if file and os.path.exists(file)]
    if os.path.exists(path) and any(path.samefile(file) for file in inputs):
        obstacle = "it is an input, and would be lost"
    elif path.suffix.lower() not in suffixes:
        obstacle = f"its name must end in {' or '.join(suffixes)}"
    elif os.path.isdir(path):
        obstacle = "it is a folder"
    elif not os.path.isdir(path.parent):
        obstacle = f"there is no folder {path.parent}"
    elif not os.access(path.parent, os.W_OK):
        obstacle = f"the folder {path.parent} is not writable"
    else:
        return
    raise InputError(f"{flag(name)} cannot write {path}: {obstacle}")
