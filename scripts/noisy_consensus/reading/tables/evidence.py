"""Whether columns look like the ends of edges, and what else they may be.

The two ends of an edge are drawn from one set of names. Times, coordinates and keywords are not.
"""

from __future__ import annotations

import re
from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Indices
from noisy_consensus.reading.column import Column
from noisy_consensus.reading.errors import LayoutError
from noisy_consensus.reading.formats.foreign import refuse_sif
from noisy_consensus.reading.labels import role
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.numbers import FRACTION, NUMERIC, UNIX_TIME, is_empty, matches, strings
from noisy_consensus.reading.tables.coordinates import degree_axes, named_axes
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.reading.tables.table import Table
from noisy_consensus.support.errors import notify

_WHOLE = r"[0-9]{1,19}(?:\.0*)?"
_RADIUS = "coordinates need --radius"
_PLACES = (
    f"this may list nodes and where they are, and {_RADIUS}; "
    "if it lists edges, call their ends source and target in a header"
)
_LATER_TWO = "give --source-column 2 --target-column 3"


def _overlap(first: Column, second: Column) -> float:
    """The share of their distinct values that two columns have in common."""
    first, second = pc.unique(first), pc.unique(second)
    shared = pc.sum(pc.is_in(first, second)).as_py() or 0
    return shared / max(len(first) + len(second) - shared, 1)


def _loops(first: Column, second: Column) -> float:
    return float(np.asarray(pc.equal(first, second)).mean())


def _shun_each_other(first: Column, second: Column) -> bool:
    """Whether no row has one value twice, though by chance several would. The ends of edges do that."""
    codes = np.asarray(pc.dictionary_encode(pa.concat_arrays([first, second])).indices).reshape(2, -1)
    left, right = (np.bincount(side, minlength=codes.max() + 1) for side in codes)
    return not _loops(first, second) and bool(left @ right >= 5 * len(first))


def _strays(children: Column, parents: Column) -> int:
    """How many of the parents have no row of their own. A tree has one, its root."""
    return len(pc.unique(parents.filter(pc.invert(pc.is_in(parents, children)))))


def _is_distinct(column: Column) -> bool:
    return len(pc.unique(column)) == len(column)


def _all(column: Column, pattern: str) -> bool:
    return bool(matches(column[:100], pattern).all() and matches(column, pattern).all())


def _values(column: Column) -> Indices:
    """The distinct values of a column of whole numbers, in order."""
    return np.sort(np.asarray(pc.cast(pc.unique(column), pa.float64())).clip(max=2.0**62).astype(np.intp))


def _step(values: Indices) -> int:
    return int(np.gcd.reduce(np.diff(values)))


def _counts_rows(column: Column) -> bool:
    return _all(column, _WHOLE) and _is_distinct(column) and np.ptp(_values(column)) == len(column) - 1


def check_first_two(body: Table) -> None:
    """Refuse a table with no header unless each row looks like two nodes and perhaps a weight."""
    widest, narrowest = int(body.widths.argmax()), int(body.widths.argmin())
    if body.widths[widest] == body.widths[narrowest] == 2:
        return
    first, second, third = (body.column(i) for i in range(3))
    if _has_relations(body):
        refuse_sif(body.origin, set(np.unique(body.widths).tolist()), body.delimiter == "tab")
    given = third.filter(~is_empty(third))
    if body.widths[narrowest] < 2:
        row, problem = (
            narrowest,
            f"an edge needs two nodes, and this row has only {listed(body.row(narrowest))}",
        )
    elif body.widths[widest] > 3 or matches(given, f"{NUMERIC}%?|(?i:[-+]?inf|nan|n/?a)").mean() < 0.5:
        row, problem = (
            widest,
            f"{listed(body.row(widest), 5)} is neither two nodes and a weight nor a row of a square matrix",
        )
    elif (body.fields < 3).any() and _all(given, "[0-9]+") and matches(second, "[0-9]+").any():
        row, problem = narrowest, "only some rows have a third number, which may be a weight or a neighbour"
    else:
        if _all(third, _WHOLE) and _all(second, _WHOLE):
            _check_three_numbers(body, first, second, third)
        return
    raise LayoutError(problem, place=body.place(row), advice=_diagnosis(body))


def _has_relations(body: Table) -> bool:
    """Whether column 2 repeats a few words between two columns of nodes, as in SIF."""
    rows = body[body.widths > 2]
    if (
        len(rows) < max(2, len(body) / 2)
        or (body.widths == 2).any()
        or matches(rows[:100].column(1), NUMERIC).any()
    ):
        return False
    first, middle, third = (rows.column(i) for i in range(3))
    kinds = len(pc.unique(middle))
    if matches(third, FRACTION).any() or _overlap(first, middle):
        return False
    if _all(middle, "p[pdrm]|rc|cr|gl|mp|[-=<>]{1,3}"):  # Cytoscape's own names, and arrows
        return True
    if kinds == 1:  # a star has a hub in this column, but no leaf twice
        alike = _all(first, NUMERIC) == _all(third, NUMERIC)
        return alike and bool(_overlap(first, third) or not _is_distinct(first))
    return (
        len(rows) >= 3 * kinds
        and kinds <= 8
        and _overlap(first, third) >= 0.5
        and _loops(first, third) < 0.02
    )


