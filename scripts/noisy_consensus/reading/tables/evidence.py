"""The readings of a table whose ends nobody has named, and the choice among them.

The plain reading takes each row as two nodes and perhaps a weight. Each function in `READINGS` says whether
another reading fits, and why. It tries that reading before it advises it. `settle` then refuses the table
only if another reading is likely, or if the plain one gives no network.
"""

from __future__ import annotations

import re
import shlex
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from noisy_consensus.reading.components import SLIVER
from noisy_consensus.reading.errors import LayoutError
from noisy_consensus.reading.labels import RELATIONS, role
from noisy_consensus.reading.messages import counted, quoted
from noisy_consensus.reading.numbers import NUMERIC, matches, strings
from noisy_consensus.reading.tables import signs
from noisy_consensus.reading.tables.coordinates import degree_axes, named_axes, read_points
from noisy_consensus.reading.tables.delimiters import COMMENT
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.reading.tables.table import split_cells
from noisy_consensus.reading.tables.trial import (
    FEW_LOOPS,
    SHARING,
    OpenTable,
    Trial,
    all_match,
    attempt,
    distinct,
    loops,
    sharing,
)
from noisy_consensus.support.errors import InputError, notify

_BINARY = r"[01](?:[.,]0*)?|(?i:true|false)|"
_RARE_DELIMITERS = "#:~^!@$&*+=/\\>-"
_FEW_RELATIONS = 8


@dataclass(frozen=True)
class Fit:
    """A reading that fits a table."""

    seen: str
    """What in the table speaks for it."""
    advice: str
    """How to get it."""
    is_likely: bool = False
    """Whether the plain reading would be a gamble beside it. If not, it is only named in a notice."""


def settle(table: OpenTable) -> str:
    """Refuse the table, or else return the advice that leads to its other readings, if it has any."""
    readings = COLUMN_READINGS if table.options.format == "edgelist" else READINGS
    fits = [fit for reading in readings if (fit := reading(table))]
    fits.sort(key=lambda fit: not fit.is_likely)
    offers = [fit.advice for fit in fits]
    error: InputError
    if fits and fits[0].is_likely:
        error = LayoutError(fits[0].seen, place=table.frame.place(0))
    elif table.fault:
        error = table.fault
    elif fits and table.plain.components and not table.plain.is_plausible:
        cause = f"{fits[0].seen}, and as edges the rows would form {table.plain.components} components"
        error = LayoutError(cause, place=table.frame.place(0))
    else:
        if fits and (table.plain.components == 1 or table.options.largest_component):
            taken = "two nodes and a weight" if table.width > 2 else "two nodes"
            notify(f"{table.frame.origin}: each row is taken as {taken}; {'; '.join(offers)}")
        return "; ".join(offers)
    raise error.replace(advice="; ".join(offers + _plain_offer(table)) or error.advice)


def _plain_offer(table: OpenTable) -> list[str]:
    """The advice that leads to the plain reading, unless that gives no network worth the name."""
    if table.ends is None or two_rows(table):
        return []
    plain = table.plain
    if table.fault:  # the rows are more than two nodes and a weight, so the two columns must look like ends
        are_numbers = all_match(table[0], signs.WHOLE) and all_match(table[1], signs.WHOLE)
        are_ends = plain.sharing > 0 or (are_numbers and not signs.first_column_holds(table))
        is_offered = are_ends and plain.is_plausible and _has_columns(table) and not sizes_first(table)
    else:
        is_wanted = table.options.largest_component and not signs.second_holds_values(table)
        is_offered = plain.is_plausible or (is_wanted and plain.largest > SLIVER * plain.nodes)
    return [_offer(table, table.ends)] if is_offered and plain.largest > 2 else []


def _offer(table: OpenTable, ends: tuple[int, int], condition: str = "") -> str:
    """The flags that take two columns as the ends."""
    first, second = (
        quoted(table.frame.labels[end]) if table.rows is None and _has_own_name(table, end) else end + 1
        for end in ends
    )
    flags = f"--source-column {first} --target-column {second}"
    if table.tried(ends).components > 1:
        flags += " --largest-component"
    return f"if {condition or f'columns {first} and {second} hold the nodes'}, give {flags}"


