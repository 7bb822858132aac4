"""What all layouts share: rows whose columns are known, and whose times are counted in ticks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from noisy_consensus.graphs.network import Indices, Mask
from noisy_consensus.reading.column import Column
from noisy_consensus.reading.logs import dates
from noisy_consensus.reading.logs.clock import Clock, set_clock
from noisy_consensus.reading.logs.layouts import Columns, Layout
from noisy_consensus.reading.logs.options import LogOptions
from noisy_consensus.reading.logs.times import Times, read_times, refuse_repeated_hour
from noisy_consensus.reading.messages import counted, quoted
from noisy_consensus.reading.tables.frame import Frame
from noisy_consensus.support.errors import InputError, notify


@dataclass(frozen=True, eq=False)
class TimedRows:
    """A log's rows with their times."""

    frame: Frame
    columns: Columns
    options: LogOptions
    times: Times
    clock: Clock
    window: range
    """The ranks of the times that lie between --start and --end."""

    @classmethod
    def of(cls, frame: Frame, columns: Columns, options: LogOptions, decimal: str | None) -> TimedRows:
        """Read the times, and set the clock."""
        if not len(frame.column(columns.of_times[0])):
            raise InputError(
                "the log has no rows", place=frame.origin, advice="check the program that wrote it"
            )
        times = read_times(frame, columns.of_times, decimal)
        if (backward := times.ranks[-1] < times.ranks[0]).any():
            raise _backward_interval(frame, columns, times, int(backward.argmax()))
        may_extend = columns.layout is not Layout.NODE_COLUMNS
        return cls(
            frame, columns, options, times, *set_clock(times, options, frame.origin, may_extend=may_extend)
        )

    def column(self, role: str) -> Column:
        """The cells of the column that has a role."""
        return pc.utf8_trim_whitespace(self.frame.column(self.columns.positions[role]))

    @property
    def other_columns(self) -> list[int]:
        """The positions of the columns that have no role, without an index that pandas has stored."""
        return [
            position
            for position, label in enumerate(self.frame.labels)
            if position not in self.columns.positions.values() and not label.startswith("__index_level_")
        ]

    @cached_property
    def seen_at(self) -> Indices:
        """For each column of times and each row, the first tick that starts at that time or later."""
        return self.clock.seeing(self.times.values)[self.times.ranks]

    @property
    def in_window(self) -> Mask:
        """Which rows have their time, or a part of their interval, between --start and --end."""
        starts = self.times.ranks[0]
        inside = (self.window.start <= starts) & (starts < self.window.stop)
        return inside if len(self.times.ranks) == 1 else inside | (self.seen_at[0] < self.seen_at[1])

    def intervals(self) -> tuple[Indices, Indices]:
        """Each interval's first tick, and the tick after its last."""
        (first, stop), (starts, ends) = self.seen_at, self.times.ranks
        if unseen := int((self.in_window & (first == stop) & (starts < ends)).sum()):
            notify(
                f"{self.frame.origin}: no tick starts within {counted(unseen, 'interval')} of the log's "
                f"{len(first):,}, so the updates miss them"
            )
        return first, stop

    def refuse_repeated_hour(self, parts: Indices) -> None:
        """Refuse local times that show the clocks going back. ``parts`` has each row's node or link."""
        refuse_repeated_hour(self.times, parts, self.frame.place)


def _backward_interval(frame: Frame, columns: Columns, times: Times, row: int) -> InputError:
    start, end = (quoted(frame.column(position)[row].as_py()) for position in columns.of_times)
    cause, advice = f"the interval ends at {end}, before it starts at {start}", "correct or remove the row"
    is_local = times.are_dates and not times.offsets
    if is_local and dates.may_repeat(*(times.values[rank] for rank in times.ranks[:, row])):
        cause, advice = f"{cause}, in local times that repeat when the clocks go back", dates.WITH_OFFSET
    elif not np.any(times.ranks[0] < times.ranks[1]):
        advice = "so does every other, so check which column is the start and which the end"
    return InputError(cause, place=frame.place(row), advice=advice)
