"""What can go wrong, and how the user is told."""

import difflib
import warnings
from collections.abc import Collection


class InputError(ValueError):
    """The graph, a file or a setting cannot be used. The message gives the cause and what to do."""


class ConvergenceError(RuntimeError):
    """A solver stopped short of its accuracy, and so gives no number."""


class Notice(UserWarning):
    """Something that bears on the result, such as weights that were ignored."""


def notify(message: str) -> None:
    """Issue a notice: a warning in Python, a line on stderr at the command line."""
    warnings.warn(message, Notice, stacklevel=3)


def refuse_unknown(keys: Collection[str], known: Collection[str], kind: str) -> None:
    """Name the first key that is not known, and the one that may have been meant."""
    for key in keys:
        if key not in known:
            close = difflib.get_close_matches(key, known, n=1)
            hint = f"did you mean '{close[0]}'?" if close else f"the choices are {', '.join(known)}"
            raise InputError(f"unknown {kind} '{key}': {hint}")
