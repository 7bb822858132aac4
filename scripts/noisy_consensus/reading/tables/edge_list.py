"""Tables with one edge to a row, and what their comments declare."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from noisy_consensus.reading.edges import Column, Edges
from noisy_consensus.reading.labels import find_label, keyword
from noisy_consensus.reading.messages import at_line, counted, listed
from noisy_consensus.reading.names import number_nodes
from noisy_consensus.reading.numbers import NUMERIC, is_empty, matches, strings
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.pairs import Pairs
from noisy_consensus.reading.tables.adjacency import adjacency_edges
from noisy_consensus.reading.tables.columns import (
    choose_ends,
    numbered_ends,
    other_columns,
    recognised_ends,
    refuse_node_table,
)
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.reading.tables.headers import (
    Headed,
    commented_labels,
    inferred_header,
    is_number,
    named_header,
    with_row_names,
    without_titles,
)
from noisy_consensus.reading.tables.table import Table, read_table, split_lines
from noisy_consensus.support.errors import InputError, notify

_DICTIONARY = r"[ \t,;|]\{(?:'.*)?\}[ \t]*$"  # networkx.write_edgelist ends each line with one
_KONECT = re.compile(r"\s*%\s*(sym|asym|bip)\b", re.IGNORECASE)
_SIZE = re.compile(
    r"(?i)(?:\b(?:number|num|no|n)[\W_]*(?:of\s+)?|\b)(nodes|vertices|edges)\s*[:=]\s*"
    r"([0-9]{1,3}(?:[,.'_ ][0-9]{3}){1,5}|[0-9]{1,18})(?![0-9])"
)
_NAME_COLUMNS = "give --source-column 1 --target-column 2, or other numbers, if two columns hold the edges"


def read(text: str, origin: str, options: ReadOptions) -> Edges:
    """The edges of a delimited text, be it an edge list or an adjacency matrix."""
    text, dictionaries = _take_dictionaries(text, origin)
    table = read_table(text, origin, options)
    headed = None
    if options.format != "matrix":
        headed = with_row_names(text, table, options) or named_header(table, options)
    if headed is None:
        table = without_titles(table)
        if not options.source_column and options.header is not False and options.format != "matrix":
            for place, labels in [(table.place(0), table.row(0)), *commented_labels(table)]:
                refuse_node_table(labels, place)
        named = options.source_column or any(find_label(table.row(0), name) for name in options.named_columns)
        is_list = options.format == "edgelist" or named or dictionaries or _konect_kind(table)
        if (options.format == "matrix" or not is_list) and (edges := adjacency_edges(table, options)):
            return replace(edges, format="matrix")
        headed = inferred_header(table, options)
    edges = _listed_edges(headed, options)
    if dictionaries:
        rows = headed.body.lines - 1
        attributes = {key: column.take(rows) for key, column in dictionaries.items()}
        edges = replace(edges, attributes=attributes, decimal="point")
    _notify_direction(edges, table, options)
    return _as_declared(edges, table)


def _take_dictionaries(text: str, origin: str) -> tuple[str, dict[str, Column]]:
    """The text without networkx's attribute dictionaries, and their values by key and line."""
    if not re.search(r"[ \t,;|]\{(?:'[^\n]{0,2000})?\}[ \t]*$", text[:10_000], re.MULTILINE):
        return text, {}
    lines = split_lines(text, origin)
    if not matches(lines, rf"\s*(?:[#%].*)?|.*{_DICTIONARY}").all():
        return text, {}
    keys = list(dict.fromkeys(re.findall(r"[{ ]'([\w .-]{1,60})': ", text)))[:20]
    columns = {}
    for key in keys:
        pattern = rf"[{{ ]'{re.escape(key)}': (?:np\.\w+\()?'?(?P<value>[^,}})']*)"
        columns[key] = pc.fill_null(pc.struct_field(pc.extract_regex(lines, pattern), "value"), "")
    bare = pc.replace_substring_regex(lines, _DICTIONARY, "")
    return "\n".join(bare.to_pylist()), columns


