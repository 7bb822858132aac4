"""Which cells of a log mean that a node is up."""

from __future__ import annotations

import re
import shlex
import unicodedata
from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Indices, Mask
from noisy_consensus.reading.column import Column
from noisy_consensus.reading.logs.options import LogOptions
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.numbers import NUMERIC, matches, strings
from noisy_consensus.support.errors import InputError, notify

DOWN = frozenset({"down", "off", "0", "false"})
UP = frozenset({"up", "on", "1", "true"})
EMPTY = frozenset({"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n"})
"""How programs write a cell that has no value."""


def of_states(cells: Column, options: LogOptions, place: Callable[[int], str]) -> Mask:
    """Whether each cell of a column of states means up. An unknown state is refused."""
    words, codes = _words(cells)
    down, up = _meanings(options)
    unknown = [word for word in dict.fromkeys(words) if word not in down | up]
    # Of two states, such as fault_start and fault_end, the user need name only one.
    if len(unknown) == 1 and unknown[0] not in EMPTY:
        if up.isdisjoint(words) and not (down - DOWN).isdisjoint(words):
            up.add(unknown.pop())
        elif down.isdisjoint(words) and not (up - UP).isdisjoint(words):
            down.add(unknown.pop())
    if unknown:
        row = int(np.array([word == unknown[0] for word in words])[codes].argmax())
        if not unknown[0]:
            raise InputError("the state is missing", place=place(row), advice="fill it in, or remove the row")
        state = cells[row].as_py()
        others = f", nor that of {listed(unknown[1:], 4)}" if len(unknown) > 1 else ""
        word = shlex.quote(state) if state.isprintable() and len(state) < 60 else "VALUE"
        raise InputError(
            f"the meaning of the state {quoted(state)} is unknown{others}",
            place=place(row),
            advice=f"give --down {word} if it means away, or else --up {word}; both flags may be repeated",
        )
    return np.array([word in up for word in words])[codes]


def of_readings(cells: Column, options: LogOptions, place: Callable[[int], str]) -> Mask:
    """Whether each cell in the nodes' own columns means up: it does unless it is empty or says "down".

    Among other numbers 0 is a reading. It means away only if there is nothing but 0 and 1.
    """
    words, codes = _words(cells)
    down, up = _meanings(options)
    is_other = np.array([word not in down and word not in up and word not in EMPTY for word in words])
    is_number = matches(strings(words), NUMERIC)
    if (is_other & is_number).any() and "0" not in map(_word, options.down):
        down.discard("0")
    if (is_text := is_other & ~is_number).any():
        cell = int(is_text[codes].argmax())
        notify(
            f"{place(cell)}: {quoted(cells[cell].as_py())} is taken as a sign of life, like any cell that is "
            "not empty; give --down if it means away, or --up to silence this"
        )
    away = down | (EMPTY - up)
    return np.array([word not in away for word in words])[codes]


def _words(cells: Column) -> tuple[list[str], Indices]:
    """The distinct cells, and the position of each cell among them."""
    encoded = pc.dictionary_encode(cells)
    return list(map(_word, encoded.dictionary.to_pylist())), np.asarray(encoded.indices, dtype=np.intp)


def _word(cell: str) -> str:
    """A state in one spelling: without its case, with composed accents, and with 1.0 or 1e0 as 1."""
    word = unicodedata.normalize("NFKC", cell).strip().casefold()
    whole = re.fullmatch(r"(-?\d+)(?:[.,]0*)?(?:e[-+]?0+)?", word)
    return whole[1] if whole else word


def _meanings(options: LogOptions) -> tuple[set[str], set[str]]:
    """The states that mean away, and those that mean up. What the user says wins: 1 may mean a fault."""
    down, up = set(map(_word, options.down)), set(map(_word, options.up))
    if both := down & up:
        raise InputError(f"--down and --up both name {listed(sorted(both))}", advice="give each state once")
    return down | (DOWN - up), up | (UP - down)
