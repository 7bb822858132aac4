"""The refusals whose advice names flags that describe the graph's file.

A reader of another file, such as a node table, catches them and gives advice that fits that file.
"""

from noisy_consensus.support.errors import InputError


class LayoutError(InputError):
    """A table's delimiter, comments, header or columns are in doubt."""


class DecimalMarkError(InputError):
    """A number cannot be read with the decimal mark that was given or found."""
