"""Tables that give each node its own activation probability, noise variance, or both."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Number
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Floats, Indices, Mask, Network
from noisy_consensus.reading import files, numbers
from noisy_consensus.reading.edges import Column
from noisy_consensus.reading.messages import counted, listed, quoted
from noisy_consensus.reading.names import canonical
from noisy_consensus.reading.objects import is_instance
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.tables.headers import TITLES, notify_titles
from noisy_consensus.reading.tables.table import read_table
from noisy_consensus.reading.text import decode
from noisy_consensus.reading.weights import keyword
from noisy_consensus.support.errors import InputError, notify

_COLUMNS = {"node": "node", "activation": "activation", "noisevariance": "noise_variance"}
_EXPECTED = "the columns are node, and activation, noise_variance or both"


@dataclass(frozen=True, eq=False)
class NodeTable:
    """p and σ² for each node in the network's order, or None where the table has no such column."""

    activation: Floats | None
    noise_variance: Floats | None


@dataclass(frozen=True, eq=False)
class _Rows:
    origin: str
    labels: list[str]
    column: Callable[[int], Column]
    place: Callable[[int], str]
    typed: Callable[[int], Mask]  # which cells of a column came as numbers, not as text
    delimiter: str | None = None


def read_node_table(table: Any, network: Network, options: ReadOptions) -> NodeTable:
    """Read a path or a data frame that has one row for each node of ``network``, in any order.

    Of the options, ``encoding`` and ``decimal`` apply, and ``largest_component`` allows rows for other nodes.
    """
    with files.within_memory("the node table"):
        if isinstance(table, str | os.PathLike):
            rows = _file_rows(os.fsdecode(table), network, options)
        elif is_instance(table, "pandas", "DataFrame"):
            rows = _frame_rows(table)
        else:
            raise InputError(f"a node table is a path or a pandas DataFrame, not a {type(table).__name__}")
        columns = _columns(rows)
        given = rows.column(columns.pop("node")).to_pylist()
        order = _row_of_each_node(rows, given, network.names, options)
        decimal = _mark(rows, list(columns.values()), options)
        values = {name: _values(name, position, order, rows, decimal) for name, position in columns.items()}
        return NodeTable(values.get("activation"), values.get("noise_variance"))


def _file_rows(path: str, network: Network, options: ReadOptions) -> _Rows:
    data = files.read_bytes(path)
    if files.is_parquet(data):
        from noisy_consensus.reading.formats.parquet import read_parquet

        labels, columns, typed = read_parquet(data, path)
        return _Rows(
            path,
            labels,
            columns.__getitem__,
            lambda row: f"{path}, row {row + 1}",
            lambda position: np.full(len(columns[position]), typed[position]),
        )
    marked = [name for name in network.names if isinstance(name, str) and name.startswith(("#", "%", "//"))]
    table = read_table(decode(data, path, options.encoding), path, ReadOptions(), marked)
    known = [len(_COLUMNS.keys() & map(keyword, table.row(row))) for row in range(min(len(table), TITLES))]
    head = max(range(len(known)), key=lambda row: (known[row], known[row] and row))
    labels, body = table.row(head), table[head + 1 :]
    if not known[head] and table.comments:  # as numpy.savetxt writes a header
        labels, body = re.split(r"[\s,;|]+", table.comments[-1][1].strip("#%/ \t")), table
    notify_titles(table, head)
    if (body.widths > len(labels)).any() and "node" in map(keyword, labels):
        row = int((body.widths > len(labels)).argmax())
        raise InputError(
            f"{body.place(row)}: {body.widths[row]} cells under a header of {len(labels)}; "
            "put names and numbers that contain the delimiter in quotes"
        )
    return _Rows(
        path, labels, body.column, body.place, lambda _: np.zeros(len(body), dtype=bool), table.delimiter
    )


def _frame_rows(frame: Any) -> _Rows:
    if "node" not in map(keyword, frame.columns) and "node" in map(keyword, frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)

    def column(position: int) -> Column:
        series = frame.iloc[:, position]
        cells = zip(series.tolist(), series.isna().tolist(), strict=True)
        return numbers.strings(["" if missing else _text(value) for value, missing in cells])

    def typed(position: int) -> Mask:
        return np.array([isinstance(value, Number) for value in frame.iloc[:, position].tolist()], dtype=bool)

    labels = list(map(str, frame.columns))
    return _Rows("the node table", labels, column, lambda row: f"the node table, row {row + 1}", typed)


def _text(value: object) -> str:
    return str(value).encode(errors="replace").decode()


