"""Checks on the numbers that users give. Each returns the value, or names it in an InputError."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

from noisy_consensus.support.errors import InputError

LARGEST = 1e300


def number(name: str, value: object, accept: Callable[[float], bool], wanted: str) -> float:
    """A finite real number that passes ``accept``; ``wanted`` says in words what passes."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number {wanted}, not {value!r}")
    size: Any = abs(value)  # compared as it is: a huge integer has no float
    if LARGEST <= size < math.inf and accept(LARGEST if size == value else -LARGEST):
        raise InputError(f"{name} is too large to compute with: it must lie below {LARGEST:g}")
    if not (size < LARGEST and accept(float(value))):
        raise InputError(f"{name} must be a number {wanted}, not {value!s:.40}")
    return float(value)


def switch(name: str, value: object) -> bool:
    """True or False."""
    if type(value).__name__ not in ("bool", "bool_"):  # NumPy's too, which need not be imported
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def probability(name: str, value: object) -> float:
    """A probability in (0, 1]."""
    return number(name, value, lambda p: 0 < p <= 1, "in (0, 1]")


def variance(name: str, value: object) -> float:
    """A number of at least 0."""
    return number(name, value, lambda v: v >= 0, "of at least 0")


def integer(name: str, value: object, least: int, most: float = math.inf) -> int:
    """A whole number from ``least`` to ``most``."""
    wanted = f"at least {least}" if most == math.inf else f"from {least} to {most}"
    if isinstance(value, bool) or not isinstance(value, Real) or value % 1 or not least <= value <= most:  # type: ignore[operator]
        raise InputError(f"{name} must be a whole number {'of ' * (most == math.inf)}{wanted}, not {value!r}")
    return int(math.floor(value))  # noqa: RUF046  (a NumPy integer would stay one)
