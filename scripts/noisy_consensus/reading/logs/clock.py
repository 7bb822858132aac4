"""From the times of a log to its ticks, and back."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta, timezone
from decimal import Context, Decimal
from itertools import pairwise
from statistics import median_low
from typing import TYPE_CHECKING

import numpy as np

from noisy_consensus.graphs.network import Indices
from noisy_consensus.reading.logs import dates
from noisy_consensus.reading.logs.options import LogOptions
from noisy_consensus.reading.logs.times import Times, read_time
from noisy_consensus.reading.messages import quoted
from noisy_consensus.support.errors import InputError, notify

if TYPE_CHECKING:
    import pyarrow as pa

MOST_TICKS = 100_000_000
"""Up to here, rounding is tested to move J by less than 1e-7 of itself."""
_LONGEST_TICK = 36525 * dates.DAY  # so that the end of the last tick is still a date
_EXACT = Context(prec=700)  # enough for any sum or whole quotient of the numbers that are accepted
_UNITS = {  # each unit's seconds, and its spellings
    "d": (Decimal(dates.DAY), "d|days?"),
    "h": (Decimal(dates.HOUR), "h|hrs?|hours?"),
    "min": (Decimal(60), "(?-i:m)|mins?|minutes?"),
    "s": (Decimal(1), "s|secs?|seconds?"),
    "ms": (Decimal("1e-3"), "ms|milliseconds?"),
    "us": (Decimal("1e-6"), "[uµ]s|microseconds?"),
    "ns": (Decimal("1e-9"), "ns|nanoseconds?"),
}
_TICK = re.compile(r"((?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d\d?)?)\s*([^\W\d]*)")


@dataclass(frozen=True)
class Clock:
    """Tick k covers the times from ``first + k * tick`` until just before the next tick."""

    first: Decimal
    tick: Decimal
    ticks: int
    has_dates: bool = False
    """If so, the times are seconds since 1970."""
    offset: int | None = None
    """The offset from UTC, in seconds, with which dates are shown."""

    def holding(self, times: Iterable[Decimal]) -> Indices:
        """The tick that holds each time: -1 before the first, and ``ticks`` after the last."""
        return np.array([min(max(self._place(time)[0], -1), self.ticks) for time in times], dtype=np.intp)

    def seeing(self, times: Iterable[Decimal]) -> Indices:
        """The first tick that starts at each time or later, and so sees a change at that time."""
        places = map(self._place, times)
        following = (tick + 1 if is_inside else tick for tick, is_inside in places)
        return np.array([min(max(tick, 0), self.ticks) for tick in following], dtype=np.intp)

    def _place(self, time: Decimal) -> tuple[int, bool]:
        """The tick that holds a time, and whether the time is later than its start."""
        quotient, remainder = _EXACT.divmod(_EXACT.subtract(time, self.first), self.tick)
        return int(quotient) - (1 if remainder < 0 else 0), remainder != 0

    def label(self, tick: int) -> str:
        """The time at which a tick starts."""
        return self.written(_EXACT.fma(tick, self.tick, self.first))

    def written(self, time: Decimal) -> str:
        """A time as a number or a date."""
        if not self.has_dates:
            return _plain(time)
        zone = None if self.offset is None else timezone(timedelta(seconds=self.offset))
        local = dates.EPOCH + timedelta(microseconds=int((time + (self.offset or 0)) * 10**6))
        return str(local.replace(tzinfo=zone))

    def duration(self, length: Decimal) -> str:
        """A length of time as --tick takes it."""
        if not self.has_dates:
            return _plain(length)
        unit = next((name for name, (size, _) in _UNITS.items() if length % size == 0), "ns")
        return _plain(length / _UNITS[unit][0]) + unit

    def starts(self, ticks: Indices) -> pa.Array:
        """The time at which each of these ticks starts, as a column of numbers or of timestamps."""
        import pyarrow as pa

        if self.has_dates:
            fractions = {"s": 1, "ms": 10**3, "us": 10**6}
            unit = next((name for name, count in fractions.items() if self._is_whole(count)), "us")
            counts = self._scaled(ticks, fractions[unit]).round().astype(np.int64)
            zone = None if self.offset is None else self.label(0)[-6:]
            return pa.array(counts, pa.timestamp(unit, zone))
        scale = next((10**digits for digits in range(16) if self._is_whole(10**digits)), 1)
        return pa.array(self._scaled(ticks, scale) if scale == 1 else self._scaled(ticks, scale) / scale)

    def _is_whole(self, scale: int) -> bool:
        return all(_EXACT.remainder(value * scale, 1) == 0 for value in (self.first, self.tick))

    def _scaled(self, ticks: Indices, scale: int) -> np.ndarray:
        first, tick = self.first * scale, self.tick * scale
        kind = int if self._is_whole(scale) and abs(first) + self.ticks * tick < 2**63 else float
        return kind(first) + ticks * kind(tick)


def _plain(number: Decimal) -> str:
    return f"{number.normalize(_EXACT):f}"


def set_clock(times: Times, options: LogOptions, origin: str, *, may_extend: bool) -> tuple[Clock, range]:
    """The clock of a log, and the ranks of those of its times that lie between --start and --end.

    ``may_extend`` says whether the log tells what was on before its first time and after its last.
    """
    earliest, latest = times.values[0], times.values[-1]
    shown = Clock(earliest, Decimal(1), 1, times.are_dates, times.offsets[0] if times.offsets else None)
    span = f"runs from {shown.written(earliest)} to {shown.written(latest)}"
    if options.tick is None:
        raise _missing_tick(times, shown, span).replace(place=origin)
    tick = _tick(options.tick, times.are_dates)
    start = earliest if options.start is None else read_time(options.start, "--start", times)
    end = None if options.end is None else read_time(options.end, "--end", times)
    if start > latest or (end is not None and end <= max(start, earliest)):
        raise InputError(f"--start and --end leave nothing of the log, which {span}", place=origin)
    ends_later = end is not None and end > _EXACT.add(latest, tick)
    if start < earliest or ends_later:
        fate = "it is taken to be complete for the whole period" if may_extend else "the rest is left out"
        notify(f"{origin}: --start or --end reaches beyond the log, which {span}; {fate}")
        if not may_extend:
            start, end = max(start, earliest), None if ends_later else end
    elapsed = _EXACT.divide(_EXACT.subtract(latest if end is None else end, start), tick)
    ticks = math.floor(elapsed) + 1 if end is None else math.ceil(elapsed)
    if ticks > MOST_TICKS:
        raise InputError(
            f"--tick {options.tick} makes {Decimal(ticks):.3g} ticks, more than the limit of {MOST_TICKS:,}, "
            f"as the log {span}",
            place=origin,
            advice="give a longer tick, or a part of the log with --start and --end",
        )
    stop = len(times.values) if end is None else bisect_left(times.values, end)
    return Clock(start, tick, ticks, shown.has_dates, shown.offset), range(
        bisect_left(times.values, start), stop
    )


def _tick(text: str, for_dates: bool) -> Decimal:
    match = _TICK.fullmatch(text)
    if match and Decimal(match[1]) > 0:
        if not for_dates and not match[2]:
            return Decimal(match[1])
        for size, spellings in _UNITS.values():
            if for_dates and re.fullmatch(spellings, match[2], re.IGNORECASE):
                if Decimal(match[1]) * size > _LONGEST_TICK:
                    raise InputError(f"--tick {text} is longer than a century", advice="give a shorter one")
                return Decimal(match[1]) * size
    if for_dates:
        wanted = "a length of time, such as 20s, 5min, 1h or 1d, as the log's times are dates"
    else:
        wanted = "a number above 0 with no unit, as the log's times are numbers in a unit of their own"
    raise InputError(f"--tick must be {wanted}; it cannot be {quoted(text)}")


def _missing_tick(times: Times, clock: Clock, span: str) -> InputError:
    cause = f"--tick is required, since J depends on how often the nodes update. The log {span}"
    gaps = [later - earlier for earlier, later in pairwise(times.values)]
    if not gaps:
        return InputError(cause, advice="give the time from one update to the next")
    commonest, count = Counter(gaps).most_common(1)[0]
    is_regular = count > 1 and 5 * count > len(gaps)
    usual = clock.duration(commonest if is_regular else median_low(gaps))
    return InputError(
        f"{cause}, and its times are usually {usual} apart",
        advice=f"give the time from one update to the next, as in --tick {usual}",
    )
