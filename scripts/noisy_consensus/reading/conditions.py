"""What a file says about when its edges are there: in service, in parallel, at times, or by chance."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from noisy_consensus.graphs.network import Mask
from noisy_consensus.reading.edges import Column, Edges
from noisy_consensus.reading.labels import role
from noisy_consensus.reading.messages import counted, quoted
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError, notify

_YES = r"1(?:[.,]0*)?|true|t|yes|y|on|up|active|enabled|online|in|in.?service"
_NO = r"0(?:[.,]0*)?|false|f|no|n|off|down|inactive|disabled|offline|out|(?:out.?of|not.?in).?service"
_REMARKS = {
    "parallel": "counts parallel lines, but each row is taken as one edge; "
    "to count them, put them into the weights",
    "time": "may hold times, but all the edges are taken to be there at once",
    "relation": "names several relations, and they are taken together as one network",
}


def apply_conditions(edges: Edges, options: ReadOptions) -> Edges:
    """The edges that are in service, with their probabilities if those were asked for."""
    if options.radius and edges.format != "coordinates":
        raise InputError(
            f"{edges.origin}: this has edges of its own, and --radius is for coordinates; drop it"
        )
    named = [
        edges.find(name, option) if (name := getattr(options, option)) else None
        for option in ("weight_column", "link_probability_column")
    ]
    for label in [label for label in edges.attributes if label not in named]:
        kind = role(label)
        if kind in ("status", "outage") and not options.keep_out_of_service:
            edges = _in_service(edges, label, kind == "outage")
        elif kind in _REMARKS and _matters(edges.attributes[label], kind):
            notify(f"{edges.origin}: {quoted(label)} {_REMARKS[kind]}")
    if named[1] is None:
        return edges
    return with_probability(edges, named[1], options.decimal, shared=named[0] == named[1])


def _is(column: Column, number: float, pattern: str) -> Mask:
    if isinstance(column, np.ndarray):
        return np.asarray(np.isnan(column) if np.isnan(number) else column == number)
    from noisy_consensus.reading.numbers import matches

    return matches(column, f"(?i:{pattern})")


def _is_blank(column: Column) -> Mask:
    return _is(column, np.nan, "")


def _differs(column: Column) -> bool:
    return len(np.unique(column) if isinstance(column, np.ndarray) else column.unique()) > 1


def _matters(column: Column, kind: str) -> bool:
    return not (_is(column, 1, _YES) | _is_blank(column)).all() if kind == "parallel" else _differs(column)


def _in_service(edges: Edges, label: str, inverted: bool) -> Edges:
    column = edges.attributes[label]
    yes, no = _is(column, 1, _YES), _is(column, 0, _NO)
    unknown = ~(yes | no | _is_blank(column))
    if unknown.any():
        if _differs(column):
            edge = int(unknown.argmax())
            notify(
                f"{edges.place(edge)}: {quoted(label)} is {quoted(column[edge])}, which says neither in nor "
                "out of service, so every edge counts; remove those that should not"
            )
        return edges
    out = yes if inverted else no
    edges = replace(edges, used=(*edges.used, label))
    if not out.any():
        return edges
    if out.all():
        raise InputError(
            f"{edges.origin}: {quoted(label)} marks every edge as out of service; "
            "give --keep-out-of-service to count them"
        )
    notify(
        f"{edges.place(int(out.argmax()))}: left out {counted(int(out.sum()), 'edge')} that {quoted(label)} "
        "marks as out of service; --keep-out-of-service counts them"
    )
    return edges.select(np.flatnonzero(~out))


def with_probability(edges: Edges, label: str, decimal: str | None, shared: bool = False) -> Edges:
    """The edges with an attribute as their probability. Unless it is ``shared``, it can then be no weight."""
    values = edges.numbers(label, "probability", decimal, percent=True)
    wrong = (values < 0) | (values > 1)
    if wrong.any():
        edge = int(wrong.argmax())
        raise InputError(
            f"{edges.place(edge)}: probability {values[edge]:.12g} is outside [0, 1]; "
            "give a fraction such as 0.9, or a percentage with its sign, such as 90%"
        )
    others = {name: column for name, column in edges.attributes.items() if shared or name != label}
    return replace(edges, attributes=others, probability=values, used=(*edges.used, label))
