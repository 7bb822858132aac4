"""Nodes with their coordinates, joined where they are no further apart than a radius."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Floats, Indices
from noisy_consensus.reading import limits, numbers
from noisy_consensus.reading.column import Column
from noisy_consensus.reading.conditions import out_of_service
from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.labels import keyword, role, words
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.names import whole_number
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.reading.positions import LATITUDE, LONGITUDE
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.support import memory
from noisy_consensus.support.errors import InputError, notify

EARTH = 6_371_008.8  # the mean radius, in metres
_PLANE = (("x", "xcoord", "xpos", "easting"), ("y", "ycoord", "ypos", "northing"), ("z", "zcoord", "zpos"))
_NAMES = ("node", "id", "name", "label", "sensor")
_BYTES_PER_PAIR = 150  # at the peak of reading
_NAME_THEM = "name the columns in a header: x, y and perhaps z, or latitude and longitude"


def _columns(labels: list[str], axes: Sequence[Sequence[str]]) -> list[int]:
    """The column of each axis, up to the first that has none of its own."""
    found = []
    for names in axes:
        exact = [i for i, label in enumerate(labels) if keyword(label) in names]
        fitting = exact or [i for i, label in enumerate(labels) if set(words(label)) & set(names)]
        if len(fitting) != 1 or fitting[0] in found:
            break
        found += fitting
    return found if len(found) > 1 else []


def degree_axes(labels: list[str]) -> list[int]:
    """The columns of longitude and latitude, if there are both."""
    return _columns(labels, (LONGITUDE, LATITUDE))


def named_axes(labels: list[str]) -> list[int]:
    """The columns whose names say that they are coordinates."""
    return degree_axes(labels) or _columns(labels, _PLANE)


def coordinate_edges(frame: Frame, options: ReadOptions, has_names: bool = True) -> Edges:
    """The edges within ``options.radius``. Their lengths are there to be used as weights."""
    radius, origin, labels = float(options.radius or 0), frame.origin, frame.labels
    axes = named_axes(labels) or _unnamed_axes(frame, has_names)
    points = np.column_stack([_axis(frame, axis, options) for axis in axes])
    limits.check(origin, len(points), limits.NODES, "nodes")
    name, names = _names(frame, axes, len(points))
    used, live = [*name, *axes], np.ones(len(points), dtype=bool)
    for i in [i for i, label in enumerate(labels) if role(label)]:
        if (out := out_of_service(labels[i], frame.values(i), frame.place, "node", options)) is not None:
            used, live = [*used, i], live & ~out
    if degree_axes(labels):
        _check_degrees(frame, points)
    if not live.all():
        points, names = points[live], [names[node] for node in np.flatnonzero(live).tolist()]
    if len(points) < 2:
        raise InputError(
            "consensus needs at least two nodes", place=origin, advice="check that this is the whole list"
        )
    if degree_axes(labels):
        pairs, lengths = _on_earth(points, radius, origin)
    else:
        pairs, lengths = _within(points, radius, origin)
        if not named_axes(labels):
            _check_not_degrees(points, radius, origin)
    if not len(pairs):
        raise InputError(
            f"no two nodes are within {radius:g} of each other", place=origin, advice="give a larger --radius"
        )
    if len(points) > 3 and 2 * len(pairs) == len(points) * (len(points) - 1):
        unit = "metres" if degree_axes(labels) else "the unit of the coordinates"
        notify(f"{origin}: the radius joins every pair of nodes; it is in {unit}")
    return Edges(
        origin,
        names,
        pairs[:, 0],
        pairs[:, 1],
        {"distance": lengths} if options.weighted or options.weight_column else {},
        advice="; a larger --radius joins more nodes",
        format="coordinates",
        columns=labels,
        used=tuple(labels[i] for i in sorted(used)),
        positions=points[:, :2],
    )


def _axis(frame: Frame, axis: int, options: ReadOptions) -> Floats:
    values = numbers.parse(frame.values(axis), "coordinate", frame.place, options.decimal, frame.delimiter)
    if (np.abs(values) > 1e150).any():  # its square would overflow
        raise InputError(
            "too large a coordinate",
            place=frame.place(int(np.abs(values).argmax())),
            advice="change the unit",
        )
    return values


def _can_name(column: Column) -> bool:
    distinct = len(pc.unique(column)) == len(column)
    return distinct and not numbers.matches(column, f"|{numbers.FRACTION}").any()


def _unnamed_axes(frame: Frame, has_names: bool) -> list[int]:
    """Two or three columns of numbers, after one of names if there is one."""
    width, first = len(frame.labels), frame.column(0)
    if set(map(keyword, frame.labels)) & {"source", "target", "from", "to"}:
        raise InputError(
            "this has edges of its own, and --radius is for coordinates", place=frame.origin, advice="drop it"
        )
    is_text = not numbers.matches(first, numbers.NUMERIC).all()
    is_called = bool(width and set(words(frame.labels[0])) & set(_NAMES))
    named = has_names and (is_text or is_called or width == 4 or (width == 3 and _can_name(first)))
    if width - named not in (2, 3):
        raise InputError(
            f"cannot tell which of {listed(frame.labels)} are coordinates",
            place=frame.origin,
            advice=_NAME_THEM,
        )
    if named and width == 3 and not (is_text or is_called):
        notify(f"{frame.origin}: took the columns as a node's name, x and y; if they are not, {_NAME_THEM}")
    return list(range(named, width))


def _names(frame: Frame, axes: list[int], count: int) -> tuple[list[int], Sequence[Hashable]]:
    """The column that names the nodes, if any, and the names. Without one, nodes count from 0."""
    others = [i for i in range(len(frame.labels)) if i not in axes]
    ends = [(i, ["", *words(frame.labels[i])][-1]) for i in others]
    found = [i for word in _NAMES for i, end in ends if end == word]
    found = [i for i in found + others[:1] if _can_name(frame.column(i))] or found
    if not found and (named_axes(frame.labels) or not others):
        return [], range(count)
    column = (found or others)[0]
    names, seen = [whole_number(name.strip()) for name in frame.column(column).to_pylist()], {""}
    for row, name in enumerate(names):
        if name in seen:
            raise InputError(
                f"the name {quoted(name)} is missing or repeated",
                place=frame.place(row),
                advice="with --radius, each row is one node and its coordinates",
            )
        seen.add(name)
    return [column], names


def _check_not_degrees(points: Floats, radius: float, origin: str) -> None:
    """A small patch far from the origin, within the range of degrees, may be latitudes and longitudes."""
    size, reach = float(np.ptp(points, axis=0).max()), np.sort(np.abs(points).max(axis=0))
    if len(reach) == 2 and reach[0] <= 90 and 3 * size < reach[1] <= 180 and (points % 1).any():
        problem = "the coordinates may be degrees, but --radius is in metres only if they say so"
        if radius > 2 * size:
            raise InputError(f"{problem}, and as it is it joins every pair", place=origin, advice=_NAME_THEM)
        notify(f"{origin}: {problem}; to settle it, {_NAME_THEM}")


def _check_degrees(frame: Frame, degrees: Floats) -> None:
    outside = (np.abs(degrees) > (360, 90)).any(axis=1)
    if outside.any():
        raise InputError(
            "a latitude is at most 90 degrees and a longitude 360",
            place=frame.place(int(outside.argmax())),
            advice="check the order of the columns, or call them x and y if they are not degrees",
        )


def _on_earth(degrees: Floats, radius: float, origin: str) -> tuple[Indices, Floats]:
    """Along great circles: an arc is within the radius when its chord is within the radius's chord."""
    east, north = np.radians(degrees).T
    points = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    pairs, chords = _within(points, 2 * np.sin(min(radius / EARTH, np.pi) / 2), origin)
    return pairs, 2 * EARTH * np.arcsin(np.minimum(chords / 2, 1))


def _within(points: Floats, radius: float, origin: str) -> tuple[Indices, Floats]:
    """The pairs of points and their distances. They are counted before they are listed."""
    from scipy.spatial import KDTree

    # 0.4 − 0.3 exceeds 0.1 by rounding, and a grid of that spacing must still hold together.
    radius = min(radius, 1e151) + 8 * np.finfo(float).eps * (radius + np.abs(points).max())
    tree, sample = KDTree(points), points[:: len(points) // 200 + 1]
    count = (tree.query_ball_point(sample, radius, return_length=True).mean() - 1) * len(points) / 2
    if count <= 2 * limits.EDGES:
        count = (tree.count_neighbors(tree, radius) - len(points)) / 2
    if count > limits.EDGES:
        raise InputError(
            f"the radius joins about {count:,.0f} pairs, more than the limit of {limits.EDGES:,} edges",
            place=origin,
            advice="give a smaller --radius",
        )
    memory.require(
        _BYTES_PER_PAIR * count, f"{origin}: joining {count:,.0f} pairs", "give a smaller --radius"
    )
    pairs = tree.query_pairs(radius, output_type="ndarray").astype(np.intp, copy=False)
    return pairs, np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
