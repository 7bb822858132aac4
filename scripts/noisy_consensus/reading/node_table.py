"""Tables that give each node its own activation probability, noise variance, or both."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Floats, Indices, Mask, Network
from noisy_consensus.reading import files, numbers
from noisy_consensus.reading.detection import binary_format
from noisy_consensus.reading.errors import DecimalMarkError, LayoutError
from noisy_consensus.reading.labels import keyword
from noisy_consensus.reading.messages import counted, listed, quoted
from noisy_consensus.reading.names import find_nodes
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.reading.tables.headers import TITLES, notify_titles
from noisy_consensus.reading.tables.table import read_table
from noisy_consensus.reading.text import decode
from noisy_consensus.support.errors import InputError, notify
from noisy_consensus.support.packages import is_instance

_COLUMNS = {"node": "node", "activation": "activation", "noisevariance": "noise_variance"}
_EXPECTED = "the columns are node, and activation, noise_variance or both"


@dataclass(frozen=True, eq=False)
class NodeTable:
    """p and σ² for each node in the network's order, or None where the table has no such column."""

    activation: Floats | None
    noise_variance: Floats | None


def read_node_table(table: Any, network: Network, options: ReadOptions) -> NodeTable:
    """Read a path or a data frame that has one row for each node of ``network``, in any order.

    Of the options, ``encoding`` and ``decimal`` apply, and ``largest_component`` allows rows for other nodes.
    """
    with files.within_memory("the node table"):
        if isinstance(table, str | os.PathLike):
            rows = _file_rows(os.fsdecode(table), network, options)
        elif is_instance(table, "pandas", "DataFrame"):
            rows = Frame.of_pandas(table, "the node table")
        else:
            raise InputError(f"a node table is a path or a pandas DataFrame, not a {type(table).__name__}")
        columns = _columns(rows)
        given = rows.column(columns.pop("node")).to_pylist()
        order = _row_of_each_node(rows, given, network.names, options)
        decimal = _mark(rows, list(columns.values()), options)
        values = {name: _values(name, position, order, rows, decimal) for name, position in columns.items()}
        return NodeTable(values.get("activation"), values.get("noise_variance"))


def _file_rows(path: str, network: Network, options: ReadOptions) -> Frame:
    data, path = files.read_bytes(path), files.name_of(path)
    kind = binary_format(data, path)
    if kind == "parquet":
        from noisy_consensus.reading.formats.parquet import read_parquet

        return read_parquet(data, path)
    if kind == "xlsx":
        from noisy_consensus.reading.formats.excel import sheet_text

        advice = "put the header node, with activation or noise_variance, on just one of"
        text = sheet_text(data, path, _is_header, replace(options, sheet=None), advice)
    else:
        text = decode(data, path, options.encoding)
    marked = [name for name in network.names if isinstance(name, str) and name.startswith(("#", "%", "//"))]
    try:
        table = read_table(text, path, ReadOptions(delimiter="pipe" if kind else None), marked)
    except LayoutError as error:  # the flags that it suggests describe the graph's file, not this one
        raise error.replace(advice=f"save it as CSV; {_EXPECTED}") from None
    known = [len(_COLUMNS.keys() & map(keyword, table.row(row))) for row in range(min(len(table), TITLES))]
    head = max(range(len(known)), key=lambda row: (known[row], known[row] and row))
    labels, body = table.row(head), table[head + 1 :]
    if not known[head] and table.comments:  # as numpy.savetxt writes a header
        labels, body = re.split(r"[\s,;|]+", table.comments[-1][1].strip("#%/ \t")), table
    notify_titles(table, head)
    if "node" not in map(keyword, labels):
        body = body[:0]  # it is the header that is at fault, however wide the rows are
    return Frame.of_table(body, labels)


def _is_header(row: list[str]) -> bool:
    return len(_COLUMNS.keys() & map(keyword, row)) > 1