def _columns(rows: _Rows) -> dict[str, int]:
    found: dict[str, int] = {}
    others = []
    for position, label in enumerate(rows.labels):
        word = keyword(label)
        if word in _COLUMNS:
            if _COLUMNS[word] in found:
                raise InputError(f"{rows.origin}: there are two columns called {_COLUMNS[word]}; remove one")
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
                f"{rows.origin}: unknown column {quoted(label)}; rename it {_COLUMNS[close[0]]} or remove it"
            )
    if "node" not in found or len(found) < 2:
        raise InputError(f"{rows.origin}: the header has {listed(rows.labels) or 'nothing'}, but {_EXPECTED}")
    if others:
        notify(f"{rows.origin}: ignored {listed(others)}, as {_EXPECTED}")
    return found


def _loose(name: str) -> str:
    """A name without what files and spreadsheets do to it: padding, 6.0 for 6, an apostrophe before =."""
    name = re.sub(r"^'(?=[-=+@\s])", "", name).strip()
    return canonical(name.replace("\r\n", "\n").replace("\r", "\n"))


def _row_of_each_node(
    rows: _Rows, given: list[str], names: Sequence[Hashable], options: ReadOptions
) -> Indices:
    exact = {_text(name): node for node, name in enumerate(names)}
    if len(exact) < len(names):
        raise InputError(
            'two of the graph\'s nodes are written alike, as 1 and "1" are; rename one to use a node table'
        )
    loose: dict[str, int | None] = {}
    if not all(name in exact for name in given):
        for name, position in exact.items():
            loose[_loose(name)] = None if _loose(name) in loose else position
    order = np.full(len(names), -1)
    unknown = []
    for row, name in enumerate(given):
        node = exact[name] if name in exact else loose.get(_loose(name))
        if node is None:
            unknown.append(row)
        elif order[node] >= 0:
            earlier = rows.place(order[node]).rpartition(", ")[2]
            raise InputError(
                f"{rows.place(row)}: node {quoted(name)} is on {earlier} too; keep one row for each node"
            )
        else:
            order[node] = row
    if unknown and not options.largest_component:
        raise InputError(
            f"{rows.place(unknown[0])}: the graph has no node {quoted(given[unknown[0]])}; "
            f"its nodes are {listed(names, 4)}; correct or remove the row"
        )
    missing = np.flatnonzero(order < 0)
    if len(missing):
        raise InputError(
            f"{rows.origin}: no row for {counted(len(missing), 'node')}: "
            f"{listed(names[node] for node in missing.tolist())}; add one for each"
        )
    if unknown:
        notify(
            f"{rows.origin}: ignored {counted(len(unknown), 'row')} for nodes outside the largest component: "
            f"{listed((given[row] for row in unknown), 4)}"
        )
    return order


def _mark(rows: _Rows, positions: list[int], options: ReadOptions) -> str | None:
    """The table's own decimal mark. The option may be meant for the graph, so it only settles doubt."""
    cells = pa.concat_arrays([rows.column(i).filter(~rows.typed(i)) for i in positions])
    cells = pc.utf8_trim(cells, "% \xa0\u202f")
    return numbers.own_mark(cells, None if rows.delimiter == "comma" else options.decimal)


def _values(name: str, position: int, order: Indices, rows: _Rows, decimal: str | None) -> Floats:
    column = pc.utf8_trim_whitespace(rows.column(position).take(order))
    percent = numbers.matches(column, ".*[0-9].?%") & (name == "activation")
    column = pc.if_else(percent, pc.utf8_rtrim(column, "% \xa0\u202f"), column)

    def parsed(cells: Mask, mark: str | None) -> Floats:
        places = order[cells]
        try:
            return numbers.parse(
                column.filter(cells), name, lambda i: rows.place(places[i]), mark, rows.delimiter
            )
        except InputError as error:
            if rows.delimiter != "comma":
                raise
            advice = "write it with a decimal point and no thousands separator"  # --decimal does not apply
            problem = re.sub(r"(?:correct it or )?give (?:the right )?--decimal[^;]*$", advice, str(error))
            raise InputError(problem) from None

    typed, values = rows.typed(position)[order], np.empty(len(order))
    values[typed], values[~typed] = parsed(typed, "point"), parsed(~typed, decimal)
    values = np.where(percent, values / 100, values)
    wrong = (values <= 0) | (values > 1) if name == "activation" else values < 0
    if wrong.any():
        node = int(wrong.argmax())
        rule = "is outside (0, 1]; give a probability" if name == "activation" else "is negative; give σ² ≥ 0"
        raise InputError(f"{rows.place(order[node])}: {name} {values[node]:.12g} {rule}")
    return values
