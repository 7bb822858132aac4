"""Arrays of numbers as they are, for inputs that are matrices and not networks."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from noisy_consensus.reading.detection import binary_format
from noisy_consensus.reading.formats import matlab, numpy_files
from noisy_consensus.support.errors import InputError


def named_arrays(data: bytes, origin: str) -> tuple[str | None, dict[str, Any]]:
    """The format of a NumPy or MATLAB file, and its arrays by name. The format is None for any other file."""
    kind = binary_format(data, origin)
    if kind in ("npy", "npz"):
        return kind, numpy_files.named_arrays(data, origin)
    if kind == "mat":
        return kind, matlab.named_arrays(data, origin, cells=True)
    return None, {}


def real_matrix(given: Any, name: str) -> Any:
    """A square matrix of finite numbers in double precision: an array, or if sparse a list of entries."""
    try:
        matrix = given.tocoo() if sparse.issparse(given) else np.asarray(given)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths") from None
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"{name} is not a matrix of real numbers")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name} is not square: its shape is {matrix.shape}")
    matrix = matrix.astype(float, copy=False)
    if not np.isfinite(matrix.data if sparse.issparse(matrix) else matrix).all():
        raise InputError(f"{name} has an entry that is missing or not finite")
    return matrix
