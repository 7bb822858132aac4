"""How a graph is to be read: the same names as keywords in Python and as flags."""

from __future__ import annotations

import argparse
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

from noisy_consensus.support.errors import InputError

CHOICES = {
    "weights": ("ignore", "conductance", "resistance"),
    "parallel_edges": ("sum",),
    "format": ("edgelist", "matrix", "graphml", "gexf", "gml", "pajek", "mtx", "parquet"),
    "delimiter": ("tab", "semicolon", "comma", "pipe", "space"),
    "decimal": ("point", "comma"),
}
_SYMBOLS = {
    "\t": "tab",
    "\\t": "tab",
    ";": "semicolon",
    ",": "comma",
    "|": "pipe",
    " ": "space",
    ".": "point",
}
_HELP = {
    "weights": "what the weights mean; by default they are ignored, with a notice",
    "source_column": "the column with one end of each edge: its name, or its number from 1",
    "target_column": "the column with the other end",
    "weight_column": "the column or edge attribute with the weights",
    "largest_component": "keep only the largest connected component",
    "symmetrize": "join two nodes if there is an edge in either direction",
    "parallel_edges": "add up the conductances of repeated edges; needs --weights",
    "format": "the file's format, where its content does not settle it",
    "encoding": "the file's encoding, such as cp1251, where it is not Unicode",
    "delimiter": "what separates a table's columns",
    "decimal": "the decimal mark of the file's numbers",
    "header": "whether a table's first row is a header",
    "comments": "whether a table's lines that start with #, %% or // are comments",
}
_SWITCHES = ("largest_component", "symmetrize")
_QUESTIONS = ("header", "comments")


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_graph`, which documents them. None leaves a question to the file's content."""

    weights: str | None = None
    source_column: str | None = None
    target_column: str | None = None
    weight_column: str | None = None
    largest_component: bool = False
    symmetrize: bool = False
    parallel_edges: str | None = None
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: bool | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not field.default:
                object.__setattr__(self, field.name, _checked(field.name, value))
        if (self.source_column is None) != (self.target_column is None):
            raise InputError("give both --source-column and --target-column, or neither")

    @property
    def weighted(self) -> bool:
        """Whether weights count."""
        return self.weights in ("conductance", "resistance")


def flag(name: str) -> str:
    """The command-line spelling of an option."""
    return "--" + name.replace("_", "-")


def column_name(value: Any) -> Any:
    """A column's number as the text that the flag would give, and anything else as it is."""
    return str(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def _checked(name: str, value: object) -> object:
    if name in _SWITCHES + _QUESTIONS:
        if type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_"):
            return bool(value)
        if not isinstance(value, bool):
            raise InputError(f"{name} must be True or False, not {value!r}")
        return value
    if name in CHOICES:
        word = _word(value) if isinstance(value, str) else None
        if word not in CHOICES[name]:
            raise InputError(f"{flag(name)} must be {' or '.join(CHOICES[name])}, not {value!r}")
        return word
    if name.endswith("_column"):
        value = column_name(value)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{flag(name)} must be a name, as text, not {value!r}")
    return value


def _word(value: str) -> str:
    return _SYMBOLS.get(value, value.strip().lower())


def add_arguments(parser: argparse._ActionsContainer) -> None:
    """Add a flag for each field of `ReadOptions`, stored under the field's name."""
    for field in fields(ReadOptions):
        name, text = flag(field.name), _HELP[field.name]
        if field.name in _SWITCHES:
            parser.add_argument(name, action="store_true", help=text)
        elif field.name in _QUESTIONS:
            parser.add_argument(name, action=argparse.BooleanOptionalAction, help=text)
        elif field.name in CHOICES:
            parser.add_argument(name, type=_word, choices=CHOICES[field.name], help=text)
        else:
            parser.add_argument(name, metavar="NAME", help=text)
