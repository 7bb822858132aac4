"""Which of the edges' attributes holds the weights, and what its numbers are."""

from __future__ import annotations

import re

import numpy as np

from noisy_consensus.graphs.network import Floats
from noisy_consensus.reading.column import Column
from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.labels import is_usual_weight, keyword, role
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError, notify

_RESISTS = re.compile(r"[rx]|.*(?:resistance|reactance|impedance|length|distance|cost).*")


def numeric(edges: Edges) -> list[str]:
    """The attributes that hold numbers other than 1, and are not known to be names, times or the like."""
    return [
        label
        for label, column in edges.attributes.items()
        if role(label) in (None, "weight", "probability") and _varies(column, role(label) == "weight")
    ]


def _varies(column: Column, named_as_weight: bool) -> bool:
    if isinstance(column, np.ndarray):
        return bool((column != 1).any())
    from noisy_consensus.reading.numbers import NUMERIC, UNIX_TIME, matches

    if not named_as_weight and matches(column[:1000], UNIX_TIME).all():
        return False
    other = ~matches(column, r"|1(?:[.,]0*)?(?:[eE][-+]?0+)?")
    return bool(other.any() and (named_as_weight or matches(column, f"{NUMERIC}%?").mean() > 0.5))


def _offered(edges: Edges) -> tuple[list[str], list[str]]:
    """The attributes that may be weights, and those that are called probabilities.

    Where some names suggest weights, the others are left out.
    """
    labels = numeric(edges)
    chances = [label for label in labels if role(label) == "probability"]
    values = [label for label in labels if label not in chances]
    return [label for label in values if _suggests_weight(label)] or values, chances


def _suggests_weight(label: str) -> bool:
    return bool(role(label) or _RESISTS.fullmatch(keyword(label)))


def _may_be_probability(label: str, column: Column) -> bool:
    """Whether the name says nothing, and the numbers are all between 0 and 1."""
    if _suggests_weight(label):
        return False
    if isinstance(column, np.ndarray):
        return bool(((column >= 0) & (column <= 1)).all())
    from noisy_consensus.reading.numbers import matches

    return bool(matches(column, r"0?[.,][0-9]+|[01](?:[.,]0*)?|[0-9.,]+(?:[eE]-[0-9]+| ?%)").all())


def notify_ignored(edges: Edges, options: ReadOptions) -> None:
    """Say so if the edges have numbers that could be weights or probabilities, and how to use them."""
    found, chances = _offered(edges)
    if options.weight_column:
        named = edges.find(options.weight_column, "weight_column")
        found = [named] if _varies(edges.attributes[named], True) else []
    elif chances and edges.probability is None:
        notify(f"{edges.origin}: {_probability_advice(chances[0])}")
    if not found:
        return
    meanings = ["conductance", "resistance"]
    if all(_RESISTS.fullmatch(keyword(label)) for label in found):
        meanings = ["resistance"]
    elif all("conductance" in keyword(label) for label in found):
        meanings = ["conductance"]
    how = " or ".join(f"--weights {meaning}" for meaning in meanings)
    if not options.weight_column and (len(found) > 1 or likely(edges, meanings[0]) != found):
        how += " with --weight-column"
    chance = ""
    if (
        len(found) == 1
        and edges.probability is None
        and _may_be_probability(found[0], edges.attributes[found[0]])
    ):
        chance = f"; if they are the links' probabilities, give --link-probability-column {quoted(found[0])}"
    where = "" if found == ["weight"] else f" in {listed(found)}"
    notify(
        f"{edges.origin}: the weights{where} are ignored, so every edge counts as 1; "
        f"to use them give {how}, and to silence this --weights ignore{chance}"
    )


def _probability_advice(label: str) -> str:
    return (
        f"{quoted(label)} is not used; if it is each link's probability of being up, "
        f"give --link-probability-column {quoted(label)}"
    )


def given_weights(edges: Edges, label: str | None, options: ReadOptions) -> Floats:
    """An attribute as weights in the input's units: finite and not negative. With none, each is 1."""
    if label is None:
        return np.ones(len(edges.source))
    values = edges.numbers(label, "weight", options.decimal)
    if (values < 0).any():
        edge = int(values.argmin())
        raise InputError(
            f"weight {values[edge]:g} is negative",
            place=edges.place(edge),
            advice="correct it, or give --weights ignore",
        )
    if options.weights == "resistance" and (values < np.finfo(float).tiny).any():
        edge = int(values.argmin())
        raise InputError(
            f"a resistance of {values[edge]:g} is an infinite conductance",
            place=edges.place(edge),
            advice="merge the two nodes, or remove the edge if there is none",
        )
    return values


def _is_usual(label: str) -> bool:
    """Whether weights are usually there: under a name such as weight, or third in a table with no header."""
    return is_usual_weight(label) or label == "column 3"


def likely(edges: Edges, meaning: str | None) -> list[str]:
    """The attributes whose names fit best with weights of this meaning."""
    labels = list(edges.attributes)
    found = [label for label in labels if keyword(label) in (meaning, "weight", "weights")]
    found = found or [label for label in labels if _is_usual(label)]
    if meaning and len(found) == 1 and keyword(found[0]) != meaning:
        found += [label for label in labels if meaning in keyword(label)]  # such as resistance_ohm
    return found or [label for label in labels if role(label) == "weight"]


def choose(edges: Edges, options: ReadOptions) -> str | None:
    """The attribute with the weights that ``options`` asks for. None if repeats are only to be counted."""
    if options.weight_column:
        return edges.find(options.weight_column, "weight_column")
    meaning = str(options.weights)
    opposite = "resistance" if meaning == "conductance" else "conductance"
    found = likely(edges, meaning)
    if len(found) == 1:
        label = found[0]
        if opposite in keyword(label):
            raise InputError(
                f"{quoted(label)} does not sound like a {meaning}",
                place=edges.origin,
                advice=f"give --weights {opposite}, or confirm it with --weight-column",
            )
        rival = any(opposite in keyword(other) for other in edges.attributes)
        if keyword(label) != meaning and (rival or not _is_usual(label)):
            notify(f"{edges.origin}: took the weights from {quoted(label)}; --weight-column chooses another")
        return label
    values, chances = _offered(edges)
    if others := dict.fromkeys(found + values):
        raise InputError(
            "cannot tell where the weights are",
            place=edges.origin,
            advice=f"give --weight-column with one of {listed(others)}, or leave out --weights",
        )
    if options.parallel_edges:
        return None
    rest = [label for label in edges.attributes if label not in chances]
    advice = "leave it out"
    if rest:
        advice += f", or give --weight-column if one of {listed(rest)} has them"
    if chances:
        advice += f"; {_probability_advice(chances[0])}"
    raise InputError(
        f"--weights {meaning} was asked for, but the edges have no weights", place=edges.origin, advice=advice
    )