def _listed_edges(headed: Headed, options: ReadOptions) -> Edges:
    body, labels = headed.body, headed.labels
    if not len(body):
        raise InputError(
            f"{body.origin}: there is a header and no edge; "
            "check whether the file is cut short, or give --no-comments if names start with # or %"
        )
    frame = Frame.of_table(body, labels)
    labels = frame.labels
    if headed.labels is not None or numbered_ends(options):
        ends = choose_ends(labels, body.column, headed.place or body.origin, options)
    else:
        ends = _first_two(body)
    if len(body) > 2 and body.fields[-1] < min(body.fields[:-1].min(), len(labels)):
        raise InputError(
            f"{body.place(-1)}: the last row has fewer cells than the others; the file seems cut short"
        )
    source, target = body.column(ends[0]), body.column(ends[1])
    may_be_values = headed.labels is not None or len(labels) == 2
    if may_be_values and not options.source_column and not recognised_ends(labels, options):
        _refuse_measurements(body, source, target)
    if _konect_kind(body) == "bip":
        notify(f'{body.origin}: the header says bipartite, so "left 1" and "right 1" are two nodes')
        source, target = (
            pc.replace_substring_regex(column, "^(.)", rf"{side} \1")
            for side, column in (("left", source), ("right", target))
        )
    edges = _between(frame, ends, source, target, options)
    if headed.labels is None and options.header is None:
        return _with_first_row_checked(edges, body)
    return edges


def frame_edges(frame: Frame, options: ReadOptions) -> Edges:
    """The edges of a table whose header is not in question."""
    ends = choose_ends(frame.labels, frame.column, frame.origin, options)
    return _between(frame, ends, frame.column(ends[0]), frame.column(ends[1]), options)


def _between(
    frame: Frame, ends: tuple[int, int], source: Column, target: Column, options: ReadOptions
) -> Edges:
    names, first, second = number_nodes(source, target, frame.origin, frame.place)
    columns, attributes = other_columns(frame, ends, options)
    used = (columns[ends[0]], columns[ends[1]])
    return Edges(
        frame.origin,
        names,
        first,
        second,
        attributes,
        frame.lines,
        delimiter=frame.delimiter,
        columns=columns,
        used=used,
    )


def _first_two(body: Table) -> tuple[int, int]:
    """With no header the ends come first, provided that the rest of each row looks like a weight."""
    widest, narrowest = int(body.widths.argmax()), int(body.widths.argmin())
    if body.widths[narrowest] < 2:
        raise InputError(
            f"{body.place(narrowest)}: an edge needs two nodes, and this row has only "
            f"{listed(body.row(narrowest))}; "
            "the file is cut short, is not a network, or needs --delimiter or --header"
        )
    if body.widths[widest] == 2 or _konect_kind(body):
        return 0, 1
    third = body.column(2)
    given = third.filter(~is_empty(third))
    if body.widths[widest] > 3 or matches(given, f"{NUMERIC}|(?i:[-+]?inf|nan|n/?a)").mean() < 0.5:
        raise InputError(
            f"{body.place(widest)}: {listed(body.row(widest), 5)} is neither two nodes and a weight nor a "
            f"row of a square matrix; if names have spaces put them in quotes, or {_NAME_COLUMNS}"
        )
    head = body[:1000]
    labelled = not matches(head.column(0), NUMERIC).any() and _has_numbered_nodes(head.without_columns(1))
    if labelled and pc.any(pc.is_in(head.column(1), head.column(2))).as_py():  # as in DIMACS: e 1 2
        raise InputError(f"{body.place(0)}: the nodes may be in columns 1 and 2, or 2 and 3; {_NAME_COLUMNS}")
    if (body.fields < 3).any() and matches(given, "[0-9]+").all() and matches(body.column(1), "[0-9]+").any():
        raise InputError(
            f"{body.place(narrowest)}: only some rows have a third number, which may be a weight or a "
            f"neighbour; the file is cut short or needs one edge to a row; {_NAME_COLUMNS}"
        )
    return 0, 1


def _refuse_measurements(body: Table, source: Column, target: Column) -> None:
    """Nodes beside their values, as in a node table, would read as a star around the commonest value."""
    fractions = matches(target[:1000], r"[-+]?[0-9]*[.,][0-9]*[1-9][0-9]*")
    if fractions.mean() > 0.5 and not matches(source[:1000], r".*[0-9][.,][0-9].*").any():
        raise InputError(
            f"{body.place(int(fractions.argmax()))}: this looks like nodes and their values, not a network; "
            f"{_NAME_COLUMNS}"
        )


