"""Which of the edges' attributes holds the weights, and what its numbers are."""

from __future__ import annotations

import re

import numpy as np

from noisy_consensus.graphs.network import Floats
from noisy_consensus.reading.edges import Column, Edges
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError, notify

_USUAL = re.compile(r"(?:edge|link)?(?:weights?|w|wt|values?)")
_LIKELY = re.compile(
    r"(?:edge|link|arc|line|path|total)?"
    r"(?:(?:weight|conductance|resistance|strength|cost|length|distance|count)s?|capacity|capacities)"
)
_NOT_WEIGHTS = re.compile(r"|(?:edge)?id|key|index|label|name|unnamed\d*|indexlevel\d*")


def keyword(label: object) -> str:
    """A label without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(label).casefold())


def is_weight_label(label: str) -> bool:
    """Whether a column of this name is likely to hold weights."""
    return bool(_USUAL.fullmatch(keyword(label)) or any(map(_LIKELY.fullmatch, _words(label))))


def _words(label: str) -> list[str]:
    """The words of a label such as edge_count, edgeCount or count2."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).casefold())


def find_label(labels: list[str], wanted: str) -> list[int]:
    """The positions of the labels that are ``wanted``: exactly, or failing that in another spelling."""
    exact = [i for i, label in enumerate(labels) if label == wanted.strip()]
    return exact or [i for i, label in enumerate(labels) if keyword(label) == keyword(wanted) != ""]


def notify_ignored(edges: Edges, options: ReadOptions) -> None:
    """Say so if the edges have numbers, other than 1, that could be weights."""
    labels = [_named(edges, options.weight_column)] if options.weight_column else list(edges.attributes)
    found = [
        label
        for label in labels
        if not _NOT_WEIGHTS.fullmatch(keyword(label))
        and _varies(edges.attributes[label], is_weight_label(label))
    ]
    if found:
        where = "" if found == ["weight"] else f" in {listed(found)}"
        notify(
            f"{edges.origin}: the weights{where} are ignored, so every edge counts as 1; to use them give "
            "--weights conductance or --weights resistance, and to silence this --weights ignore"
        )


def _varies(column: Column, named_as_weight: bool) -> bool:
    if isinstance(column, np.ndarray):
        return bool((column != 1).any())
    from noisy_consensus.reading import numbers

    other = ~numbers.matches(column, r"|1(?:[.,]0*)?(?:[eE][-+]?0+)?")
    return bool(other.any() and (named_as_weight or numbers.matches(column, numbers.NUMERIC).mean() > 0.5))


def given_weights(edges: Edges, options: ReadOptions, trial: bool = False) -> Floats:
    """The weights that ``options`` asks for, in the input's units: finite and not negative.

    A ``trial`` only asks whether they could be used, so nothing is said to be summed.
    """
    label = _choose(edges, options)
    if label is None:
        if not trial:
            notify(
                f"{edges.origin}: there are no weights, "
                f"so each edge has the {options.weights} 1 before summing"
            )
        return np.ones(len(edges.source))
    column = edges.attributes[label]
    loops = edges.source == edges.target  # they are dropped, whatever their weight
    if isinstance(column, np.ndarray) and np.isfinite(column).all():
        values = column
    else:
        from noisy_consensus.reading import numbers

        rows = np.flatnonzero(~loops)
        values = np.ones(len(loops))
        decimal = edges.decimal or options.decimal
        values[rows] = numbers.parse(
            column.take(rows), "weight", lambda row: edges.place(rows[row]), decimal, edges.delimiter
        )
    values = np.where(loops, 1.0, values)
    if (values < 0).any():
        edge = int(values.argmin())
        raise InputError(
            f"{edges.place(edge)}: weight {values[edge]:g} is negative; correct it, or give --weights ignore"
        )
    if options.weights == "resistance" and (values < np.finfo(float).tiny).any():
        edge = int(values.argmin())
        raise InputError(
            f"{edges.place(edge)}: a resistance of {values[edge]:g} is an infinite conductance; "
            "merge the two nodes, or remove the edge if there is none"
        )
    return values


def _named(edges: Edges, wanted: str) -> str:
    labels = list(edges.attributes)
    found = find_label(labels, wanted)
    if len(found) != 1:
        offer = f"choose one of {listed(labels)}" if labels else "the edges have no columns or attributes"
        raise InputError(f"{edges.origin}: --weight-column {quoted(wanted)} names no single column; {offer}")
    return labels[found[0]]


def _notify_choice(edges: Edges, label: str) -> None:
    notify(f"{edges.origin}: took the weights from {quoted(label)}; --weight-column chooses another")


def _choose(edges: Edges, options: ReadOptions) -> str | None:
    if options.weight_column:
        return _named(edges, options.weight_column)
    labels = list(edges.attributes)
    meaning = str(options.weights)
    opposite = "resistance" if meaning == "conductance" else "conductance"
    found = [label for label in labels if keyword(label) in (meaning, "weight", "weights")]
    found = found or [label for label in labels if _USUAL.fullmatch(keyword(label)) or label == "column 3"]
    if len(found) == 1 and keyword(found[0]) != meaning:
        found += [label for label in labels if meaning in keyword(label)]  # such as resistance_ohm
    if len(found) == 1:
        if keyword(found[0]) != meaning and any(opposite in keyword(label) for label in labels):
            _notify_choice(edges, found[0])
        return found[0]
    likely = found or [label for label in labels if is_weight_label(label)]
    if len(likely) == 1 and opposite in keyword(likely[0]):
        raise InputError(
            f"{edges.origin}: {quoted(likely[0])} does not sound like a {meaning}; "
            f"give --weights {opposite}, "
            "or confirm it with --weight-column"
        )
    if len(likely) == 1:
        _notify_choice(edges, likely[0])
        return likely[0]
    others = likely or [label for label in labels if _varies(edges.attributes[label], False)]
    others = [label for label in others if not _NOT_WEIGHTS.fullmatch(keyword(label))]
    if others:
        raise InputError(
            f"{edges.origin}: cannot tell where the weights are; give --weight-column with one of "
            f"{listed(others)}, or leave out --weights"
        )
    if options.parallel_edges:
        return None
    raise InputError(
        f"{edges.origin}: --weights {meaning} was asked for, but the edges have no weights; leave it out"
        + (f", or give --weight-column with one of {listed(labels)}" if labels else "")
    )