def _check_three_numbers(body: Table, first: Column, second: Column, third: Column) -> None:
    """Rows may be two nodes and a weight, or a time or a keyword and then two nodes."""
    before, after = _overlap(first, second), _overlap(second, third)
    is_later = after > before and _loops(second, third) <= 0.02
    found, step = None, 0
    if _all(first, UNIX_TIME) and not matches(second, UNIX_TIME).any():
        found = "Unix times"
    elif _all(first, _WHOLE):
        times = _values(first)
        step = _step(times) if len(times) > 1 else 0
        # By chance, k numbers have a common step s about once in s^(k − 2) tries.
        is_sure = step ** min(len(times) - 2, 5) >= 20 if step > 1 else False
        is_sure |= bool(step >= 10 and not times[0] % step and not before)
        if is_sure and _step(_values(second)) % step and (is_later or (not before and len(times) > 4)):
            found = f"times, {step} apart,"
    elif after and not before and not matches(first, NUMERIC).any():
        if _is_distinct(first) and not (is_later and after >= 0.2):
            raise LayoutError(_PLACES, place=body.place(0))
        found = "keywords, labels or times"
    elif len(pc.unique(first)) == 1 and 2 * len(pc.unique(second)) < len(body) and _is_distinct(third):
        found = "a keyword"
    elif is_later and matches(first, FRACTION).any():
        found = "times"
    if is_later and (not before or _loops(first, second)) and _shun_each_other(second, third):
        found = found or "times, layers or row numbers"
    if found:
        raise LayoutError(
            f"{body.place(0)}: column 1 seems to hold {found} and the nodes to be in columns 2 and 3; "
            + _LATER_TWO
        )
    others = []
    counts = len(body) > 4 and _counts_rows(first)
    if counts and not is_adjacency_list(body) and _are_points(first, second, third):
        raise LayoutError(_PLACES, place=body.place(0))
    if is_later or (counts and after and len(body) > 9) or (step > 1 and not before and len(body) > 2):
        others.append(f"if column 1 holds times or numbers the rows, {_LATER_TWO}")
    if len(body) > 3 and is_adjacency_list(body):
        others.append("if each row is a node and its neighbours, give --format adjlist")
    if counts and len(pc.unique(third)) > 1:
        others.append("if each row is a node and its coordinates, give --radius")
    if others:
        notify(f"{body.origin}: each row is taken as two nodes and a weight; {'; '.join(others)}")


def _are_points(names: Column, x: Column, y: Column) -> bool:
    """Whether numbered rows hold distinct points, from 0, that fill a lattice or make no tree as edges."""
    if _values(y)[0] or len(set(zip(x[:1000].to_pylist(), y[:1000].to_pylist(), strict=True))) < len(
        x[:1000]
    ):
        return False
    is_lattice = len(pc.unique(x)) * len(pc.unique(y)) <= 1.5 * len(x) and len(pc.unique(x)) > 1
    return is_lattice or bool(_loops(names, x)) or _strays(names, x) > 1


def is_adjacency_list(body: Table) -> bool:
    """Whether each node starts one row, and the other cells are nodes too."""
    first = pc.utf8_rtrim(body.column(0), ":")
    if not _is_distinct(first):
        return False
    cells, rows, columns = body.each_cell()
    later = cells[columns > 0].column(0)
    if not len(later) or matches(later, FRACTION).any():
        return False
    known = np.asarray(pc.is_in(later, first)).mean()
    if body.widths.min() < body.widths.max():
        return bool(known >= 0.5 or _all(cells.column(0), _WHOLE))
    repeats = _loops(body.column(1), body.column(2)) or _loops(first.take(rows[columns > 0]), later)
    return bool(known == 1 and not repeats)


