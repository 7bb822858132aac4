"""A file's format: the user's flags decide, then its signature or its suffix. A table comes last."""

from __future__ import annotations

import re
from dataclasses import replace
from importlib import import_module
from pathlib import PurePath
from typing import Any

from noisy_consensus.reading import files
from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.formats import foreign
from noisy_consensus.reading.known_formats import FORMATS
from noisy_consensus.reading.options import ReadOptions, notify_unused
from noisy_consensus.reading.text import decode
from noisy_consensus.support.errors import InputError

_HEAD = 1_000_000
_WITH_COLUMNS = ("edgelist", "xlsx", "parquet", "json", "matpower")
_ONLY_FOR = {
    "source_column": _WITH_COLUMNS,
    "target_column": _WITH_COLUMNS,
    "sheet": ("xlsx",),
    "variable": ("mat", "npz", "npy"),
}


def file_edges(path: str, options: ReadOptions) -> Edges:
    """Hand a file to the reader of its format, importing only that one."""
    origin = files.name_of(path)
    suffix = PurePath(re.sub(r"\.(?:gz|bz2|xz)$", "", path.lower())).suffix
    content: bytes | str = files.read_bytes(path)
    name = options.format
    if name in (None, "edgelist", "matrix", "adjlist"):  # these may describe a sheet
        name = binary_format(content, origin, suffix) or name
    if name is None or not isinstance(FORMATS[name].signature, bytes):
        content = decode(content, origin, options.encoding)  # type: ignore[arg-type]
        if not content or content.isspace():
            raise InputError("the file is empty", place=origin, advice="check the program that wrote it")
        name = name or _text_format(content, origin, suffix, options)
    edges: Edges = _module(name).read(content, origin, options)
    unused = [option for option, formats in _ONLY_FOR.items() if name not in formats]
    notify_unused(options, unused, f"{origin}, a file of the format {name}")
    return replace(edges, format=edges.format or name)


def binary_format(data: Any, origin: str, suffix: str = "") -> str | None:
    """The binary format of these bytes, or None if they may be text."""
    name = _first_fit(data, suffix, tables=False)
    if name is None:
        foreign.refuse_binary(data, origin)
    return name


def _text_format(text: str, origin: str, suffix: str, options: ReadOptions) -> str:
    described = bool(options.source_column or options.radius or options.header is not None)
    name = _first_fit(text, suffix, tables=False)
    if name is None and not described:
        foreign.refuse_text(text.lstrip()[:_HEAD], origin, suffix)
        name = _first_fit(text, suffix, tables=True)
    return name or "edgelist"


def _first_fit(content: Any, suffix: str, tables: bool) -> str | None:
    head, flags = content[:_HEAD], re.IGNORECASE if isinstance(content, str) else 0
    for name, entry in FORMATS.items():
        signature: Any = entry.signature
        if entry.is_table != tables or not isinstance(signature, type(content)):
            continue
        signed, named = bool(re.match(signature, head, flags)), suffix in entry.suffixes
        if signed or named:
            fits = getattr(_module(name), "fits", None)
            if fits(content, named) if fits else signed:
                return name
    return None


def _module(name: str) -> Any:
    return import_module(f"noisy_consensus.reading.{FORMATS[name].module}")
