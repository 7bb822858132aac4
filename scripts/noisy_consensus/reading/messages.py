"""The wording that the readers' messages share."""

from collections.abc import Iterable
from itertools import islice


def quoted(value: object) -> str:
    """A value from the input, cut short and with no character that a terminal would act on."""
    text = str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + '"'


def listed(values: Iterable[object], most: int = 8) -> str:
    """The first few values, quoted."""
    first = [quoted(value) for value in islice(values, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")


def as_text(value: object) -> str:
    """A value as text that can be encoded."""
    return str(value).encode(errors="replace").decode()


def counted(count: int, noun: str) -> str:
    """For example "1 edge" or "2 edges"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