def _diagnosis(body: Table) -> str:
    """What may be done about a table that is not an edge list as it stands."""
    top, widths = body.row(0), body.widths
    is_odd = len(body) > 2 and 1 < widths[1:].min() == widths[1:].max() != widths[0]
    if is_odd and top[-1] == str(len(body) - 1):
        return "give --header if the first row has the numbers of nodes and edges"
    only_last = len(body) > 1 and widths[:-1].min() == widths[:-1].max() > widths[-1]
    only_last = only_last and not re.fullmatch(r"(?i)\W*(?:end|eof)?", body.row(-1)[0])
    advice = []
    if widths.max() > 1 and is_adjacency_list(body):
        counts = body.column(1).equals(strings(map(str, (widths - 2).tolist())))
        remove = "remove column 2, which counts them, and " if counts else ""
        advice.append(f"if each row is a node and its neighbours, {remove}give --format adjlist")
    if only_last and (widths[0] == 2 or not advice):
        advice.append("if the last row lacks a cell, the file may be cut short")
    if advice:
        return "; ".join(advice)
    if widths.max() < 2:
        return "if this is a network, give the --delimiter of its columns"
    if widths.min() < 2:
        return "complete or remove the row"
    frame = Frame.of_table(body, None)
    quotes = "" if widths.min() == widths.max() else "if names have spaces put them in quotes; "
    return quotes + which_ends(frame, numbered=True)


def which_ends(frame: Frame, numbered: bool = False) -> str:
    """Advice for a table whose ends are not known, with the columns if two of them stand out."""
    labels = frame.labels
    columns = {i: frame.column(i)[:100_000] for i in range(min(len(labels), 12))}
    if not columns or not len(columns[0]):
        return "check that this is the network's file"
    is_place = len(labels) <= 4 and all(_all(columns[i], NUMERIC) for i in list(columns)[1:])
    axes = named_axes(labels)
    names = {
        i: cells for i, cells in columns.items() if i not in axes and not matches(cells, f"|{FRACTION}").any()
    }
    scores = {
        (i, j): share**2 * len(pc.unique(names[i]))
        for i, j in combinations(names, 2)
        if _loops(names[i], names[j]) <= 0.02 and (share := _overlap(names[i], names[j])) >= 0.2
    }
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    if not ranked and (axes or (is_place and labels[0] and _is_distinct(columns[0]))):
        return _PLACES
    if ranked and (len(ranked) == 1 or scores[ranked[0]] > 2 * scores[ranked[1]]):
        first, second = (str(i + 1) if numbered or not labels[i] else quoted(labels[i]) for i in ranked[0])
        return f"by their values, the ends seem to be --source-column {first} --target-column {second}"
    return "if two columns hold the ends of the edges, give them as --source-column and --target-column"


def doubt_about(frame: Frame, ends: tuple[int, int], chosen: bool) -> str:
    """What else two columns may hold, whose names say nothing. The user may have ``chosen`` them.

    What is plainly no edge list is refused here. Otherwise the graph settles it: misread, it falls apart.
    """
    source, target = (frame.column(end) for end in ends)
    if not len(source):
        return ""
    fractions = [float(matches(column[:1000], FRACTION).mean()) for column in (source, target)]
    is_values = fractions[1] > 0.5 and not matches(source[:1000], r".*[0-9][.,][0-9].*").any()
    is_values &= len(frame.labels) == 2 or (len(source) > 2 and _is_distinct(source))
    is_plane = not chosen and set(named_axes(frame.labels)) >= set(ends) and _all(target, NUMERIC)
    is_plane &= len(frame.labels) == 2 or "weight" not in map(role, frame.labels)
    is_place = set(degree_axes(frame.labels)) & set(ends) or (
        is_plane and (fractions[1] or _loops(source, target))
    )
    if not chosen and (is_values or is_place):
        raise LayoutError(
            f"{frame.place(0)}: this looks like nodes and their values, not a network; "
            + (_RADIUS if len(frame.labels) > 2 or is_place else "values go to --node-table")
        )
    if (
        chosen
        and len(frame.labels) > 2
        and ends == (0, 1)
        and len(pc.unique(target)) <= min(3, len(target) / 3)
    ):
        notify(f"{frame.origin}: column 2 has only {listed(pc.unique(target))}; check that these are nodes")
    for i in range(0 not in ends, min(len(frame.labels), 4)):  # otherwise `conditions` speaks of column 1
        is_time = frame.labels[i] == f"column {i + 1}" and matches(frame.column(i)[:1000], UNIX_TIME).all()
        if is_time and not matches((target if i == ends[0] else source)[:1000], UNIX_TIME).any():
            fate = "is taken as nodes" if i in ends else "all the edges are taken to be there at once"
            notify(f"{frame.origin}: column {i + 1} may hold Unix times, but {fate}")
    if not _all(target[:1000], NUMERIC):
        return ""
    doubt = "its numbers may be coordinates, which need --radius"
    if max(fractions) > 0.1 or is_plane:
        if len(source) > 2:
            notify(f"{frame.origin}: taken as a list of edges, but {doubt}")
        return doubt
    if chosen or len(frame.labels) != 3 or len(source) < 4 or not _all(frame.column(2), f"-?{_WHOLE}"):
        return ""
    if not _is_distinct(source) or len(pc.unique(frame.column(2))) < 2:
        return ""
    return doubt if _counts_rows(source) or not _overlap(source, target) else ""
