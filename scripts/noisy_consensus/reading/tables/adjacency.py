"""Tables that are adjacency matrices, with or without the nodes' names along their sides."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.matrices import matrix_edges
from noisy_consensus.reading.messages import listed
from noisy_consensus.reading.names import canonical, whole_number
from noisy_consensus.reading.numbers import FRACTION, NUMERIC, is_empty, matches, parse, strings
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.tables.headers import is_number
from noisy_consensus.reading.tables.table import Table
from noisy_consensus.support.errors import InputError, notify

_NO_ENTRY = r"-|(?i:x|n/?a|nan|inf|null)"  # what people and programs put on the diagonal
_NAMES_OR_WEIGHTS = "this row may number the nodes or hold weights"
_CHOICE = "give --format matrix or --format edgelist"


@dataclass(frozen=True, eq=False)
class _Layout:
    """A square of entries, and the names above it and to its left."""

    entries: Table
    top: list[str] | None = None
    left: list[str] | None = None


def adjacency_edges(table: Table, options: ReadOptions) -> Edges | None:
    """The edges of a table that is a matrix; None if it is not, unless the options say that it is."""
    forced = options.format == "matrix"
    table = _with_diagonal_as_zeros(_with_truth_as_numbers(table))
    layout = _layout(table, options, forced)
    if layout is None:
        if forced:
            raise InputError(
                f"an adjacency matrix is square, and this has {len(table)} rows of up to "
                f"{table.widths.max()} entries",
                place=table.origin,
                advice="check whether it is cut short, and the --delimiter",
            )
        return None
    if not forced and not _is_matrix(layout):
        return None
    entries, nodes = layout.entries, len(layout.entries)
    short = entries.fields < nodes
    if short[-1]:
        raise InputError(
            "the matrix's last row is cut short", place=entries.place(nodes - 1), advice="complete it"
        )
    if short.any() and not (entries.fields >= np.arange(nodes) + (layout.top is None)).all():
        row = int(short.argmax())
        raise InputError(
            f"a row of the matrix lacks some of its {nodes} entries",
            place=entries.place(row),
            advice="complete it",
        )
    rows, columns = entries.positions()
    cells = entries.cells.take(entries.starts[rows] + columns)
    names, order = _names(layout, forced)
    columns = order[columns]
    used = np.flatnonzero(~matches(cells, r"0?|0[.,]0*") & ~((rows == columns) & matches(cells, _NO_ENTRY)))
    rows, columns = rows[used], columns[used]
    values = parse(
        cells.take(used), "entry", lambda i: entries.place(rows[i]), options.decimal, table.delimiter
    )
    return matrix_edges(table.origin, names, rows, columns, values, entries.lines[rows])


def _with_truth_as_numbers(table: Table) -> Table:
    """Replace TRUE and FALSE by 1 and 0, if the table is a square of them."""
    if len(table) < 2 or abs(len(table) - table.widths.max()) > 1 or table.widths.min() < 2:
        return table
    if not all(matches(table[1:].column(i), "(?i:true|false|)").all() for i in (1, table.widths.max() - 1)):
        return table
    cells = pc.replace_substring_regex(table.cells, "(?i)^true$", "1")
    return replace(table, cells=pc.replace_substring_regex(cells, "(?i)^false$", "0"))


def _with_diagonal_as_zeros(table: Table) -> Table:
    """Put 0 on the diagonal, if the table is a square with marks such as NaN all along it."""
    side = min(len(table), int(table.widths.max()))
    back = np.arange(1, side + 1)  # from the last row's last cell, since names may precede the entries
    diagonal = np.minimum(table.starts[-back] + table.widths.max() - back, len(table.cells) - 1)
    diagonal = diagonal[matches(table.cells.take(diagonal), _NO_ENTRY)]
    if abs(len(table) - table.widths.max()) > 1 or len(diagonal) < max(2, side - 1):
        return table
    return replace(table, cells=pc.if_else(np.isin(np.arange(len(table.cells)), diagonal), "0", table.cells))


def _layout(table: Table, options: ReadOptions, forced: bool) -> _Layout | None:
    """The way in which the table is a square with names on none, one or two of its sides."""
    height, width = len(table), int(table.widths.max())
    if width < height <= table.fields.min() and height > 3 and is_empty(table[-1:].column(height - 1)).all():
        width = height  # the last columns are blank
    if height < 2 or abs(height - width) > 1:
        return None
    first, side = table.row(0), table.column(0).to_pylist()
    if options.header is not False and height > 2 and (layout := _under_names(table, width, options)):
        return layout
    if options.header:
        return None
    if width == height + 1 and (not is_number(side).any() or _count_up(side)):
        return _Layout(table.without_columns(1), None, side)
    if width != height:
        return None
    if height > 3 and options.header is None:
        _check_numbered_sides(table, first[1:], side[1:])
    has_entries = _are_entries(first[1:] if options.header is False and first[1:] == side[1:] else first)
    return _Layout(table) if has_entries or forced else None


def _are_entries(row: list[str]) -> bool:
    """Whether a row holds numbers. Names do not repeat, so a row that repeats one may have a faulty cell."""
    numeric = is_number([cell or "0" for cell in row])
    return bool(numeric.all() or (numeric.mean() > 0.7 and len(set(row)) < len(row)))


def _under_names(table: Table, width: int, options: ReadOptions) -> _Layout | None:
    """The square below a first row of names, with or without names to its left."""
    height, first, side = len(table), table.row(0), table.column(0).to_pylist()
    is_headed = options.header or not _are_entries(first)
    if len(first) == height - 1:
        signs = [table.fields[0] < table.fields[-1], width == height]
        if all(signs) or (any(signs) and _same(first, side[1:])):  # no corner, as in R
            return _Layout(table[1:].without_columns(1), first, side[1:])
        if len(first) == width and first[0] and (is_headed or (width > 2 and _count_up(first))):
            return _Layout(table[1:], first)
    blank_corner = not first[0] and all(side[1:]) and len(set(first)) == len(first)
    named_rows = not is_number(side[1:]).any() and is_number(first[1:]).all()
    if len(first) == height == width and (blank_corner or (is_headed and not named_rows)):
        if options.header is None:
            _check_numbers_as_names(table, first[1:], side[1:])
        return _Layout(table[1:].without_columns(1), first[1:], side[1:])
    return None


def _check_numbers_as_names(table: Table, top: list[str], left: list[str]) -> None:
    """Refuse or warn of names that may be weights, as when a matrix without names has a blank diagonal."""
    if top != left or not is_number(top).all() or _count_up(top):
        return
    if matches(strings(top), FRACTION).any():
        raise InputError(_NAMES_OR_WEIGHTS, place=table.place(0), advice="give --header or --no-header")
    if table[1:2].column(1)[0].as_py() == table.row(0)[0]:  # the corner may be part of the diagonal
        notify(f"{table.place(0)}: {_NAMES_OR_WEIGHTS}, and is taken as names; give --header or --no-header")


def _check_numbered_sides(table: Table, top: list[str], left: list[str]) -> None:
    """Refuse a first row and column that may number the nodes. As entries they would add a false node."""
    top, left = ([re.sub(r"[.,]0*$", "", whole_number(cell)) for cell in side] for side in (top, left))
    if set(top) != set(left) or len(set(top)) < len(top) or not all(map(str.isdecimal, top)):
        return
    if max(map(len, top)) > 20:
        return
    ids = [int(cell) for cell in top]
    inner = [whole_number(cell) for row in range(1, min(len(table), 50)) for cell in table.row(row)[1:50]]
    # Whole weights between all the pairs, of the size of those in the first row, are an ordinary matrix.
    weights = [int(cell) for cell in inner if cell.isdecimal() and len(cell) <= 20 and int(cell)]
    alike = len(set(weights)) > 1 and 2 * len(weights) > len(inner) and max(weights) >= min(ids)
    doubt, advice = _NAMES_OR_WEIGHTS, "give --header or --no-header"
    if not alike or top != left or ids == sorted(ids):
        raise InputError(doubt, place=table.place(0), advice=advice)
    notify(f"{table.place(0)}: {doubt}, and is taken as weights; {advice}")


def _same(top: list[str], left: list[str]) -> bool:
    return _column_nodes(top, left) is not None


def _column_nodes(top: list[str], left: list[str]) -> list[int] | None:
    """For each name above the matrix, the row that has it, in the same letter case if possible."""
    for key in (canonical, lambda name: canonical(name.casefold())):
        rows = {key(name): row for row, name in enumerate(left)}
        if rows.keys() == set(map(key, top)):
            return [rows[key(name)] for name in top]
    return None


def _count_up(cells: list[str]) -> bool:
    cells = [whole_number(cell) for cell in cells]
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _is_matrix(layout: _Layout) -> bool:
    """Whether a square table is a matrix. A list of two or three edges can be square too."""
    entries, nodes = layout.entries, len(layout.entries)
    sample = [entries.row(row)[:50] for row in range(min(nodes, 50))]
    numeric = is_number([cell or "0" for row in sample for cell in row])
    if layout.top and layout.left and _same(layout.top, layout.left):
        return bool(2 * numeric.sum() > len(numeric))
    if nodes + (layout.left is not None) > 3:
        return bool(numeric.sum() > 0.8 * len(numeric))
    if not numeric.all() or entries.fields.min() < nodes or entries.widths.max() > nodes:
        return False
    grid = np.array(
        [[cell.replace(",", ".") or "0" for cell in (row + [""] * nodes)[:nodes]] for row in sample]
    )
    zero = matches(entries.cells.take(entries.starts + np.arange(nodes)), r"0?(?:[.,]0*)?(?:[eE]\+?0+)?")
    symmetric = bool((grid == grid.T).all())
    if zero.all() and (symmetric or entries.widths.min() == 3):
        notify(f"{entries.origin}: read as an adjacency matrix; if it lists edges, give --format edgelist")
        return True
    fractions = not all(matches(entries.column(i), NUMERIC).all() and _are_whole(grid[:, i]) for i in (0, 1))
    binary = {whole_number(cell) for cell in grid.flat} <= {"0", "1"}
    if (nodes == 3 and (symmetric or binary)) or (symmetric and fractions):
        raise InputError(
            f"this may be an adjacency matrix or a list of {nodes} edges",
            place=entries.origin,
            advice=_CHOICE,
        )
    return False


def _are_whole(cells: np.ndarray) -> bool:
    return all(whole_number(cell).isdigit() for cell in cells)


def _names(layout: _Layout, forced: bool) -> tuple[Sequence[Hashable], np.ndarray]:
    """The nodes' names, and the node that each column stands for."""
    origin, nodes = layout.entries.origin, len(layout.entries)
    names = layout.left or layout.top
    for side in (layout.left, layout.top):
        if side and len(set(side) - {""}) < nodes:
            raise InputError(
                f"the matrix's names, {listed(side)}, repeat or are missing",
                place=origin,
                advice="give each node its own, or, if this lists edges, give --source-column and "
                "--target-column",
            )
    if layout.entries.widths.max() > nodes:
        raise InputError(
            f"more than {nodes} entries in a row of the matrix",
            place=layout.entries.place(int(layout.entries.widths.argmax())),
            advice="correct it",
        )
    order = _column_nodes(layout.top, layout.left) if layout.top and layout.left else None
    if names and all(whole_number(name).isdecimal() for name in names):
        whole = [whole_number(name) for name in names]
        names = whole if len(set(whole)) == nodes else names
    if names and order and len(set(order)) == nodes:
        return names, np.array(order)
    if layout.top and layout.left and not forced:
        raise InputError(
            f"the rows ({listed(layout.left, 3)}) and the columns ({listed(layout.top, 3)}) have "
            "different names",
            place=origin,
            advice="give --format matrix if they are the same nodes in the same order, or --source-column "
            "and --target-column if this lists edges",
        )
    return names or range(nodes), np.arange(nodes)
