"""What can go wrong, and how the user is told."""

import copy
import difflib
import warnings
from collections.abc import Collection
from typing import Any, Self


class InputError(ValueError):
    """The graph, a file or a setting cannot be used.

    The message is "place: cause; advice", less the parts that are empty. Code that handles the error
    reads these fields, and never the message.

    Attributes
    ----------
    place
        Where the fault lies, such as a file and a line.
    cause
        What is wrong there. ``InputError("message")`` has only a cause.
    advice
        What the user can do about it.

    Examples
    --------
    >>> error = InputError("the weight is missing", place="links.csv, line 3", advice="fill it in")
    >>> print(error)
    links.csv, line 3: the weight is missing; fill it in
    >>> print(error.replace(advice="remove the row"))
    links.csv, line 3: the weight is missing; remove the row
    """

    def __init__(self, cause: object = "", *details: object, place: str = "", advice: str = "") -> None:
        self.place, self.cause, self.advice = place, str(cause), advice
        message = f"{place}: {cause}" if place else self.cause
        if advice:
            message = f"{message}; {advice}"
        super().__init__(message, *details)

    def replace(
        self, *, place: str | None = None, cause: str | None = None, advice: str | None = None
    ) -> Self:
        """Return a copy of the same class, with the given fields in place of this error's."""
        other = copy.copy(self)
        InputError.__init__(
            other,
            self.cause if cause is None else cause,
            place=self.place if place is None else place,
            advice=self.advice if advice is None else advice,
        )
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        """Copy and pickle without calling ``__init__``, whose arguments a subclass may change."""
        return _blank_error, (type(self), self.args), vars(self)


def _blank_error(kind: type[InputError], args: tuple[object, ...]) -> InputError:
    return kind.__new__(kind, *args)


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