def _has_own_name(table: OpenTable, column: int) -> bool:
    """Whether a column's name is a word that no other has, and that a shell leaves alone."""
    label = table.frame.labels[column]
    return table.frame.labels.count(label) == 1 and bool(re.fullmatch(r"[^\W\d][\w .-]{0,50}", label))


def _has_columns(table: OpenTable) -> bool:
    """Whether the cells stand in columns, which those of long rows of several lengths do not."""
    return table.rows is None or table.width <= 3 or table.rows.fields.min() >= table.width


def later_columns(table: OpenTable) -> Fit | None:
    """Three columns: a time, a keyword or a row's number, and then two nodes."""
    if table.fault or table.rows is None or table.width != 3:
        return None
    first, second, third = table[0], table[1], table[2]
    if (
        not (all_match(second, signs.WHOLE) and all_match(third, signs.WHOLE))
        or loops(second, third) > FEW_LOOPS
    ):
        return None
    holds, before, after = signs.first_column_holds(table), sharing(first, second), sharing(second, third)
    if not (holds or after > before):
        return None
    trial = table.tried((1, 2))
    may_be_points = not holds and distinct(first) == table.height  # whose x and y share values too
    if not trial.is_plausible or (may_be_points and trial.components > 1):
        return None
    holds_no_nodes = holds and (after > max(before, SHARING) or signs.weights_clash(table))
    are_ends = (not before or loops(first, second)) and signs.shun_each_other(second, third)
    is_likely = bool(holds_no_nodes or are_ends)
    holds = holds or "times, keywords or row numbers"
    seen = f"column 1 may hold {holds}, as columns 2 and 3 look like the ends of edges"
    return Fit(seen, _offer(table, (1, 2), "column 1 holds no nodes"), is_likely)


def outer_columns(table: OpenTable) -> Fit | None:
    """Three columns: a numbered node, the name of a relation, and another node, as in SIF."""
    if table.fault or table.rows is None or table.width != 3 or matches(table[1][:100], NUMERIC).any():
        return None
    first, words, third = table[0], table[1], table[2]
    if distinct(words) > _FEW_RELATIONS or not (
        all_match(first, signs.WHOLE) and all_match(third, signs.WHOLE)
    ):
        return None
    if loops(first, third) > FEW_LOOPS or not table.tried((0, 2)).is_plausible:
        return None
    shared = sharing(first, third)
    is_likely = shared >= 0.5 or signs.weights_clash(table) or all_match(words, RELATIONS)
    seen = "column 2 may name a relation between columns 1 and 3, as in a SIF file"
    advice = _offer(table, (0, 2), "column 2 names a relation")
    return Fit(seen, advice, is_likely) if is_likely or shared else None


def any_two_columns(table: OpenTable) -> Fit | None:
    """More columns than two nodes and a weight, of which two share their names."""
    if not table.fault or not _has_columns(table) or two_rows(table):
        return None
    offers = [_offer(table, ends) for ends in signs.likeliest_ends(table) if ends != table.ends]
    return Fit("two columns share their names", "; ".join(offers)) if offers else None


def neighbours(table: OpenTable) -> Fit | None:
    """An adjacency list: a node and then its neighbours."""
    rows = table.rows
    if rows is None or not (table.fault or (table.width == 3 and table.height > 3)):
        return None
    if not signs.is_adjacency_list(rows):
        return None
    cells, row, column = rows.each_cell()
    heads = pc.utf8_rtrim(rows.column(0), ":")
    trial = Trial.of(heads.take(row), pc.if_else(column > 0, cells.column(0), heads.take(row)))
    if not trial.is_plausible:
        return None
    advice = "give --format adjlist" + (" --largest-component" if trial.components > 1 else "")
    if rows.column(1).equals(strings(map(str, (rows.widths - 2).tolist()))):
        advice = f"remove column 2, which counts them, and {advice}"
    return Fit("each node starts one row", f"if each row is a node and its neighbours, {advice}")


