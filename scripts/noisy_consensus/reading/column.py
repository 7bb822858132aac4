"""The type of a table's column. It has its own module so that naming it does not import Arrow."""

from typing import Any

Column = Any
"""A NumPy array of floats, or a pyarrow array of strings in which "" is a missing value."""