def _with_first_row_checked(edges: Edges, body: Table) -> Edges:
    """A first row that is a header in disguise would pass for an edge."""
    if len(body) < 3:
        return edges
    first, ends = body.row(0), np.concatenate([edges.source[1:], edges.target[1:]])
    degrees = np.bincount(ends, minlength=len(edges.names))
    if first == [str(np.count_nonzero(degrees)), str(len(body) - 1)]:
        raise InputError(
            f"{body.place(0)}: {listed(first)} may be an edge, or the numbers of nodes and edges; "
            "give --header to skip it or --no-header to keep it"
        )
    alone = [
        name for name, end in zip(first, (edges.source, edges.target), strict=False) if not degrees[end[0]]
    ]
    if len(alone) == 1 and not is_number(alone)[0] and _has_numbered_nodes(body[1:]):
        raise InputError(
            f"{body.place(0)}: {listed(first)} may be a title or an edge, as the other nodes are numbers; "
            "give --header to skip it or --no-header to keep it"
        )
    if body.delimiter == "comma" and len(body) > 4 and first in (["0", "1"], ["0", "1", "2"]):
        notify(f"{body.place(0)}: taken as an edge; if it is pandas' numbering of the columns, give --header")
    if len(first) > 2 and len(body) > 9:
        counter = strings([str(i) for i in range(len(body[:1000]) + 1)])
        head = body[:1000]
        if head.column(0) in (counter[:-1], counter[1:]) and matches(head.column(2), "[0-9]+").all():
            notify(
                f"{body.origin}: column 1 is taken as nodes; "
                "if it numbers the rows, give --source-column 2 --target-column 3"
            )
    if degrees[edges.source[0]] == degrees[edges.target[0]] == 0:
        return replace(edges, advice=f", or --header if line {body.lines[0]} is a header or a title")
    return edges


def _has_numbered_nodes(body: Table) -> bool:
    return all(matches(body[:1000].column(end), "[0-9]+").all() for end in (0, 1))


def _konect_kind(table: Table) -> str | None:
    found = _KONECT.match(table.comments[0][1]) if table.comments else None
    return found[1].lower() if found else None


def _notify_direction(edges: Edges, table: Table, options: ReadOptions) -> None:
    said = [
        line for line, text in table.comments if re.search(r"(?i)(?<!not )(?<!non-)\b(directed|asym)\b", text)
    ]
    for label, column in edges.attributes.items():
        word = {"type": "directed", "directed": "true|yes|1"}.get(keyword(label))
        if word and edges.lines is not None:
            said += edges.lines[matches(column, f"(?i:{word})")][:1].tolist()
    if said and not options.symmetrize:
        notify(
            f"{edges.origin}, line {said[0]}: the file says that it is directed, but an edge list is read as "
            "undirected; --symmetrize confirms that"
        )


def _declared(table: Table) -> dict[str, tuple[int, int]]:
    """The numbers of nodes and of edges in the comments, each with its line."""
    sizes: dict[str, tuple[int, int]] = {}
    for position, (line, text) in enumerate(table.comments):
        found = {
            "edge" if word.lower() == "edges" else "node": int(re.sub(r"\D", "", digits))
            for word, digits in _SIZE.findall(text[:1000])
        }
        rest = _SIZE.sub("", text[:1000])
        if len(found) < 2 and not re.fullmatch(r"\W*(?:\(.*\)|(?i:(?:un)?directed))?\W*", rest):
            found = {}  # a sentence, such as "Edges: 1 if they met"
        if position == 1 and _konect_kind(table) and re.fullmatch(r"\s*%(\s*\b\d{1,18}\b){1,3}\s*", text):
            found["edge"], *sides = map(int, re.findall(r"\d+", text))
            if len(sides) == 2:
                found["node"] = sum(sides) if _konect_kind(table) == "bip" else max(sides)
        sizes = {noun: (size, line) for noun, size in found.items()} | sizes
    return sizes


def _as_declared(edges: Edges, table: Table) -> Edges:
    """Compare with the sizes in a SNAP or KONECT header. Nodes declared and never seen are isolated."""
    sizes = _declared(table)
    rows, seen = len(edges.source), len(edges.names)
    (nodes, node_line), (count, edge_line) = sizes.get("node", (seen, 0)), sizes.get("edge", (rows, 0))
    if nodes < seen or (count != rows and count not in _undirected_counts(edges)):
        present = {noun: size for noun, size in (("node", seen), ("edge", rows)) if noun in sizes}
        raise at_line(
            edges.origin,
            node_line if nodes < seen else edge_line,
            f"declares {' and '.join(counted(sizes[noun][0], noun) for noun in present)}, but the file has "
            f"{' and '.join(map(str, present.values()))}; "
            "it is cut short or was edited, so fetch it again or remove this line",
        )
    advice = f" (line {node_line} declares {nodes} nodes, and the edges have {seen})"
    return replace(edges, isolated=nodes - seen, advice=advice) if nodes > seen else edges


def _undirected_counts(edges: Edges) -> tuple[int, int]:
    pairs = len(Pairs.of(edges).starts)
    return pairs, pairs + len(np.unique(edges.source[edges.source == edges.target]))
