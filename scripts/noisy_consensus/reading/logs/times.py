"""The columns of a log that hold times, as exact decimals: a change at the very start of a tick counts."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Indices
from noisy_consensus.reading import numbers
from noisy_consensus.reading.column import Column
from noisy_consensus.reading.logs import dates
from noisy_consensus.reading.messages import quoted
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.support.errors import InputError

_SAVETXT = re.compile(r"-?\d\.\d{18}e[-+]\d\d")  # how numpy.savetxt writes a float, with its binary rounding
_MODERATE = re.compile(r"[-+]?[\d.]{1,60}(?:[eE][-+]?0?\d\d?)?")


@dataclass(frozen=True, eq=False)
class Times:
    """Row r has the time ``values[ranks[c, r]]`` in the c-th of the columns of times."""

    values: list[Decimal]
    """The distinct times, in ascending order. Dates are seconds since 1970."""
    ranks: Indices
    are_dates: bool
    offsets: list[int]
    """The dates' distinct offsets from UTC in seconds, that of the earliest first. None may have one."""


def is_time(text: str) -> bool:
    """Whether a cell has the shape of a number or a date."""
    return bool(numbers.matches(numbers.strings([text]), numbers.NUMERIC)[0]) or dates.is_date(text)


def read_times(rows: Frame, positions: Sequence[int], decimal: str | None) -> Times:
    """The times in some columns. They are all numbers, or all dates."""
    cells = pc.utf8_trim_whitespace(pa.concat_arrays([rows.column(position) for position in positions]))
    encoded = pc.dictionary_encode(cells)
    texts, codes = encoded.dictionary, np.asarray(encoded.indices, dtype=np.intp)
    count = len(cells) // len(positions)

    def place(code: int) -> str:
        return rows.place(int((codes == code).argmax()) % count)

    if (empty := numbers.is_empty(texts)).any():
        column = positions[int((codes == empty.argmax()).argmax()) // count]
        cause = f"the time in {quoted(rows.labels[column])} is missing"
        raise InputError(cause, place=place(int(empty.argmax())), advice="fill it in, or remove the row")
    first = texts[0].as_py()
    if not is_time(first):
        advice = "write a number, or a date as in 2024-03-31 14:05:00"
        raise InputError(
            f"the time {quoted(first)} is neither a number nor a date", place=place(0), advice=advice
        )
    offsets: list[int] = []
    if are_dates := dates.is_date(first):
        moments = dates.parse(texts.to_pylist(), place)
        values = [moment.seconds for moment in moments]
        offsets = list(dict.fromkeys(offset for _, offset in sorted(moments) if offset is not None))
    else:
        typed = all(rows.typed(position).all() for position in positions)
        values = _decimals(texts, place, "point" if typed else decimal, rows.delimiter)
    ascending = sorted(set(values))
    rank = {value: index for index, value in enumerate(ascending)}
    ranks = np.array([rank[value] for value in values])[codes].reshape(len(positions), count)
    return Times(ascending, ranks, are_dates, offsets)


def _decimals(
    texts: Column, place: Callable[[int], str], decimal: str | None, delimiter: str | None
) -> list[Decimal]:
    """The numbers as they are written. The table's reader checks them, and settles their decimal mark."""
    floats = numbers.parse(texts, "time", place, decimal, delimiter).tolist()
    values = []
    for index, (text, rounded) in enumerate(zip(texts.to_pylist(), floats, strict=True)):
        is_plain = _MODERATE.fullmatch(text) and text.count(".") < 2 and float(text) == rounded
        exact = text if is_plain and not _SAVETXT.fullmatch(text) else repr(rounded)
        if not _MODERATE.fullmatch(exact):
            raise InputError(
                f"the time {quoted(text)} is out of range", place=place(index), advice="correct it"
            )
        values.append(Decimal(exact))
    return values


def read_time(text: str, flag: str, times: Times) -> Decimal:
    """A time that the user gives, in the terms of the log's own."""
    if not times.are_dates:
        if not (_MODERATE.fullmatch(text) and re.fullmatch(numbers.PLAIN, text)):
            raise InputError(f"{flag} must be a number, as the log's times are, not {quoted(text)}")
        return Decimal(text)
    ((seconds, offset),) = dates.parse([text], lambda _: flag)
    if offset is not None and not times.offsets:
        raise InputError(f"{flag} has a time zone, and the log's times have none", advice="leave it out")
    if offset is None and len(times.offsets) > 1:
        cause = f"{flag} has no time zone, and the log's times have several offsets"
        raise InputError(cause, advice="add one, as in 2024-10-27T02:30+02:00")
    return seconds - times.offsets[0] if offset is None and times.offsets else seconds


def refuse_repeated_hour(times: Times, parts: Indices, place: Callable[[int], str]) -> None:
    """Refuse local times that show the clocks going back. ``parts`` has the node or link of each row.

    Rows may come in any order, so a step back proves nothing by itself. The sign is a log that is in order,
    as a whole or for each part, everywhere but in an hour that some time zone has twice.
    """
    if not times.are_dates or times.offsets:
        return
    ranks = times.ranks[0]
    is_newest_first = np.sign(np.diff(ranks)).sum() < 0
    rows = np.arange(len(ranks))[::-1] if is_newest_first else np.arange(len(ranks))
    by_part = rows[np.argsort(parts[rows], kind="stable")]
    repeats = (np.diff(ranks[by_part]) <= 0) & (np.diff(parts[by_part]) == 0)
    for order, backward in ((rows, np.diff(ranks[rows]) < 0), (by_part, repeats)):
        before, after = order[:-1][backward], order[1:][backward]
        steps = np.unique(np.column_stack([ranks[before], ranks[after]]), axis=0)
        if len(steps) and all(dates.may_repeat(times.values[i], times.values[j]) for i, j in steps):
            cause = "the local times repeat here, in a night when the clocks go back, so their order is lost"
            raise InputError(cause, place=place(int(after[0])), advice=dates.WITH_OFFSET)
