"""Where the nodes are, by their own attributes."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from noisy_consensus.graphs.network import Floats

NOWHERE = (math.nan, math.nan)
LONGITUDE, LATITUDE = ("longitude", "lon", "long", "lng"), ("latitude", "lat")
_AXES = [("x", "y"), *((east, north) for east in LONGITUDE for north in LATITUDE)]


def position(attributes: Mapping[Any, Any]) -> tuple[float, float]:
    """A node's ``pos``, its x and y, or its longitude and latitude."""
    if not attributes:
        return NOWHERE
    given = {str(key).lower(): value for key, value in attributes.items()}
    found = given.get("pos")
    if found is None:
        found = next(((given[x], given[y]) for x, y in _AXES if x in given and y in given), NOWHERE)
    try:
        x, y, *_ = found.strip("()[]!").replace(",", " ").split() if isinstance(found, str) else found
        return float(x), float(y)
    except (TypeError, ValueError, OverflowError):
        return NOWHERE


def positions_of(nodes: Collection[Mapping[Any, Any]]) -> Floats:
    """Each node's position, with its z if all have one, as they do in a graph from `read_graph`."""
    points = np.array([position(attributes) for attributes in nodes])
    heights = [attributes.get("z") for attributes in nodes]
    if all(isinstance(z, float) and math.isfinite(z) for z in heights):
        return np.column_stack([points, np.array(heights)])
    return points


def drawable(points: Floats) -> Floats | None:
    """The points, unless some are missing or all are the same placeholder."""
    return points if np.isfinite(points).all() and (points != points[0]).any() else None
