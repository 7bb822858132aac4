"""Which of a file's named arrays is the network."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from noisy_consensus.reading.edges import Edges
from noisy_consensus.reading.messages import listed, quoted
from noisy_consensus.reading.objects import array_edges
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError


def checked(matrix: Any) -> Any:
    """A sparse matrix from a file, or a ValueError. SciPy's compiled loops trust its indices."""
    if hasattr(matrix, "indptr"):
        matrix.check_format(full_check=True)
        if (matrix.indptr[1:] < matrix.indptr[:-1]).any():  # which that lets pass if the last is 0
            raise ValueError
    return matrix


def chosen_edges(arrays: dict[str, Any], origin: str, options: ReadOptions) -> Edges:
    """The edges of the array that ``options`` names, or else of the only one with the right shape."""
    shapes = {name: array.shape for name, array in arrays.items() if array.ndim == 2 and min(array.shape) > 1}
    fitting = [
        name for name, (rows, width) in shapes.items() if width in ((2, 3) if options.radius else (rows,))
    ]
    if not fitting:
        found = listed(f"{name}: {' by '.join(map(str, array.shape))}" for name, array in arrays.items())
        advice = "give the adjacency matrix, or save a list of edges as CSV"
        if not options.radius and any(
            a.dtype.kind == "f" and a.shape[1:] in ((2,), (3,)) for a in arrays.values()
        ):
            advice += "; coordinates need --radius"
        wanted = "array of 2 or 3 coordinates to a row" if options.radius else "square matrix of numbers"
        raise InputError(f"{origin}: there is no {wanted}{f', only {found}' * bool(found)}; {advice}")
    if options.variable and options.variable not in fitting:
        raise InputError(
            f"{origin}: --variable {quoted(options.variable)} does not fit; name one of {listed(fitting)}"
        )
    if not options.variable and len(fitting) > 1:
        raise InputError(
            f"{origin}: several matrices may be the network; give --variable with one of {listed(fitting)}"
        )
    name = options.variable or fitting[0]
    edges = array_edges(arrays[name], options, origin)
    return edges if len(arrays) == 1 and not name else replace(edges, columns=list(arrays), used=(name,))