def points(table: OpenTable) -> Fit | None:
    """Nodes and their coordinates."""
    labels = table.frame.labels
    is_named = bool(degree_axes(labels) or (named_axes(labels) and "weight" not in map(role, labels)))
    has_numbers = is_named and all(matches(table[axis], NUMERIC).any() for axis in named_axes(labels))
    is_stated = degree_axes(labels) or (has_numbers and table.fault)  # --radius then names a faulty row
    if not (is_named or signs.may_be_points(table)) or oblong_matrix(table):
        return None
    if not is_stated and attempt(read_points, table.frame, table.options) is None:
        return None
    is_likely = bool(degree_axes(labels)) or signs.second_holds_values(table) or signs.is_lattice(table)
    is_likely |= is_named and loops(*(table[axis] for axis in named_axes(labels)[:2])) > 0
    seen = "each row may be a node with its coordinates"
    return Fit(seen, "if each row is a point, give --radius", is_likely and not table.fault)


def node_values(table: OpenTable) -> Fit | None:
    """Nodes beside their values, which as edges would be a star around the commonest value."""
    if table.fault or table.width != 2 or not signs.second_holds_values(table):
        return None
    return Fit("this looks like nodes and their values, not a network", "values go to --node-table", True)


def oblong_matrix(table: OpenTable) -> Fit | None:
    """A matrix that is not square: all 0 and 1, or wide and mostly 0, or with its rows' names above it."""
    if table.width < 2 or not _has_columns(table):
        return None
    has_names = table.fault is not None and not all_match(table[0], _BINARY)
    first = int(has_names or not table.frame.labels[0])
    width = table.width - first
    cells = pa.concat_arrays([table[i][:100] for i in range(first, min(table.width, 100))])
    is_sparse = width > 3 and all_match(cells, f"{NUMERIC}|") and matches(cells, r"0(?:[.,]0*)?").mean() > 0.5
    is_labelled = has_names and 2 * len(set(table.frame.labels) & set(table[0][:100].to_pylist())) > width
    if width in (1, table.height) or len(cells) < 9:
        return None
    if not (is_sparse or is_labelled or all_match(cells, _BINARY)):
        return None
    seen = (
        f"this is a matrix of {counted(len(table.frame.column(0)), 'row')} and {width} columns, and so not "
        "square as an adjacency matrix is"
    )
    advice = "give each node one row and one column, or list the links of a two-mode table one to a row"
    return Fit(seen, advice, True)


def two_rows(table: OpenTable) -> Fit | None:
    """One end of each edge in the first row, and the other below it, as in PyTorch's edge_index."""
    rows = table.rows
    if rows is None or len(rows) != 2 or not 3 < rows.widths[0] == rows.widths[1]:
        return None
    trial = Trial.of(strings(rows.row(0)), strings(rows.row(1)))
    if not (trial.is_plausible and trial.sharing):
        return None
    seen = f"there are two rows of {rows.widths[0]} cells, which share their values"
    return Fit(seen, "if each column is an edge, transpose the table", True)


def sizes_first(table: OpenTable) -> Fit | None:
    """A line with the numbers of nodes and edges, and then the edges."""
    rows = table.rows
    if rows is None or not table.fault or rows.row(0)[-1] != str(len(rows) - 1):
        return None
    below = rows[1:]
    if not 1 < below.widths.min(initial=4) == below.widths.max(initial=0) <= 3:
        return None
    if not Trial.of(below.column(0), below.column(1)).is_plausible:
        return None
    return Fit(
        "the first row counts the others",
        "if the first row has the numbers of nodes and edges, give --header",
    )


def other_delimiter(table: OpenTable) -> Fit | None:
    """Cells between marks that are not looked for, such as #."""
    lines = table.text[:20_000].split("\n")[:-1][:200]
    lines = [line for line in lines if line.strip() and not COMMENT.match(line)]
    for mark in _RARE_DELIMITERS:
        counts = {line.count(mark) for line in lines}
        if (
            len(counts) != 1
            or not min(counts)
            or not (rows := attempt(split_cells, strings(lines), "", mark))
        ):
            continue
        split = OpenTable(Frame.of_table(rows, None), table.options, (0, 1))
        is_network = split.plain.is_plausible or signs.likeliest_ends(split)
        if is_network and (table.fault or not table.plain.is_plausible):
            advice = f"if {quoted(mark)} separates the columns, give --delimiter {shlex.quote(mark)}"
            return Fit(f"every line has {min(counts)} of {quoted(mark)}", advice)
    return None


COLUMN_READINGS = (later_columns, outer_columns, any_two_columns, sizes_first, other_delimiter)
"""The readings in which each row is still one edge."""
READINGS = (oblong_matrix, two_rows, neighbours, *COLUMN_READINGS, points, node_values)
