"""Made-up logs, of the sizes and the kinds of the public ones."""

import numpy as np
import pandas as pd

YEAR_IN_HOURS = 8760


def contacts(nodes: int, ticks: int, days: int, open_share: float, rows: int) -> pd.DataFrame:
    """People who meet in pairs, only by day and some far more often than others. A tick has the length 20."""
    rng = np.random.default_rng(0)
    mean_length, day = 2.2, ticks / days  # most meetings last a tick or two
    meetings = round(rows / mean_length)
    first = ((rng.integers(days, size=meetings) + open_share * rng.random(meetings)) * day).astype(int)
    first[:2] = 0, ticks - 1
    lengths = rng.geometric(1 / mean_length, meetings)
    popularity = rng.lognormal(0, 0.7, nodes)
    source = rng.choice(nodes, meetings, p=popularity / popularity.sum())
    source[:nodes] = np.arange(nodes)
    target = (source + np.minimum(rng.geometric(10 / nodes, meetings), nodes - 1)) % nodes
    target[:nodes] = np.roll(np.arange(nodes), 1)  # so that everybody meets the rest
    meeting = np.repeat(np.arange(meetings), lengths)
    tick = first[meeting] + np.arange(len(meeting)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    log = pd.DataFrame({"time": 20 * tick, "source": source[meeting], "target": target[meeting]})
    return log[tick < ticks].sort_values("time")


def outages(nodes: int, count: int, hours: int = YEAR_IN_HOURS) -> pd.DataFrame:
    """Stations that report each hour, and are away for a heavy-tailed number of hours."""
    rng = np.random.default_rng(0)
    start = rng.integers(hours, size=count)
    end = np.minimum(start + np.minimum(rng.zipf(1.9, count), 500), hours)
    start[0], end[1] = 0, hours
    start[1] = hours - 1
    end[0] = 1
    times = [np.datetime64("2025-01-01T00:00:00") + np.timedelta64(1, "h") * hour for hour in (start, end)]
    return pd.DataFrame({"start": times[0], "end": times[1], "node": rng.integers(nodes, size=count)})