def _columns(rows: Frame) -> dict[str, int]:
    found: dict[str, int] = {}
    others = []
    for position, label in enumerate(rows.labels):
        word = keyword(label)
        if word in _COLUMNS:
            if _COLUMNS[word] in found:
                raise InputError(
                    f"there are two columns called {_COLUMNS[word]}", place=rows.origin, advice="remove one"
                )
            found[_COLUMNS[word]] = position
        elif word:
            others.append(label)
    absent = [word for word, name in _COLUMNS.items() if name not in found]
    for label in others:
        word = keyword(label)
        close = get_close_matches(word, absent, 1, 0.75) or [
            name for name in absent if name != "node" and (name in word or (len(word) > 2 and word in name))
        ]
        if close:
            raise InputError(
                f"unknown column {quoted(label)}",
                place=rows.origin,
                advice=f"rename it {_COLUMNS[close[0]]} or remove it",
            )
    if "node" not in found or len(found) < 2:
        raise InputError(
            f"the header has {listed(rows.labels) or 'nothing'}, but {_EXPECTED}", place=rows.origin
        )
    if others:
        notify(f"{rows.origin}: ignored {listed(others)}, as {_EXPECTED}")
    return found


def _row_of_each_node(
    rows: Frame, given: list[str], names: Sequence[Hashable], options: ReadOptions
) -> Indices:
    order = np.full(len(names), -1)
    unknown = []
    for row, (name, node) in enumerate(zip(given, find_nodes(given, names).tolist(), strict=True)):
        if node < 0:
            unknown.append(row)
        elif order[node] >= 0:
            earlier = rows.row_name(order[node])
            raise InputError(
                f"node {quoted(name)} is on {earlier} too",
                place=rows.place(row),
                advice="keep one row for each node",
            )
        else:
            order[node] = row
    if unknown and not options.largest_component:
        raise InputError(
            f"the graph has no node {quoted(given[unknown[0]])}",
            place=rows.place(unknown[0]),
            advice=f"its nodes are {listed(names, 4)}; correct or remove the row",
        )
    missing = np.flatnonzero(order < 0)
    if len(missing):
        raise InputError(
            f"no row for {counted(len(missing), 'node')}: {listed(names[node] for node in missing.tolist())}",
            place=rows.origin,
            advice="add one for each",
        )
    if unknown:
        notify(
            f"{rows.origin}: ignored {counted(len(unknown), 'row')} for nodes outside the largest component: "
            f"{listed((given[row] for row in unknown), 4)}"
        )
    return order


def _mark(rows: Frame, positions: list[int], options: ReadOptions) -> str | None:
    """The decimal mark that the cells prove. --decimal may be meant for the graph, so it comes second."""
    cells = pa.concat_arrays([rows.column(i).filter(~rows.typed(i)) for i in positions])
    return numbers.own_mark(cells, None if rows.delimiter == "comma" else options.decimal)


def _values(name: str, position: int, order: Indices, rows: Frame, decimal: str | None) -> Floats:
    column = pc.utf8_trim_whitespace(rows.column(position).take(order))
    column, unit = numbers.without_percent(column) if name == "activation" else (column, np.ones(1))

    def parsed(cells: Mask, mark: str | None) -> Floats:
        places = order[cells]
        try:
            return numbers.parse(
                column.filter(cells), name, lambda i: rows.place(places[i]), mark, rows.delimiter
            )
        except DecimalMarkError as error:
            if rows.delimiter != "comma":
                raise
            # Between commas, --decimal does not apply.
            raise error.replace(advice="write it with a decimal point and no thousands separator") from None

    typed, values = rows.typed(position)[order], np.empty(len(order))
    values[typed], values[~typed] = parsed(typed, "point"), parsed(~typed, decimal)
    values /= unit
    wrong = (values <= 0) | (values > 1) if name == "activation" else values < 0
    if wrong.any():
        node = int(wrong.argmax())
        fault, advice = "is negative", "give σ² ≥ 0"
        if name == "activation":
            fault, advice = "is outside (0, 1]", "give a probability"
        raise InputError(f"{name} {values[node]:.12g} {fault}", place=rows.place(order[node]), advice=advice)
    return values
