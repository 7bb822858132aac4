"""How a log is to be read. Nothing heavy is imported here, so that `--help` answers at once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Any

from noisy_consensus.support.errors import InputError
from noisy_consensus.support.options import flag, option

SPELLS = ("up", "down")


def _column(role: str, content: str) -> str:
    return f'the column with {content}, if it is not called "{role}"'


@dataclass(frozen=True)
class LogOptions:
    """The options of `replay` that describe the log. Each value is kept as the text of its flag."""

    tick: Any = option(
        "required: the time from one update to the next, in the log's unit, or as 20s, 5min or 1h for dates",
        metavar="T",
    )
    start: Any = option("use the log from this time on", metavar="TIME")
    end: Any = option("use it until just before this time", metavar="TIME")
    time_column: Any = option(_column("time", "the times (a name, or a number from 1)"), metavar="NAME")
    start_column: Any = option(_column("start", "the intervals' starts"), metavar="NAME")
    end_column: Any = option(_column("end", "the intervals' ends"), metavar="NAME")
    node_column: Any = option(_column("node", "the nodes"), metavar="NAME")
    state_column: Any = option(_column("state", "the states"), metavar="NAME")
    down: Any = option("a state that means away, besides down, off, 0 and false", metavar="VALUE", many=True)
    up: Any = option("a state that means up, besides up, on, 1 and true", metavar="VALUE", many=True)
    spells: str | None = option("whether a node is up or down in its intervals", choices=SPELLS)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name in ("down", "up"):
                object.__setattr__(self, name, tuple(_text(name, state) for state in _several(value)))
            elif value is not None:
                object.__setattr__(self, name, _text(name, value))
        if self.spells not in (None, *SPELLS):
            raise InputError(f"--spells must be up or down, not {self.spells!r}")


def _several(value: Any) -> Iterable[object]:
    if value is None:
        return ()
    return value if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _text(name: str, value: object) -> str:
    """A number, a date or a duration as it would be typed."""
    if isinstance(value, timedelta):
        return f"{Decimal(value // timedelta(microseconds=1)) / 10**6}s"
    text = str(value).strip()
    if not text or (isinstance(value, Iterable) and not isinstance(value, str)):
        raise InputError(f"{flag(name)} must be one value that is not empty, not {value!r:.60}")
    return text
