"""A log's file or data frame, as named columns of text."""

from __future__ import annotations

import json
import os
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from noisy_consensus.reading import files
from noisy_consensus.reading.column import Column
from noisy_consensus.reading.detection import binary_format
from noisy_consensus.reading.labels import column_number
from noisy_consensus.reading.logs.layouts import Stated
from noisy_consensus.reading.logs.times import is_time
from noisy_consensus.reading.messages import as_text, counted, listed
from noisy_consensus.reading.numbers import strings
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.reading.tables.headers import TITLES, notify_titles
from noisy_consensus.reading.tables.table import Table, read_table
from noisy_consensus.reading.text import decode
from noisy_consensus.support.errors import InputError, notify
from noisy_consensus.support.packages import is_instance

_JSON = re.compile(r'\s*(?:\[\s*[\[\]{]|\{\s*")')


class Rows(NamedTuple):
    """A log's rows, and where they came from."""

    frame: Frame
    format: str | None = None
    """None for a data frame."""
    has_header: bool = True


def read_rows(log: Any, stated: Stated, options: ReadOptions) -> Rows:
    """The rows of text, a workbook, a parquet file, a JSON list of records or a pandas data frame."""
    if is_instance(log, "pandas", "DataFrame"):
        if log.index.name is None and is_instance(log.index, "pandas", "DatetimeIndex"):
            log = log.rename_axis("time")
        return Rows(Frame.of_pandas(log, "the log"))
    if not isinstance(log, str | os.PathLike):
        raise InputError(f"a log is a file's path or a pandas DataFrame, not a {type(log).__name__}")
    data, origin = files.read_bytes(os.fsdecode(log)), files.name_of(os.fsdecode(log))
    kind = binary_format(data, origin)
    if kind == "parquet":
        from noisy_consensus.reading.formats.parquet import read_parquet

        return Rows(read_parquet(data, origin, keep_index=True), kind)
    if kind == "xlsx":
        from noisy_consensus.reading.formats.excel import sheet_text

        text = sheet_text(data, origin, lambda row: _names_columns(row, stated), options, "give --sheet with")
        options = replace(options, delimiter="pipe")
    elif kind:
        advice = "save the log as text, .xlsx, parquet or a JSON list of records"
        raise InputError(
            f"a log cannot be read from a file of the format {kind}", place=origin, advice=advice
        )
    elif _JSON.match(text := decode(data, origin, options.encoding)):
        return Rows(_records(text, origin), "json")
    marked = None
    if stated.nodes is not None:
        marked = [name for name in map(as_text, stated.nodes) if name.startswith(("#", "%", "//"))]
    labels, body = _under_header(read_table(text, origin, options, marked), stated, options.header)
    return Rows(Frame.of_table(body, labels), kind or "text", labels is not None)


def _names_columns(row: list[str], stated: Stated) -> bool:
    """Whether a row is a header by its names: those of a layout, or those of the graph's nodes."""
    if stated.score(row) > 1:
        return True
    if stated.nodes is None or not stated.flags.keys() <= {"time"} or len(row) < 2 or is_time(row[0]):
        return False
    return bool(stated.score(row)) or 2 * len(stated.node_columns(row)) >= len(row)


def _under_header(table: Table, stated: Stated, header: bool | None) -> tuple[list[str] | None, Table]:
    """The labels, if there are any, and the rows below them."""
    if header is False:
        return None, table
    top = [table.row(row) for row in range(min(len(table), TITLES))]
    named = [row for row, cells in enumerate(top) if _names_columns(cells, stated)]
    if named:
        head = max(named, key=lambda row: (stated.score(top[row]), len(stated.node_columns(top[row])), -row))
    elif not header and (labels := _commented_header(table, stated)):
        return labels, table
    else:
        # The header has none of our names, or there is none. Either way the times start below it.
        timed = (row for row, cells in enumerate(top) if _has_time(cells, stated, table.usual_width))
        head = next(timed, 1 if len(top) > 1 or header else 0) - 1
        if header:
            head = max(head, 0)
        elif head < 0 or len(top[head]) < table.usual_width - 1 or len(top[head]) < 2:
            notify_titles(table, head + 1)
            return None, table[head + 1 :]
        elif any(map(is_time, top[head])):
            cause = f"{listed(top[head])} may be a header, or a row whose time is faulty"
            raise InputError(cause, place=table.place(head), advice="correct it, or give --header")
    notify_titles(table, head)
    return top[head], _without_repeats(top[head], table[head + 1 :])


def _has_time(cells: list[str], stated: Stated, usual_width: int) -> bool:
    number = column_number(stated.flags.get("time") or stated.flags.get("start"))
    if number is not None and 0 <= number < usual_width:
        return number < len(cells) and is_time(cells[number])
    return len(cells) >= usual_width and any(map(is_time, cells[:20]))


def _commented_header(table: Table, stated: Stated) -> list[str] | None:
    """The header as numpy.savetxt writes it."""
    for line, text in reversed(table.comments):
        labels = re.split(r"[\s,;|]+", text.strip("#%/ \t"))
        if line < table.lines[0] and len(labels) == table.fields[0] and _names_columns(labels, stated):
            return labels
    return None


def _without_repeats(labels: list[str], body: Table) -> Table:
    """The rows without the copies of the header that joining files leaves among them."""
    again = np.flatnonzero(np.asarray(pc.equal(body.column(0), labels[0]), dtype=bool))
    for position, label in enumerate(labels[1:4], 1):
        again = again[np.asarray(pc.equal(body[again].column(position), label), dtype=bool)]
    body = body[np.delete(np.arange(len(body)), again)]
    if len(body) > 1 and body.fields[-1] < len(labels) <= body.fields[:-1].min():
        notify(
            f"{body.place(-1)}: the last row has only {counted(body.fields[-1], 'cell')}; is it cut short?"
        )
    return body


def _records(text: str, origin: str) -> Frame:
    """A JSON list of objects, or one object to a line. Numbers keep their digits."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    spaces = re.compile(r"\s*")
    values, position = [], len(text) - len(text.lstrip())
    try:
        while position < len(text):
            value, position = decoder.raw_decode(text, position)
            values.append(value)
            position = spaces.match(text, position).end()  # type: ignore[union-attr]
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg})"
        advice = "correct it, or fetch it again if it is cut short"
        raise InputError(cause, place=f"{origin}, line {error.lineno}", advice=advice) from None
    except RecursionError:
        raise InputError("this JSON is nested too deeply to be a log", place=origin) from None
    records = values[0] if len(values) == 1 else values
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        advice = 'write it as in [{"time": 0, "node": "a", "state": "down"}, …]'
        raise InputError("this JSON is not a list of records", place=origin, advice=advice)
    keys = list(dict.fromkeys(key for record in records for key in record))

    def column(position: int) -> Column:
        cells = (record.get(keys[position]) for record in records)
        return strings(["" if cell is None else as_text(cell).strip() for cell in cells])

    return Frame(origin, list(map(as_text, keys)), column, lambda _: np.zeros(len(records), dtype=bool))
